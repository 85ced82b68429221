import errno
import gc
import os
from pathlib import Path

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


@pytest.mark.skipif(not os.path.exists("/proc/self/maps"), reason="needs Linux")
def test_a_loaded_oracle_outlives_its_file_and_then_gives_the_mapping_back(tmp_path):
    graph, path = ftoracle.Graph.from_edges([1, 2], [2, 3], [4, 5]), tmp_path / "a.fto"
    ftoracle.build(graph, [1], "search").save(path)
    loaded = ftoracle.load(path)
    ftoracle.build(graph, [2], "search").save(path)
    weights = loaded.graph.weights
    assert loaded.distance(1, 3) == 9
    del loaded
    gc.collect()
    assert weights.tolist() == [4, 5]
    assert str(path) in Path("/proc/self/maps").read_text()
    del weights
    assert str(path) not in Path("/proc/self/maps").read_text()
