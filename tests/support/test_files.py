import errno
import os

import pytest

import ftoracle


def test_saving_over_a_mapped_file_as_windows_refuses_it(tmp_path, monkeypatch):
    def refuse(source, target):
        raise PermissionError(errno.EACCES, "Access is denied")

    graph, path = ftoracle.Graph.from_edges([1, 2], [2, 3], [4, 5]), tmp_path / "a.fto"
    ftoracle.build(graph, [1], "exact").save(path)
    before = path.read_bytes()
    monkeypatch.setattr(os, "replace", refuse)
    with pytest.raises(ftoracle.OracleFileError, match=r"a\.fto: it is in use.*another name"):
        ftoracle.build(graph, [2], "exact").save(path)
    assert (list(tmp_path.iterdir()), path.read_bytes()) == ([path], before)
