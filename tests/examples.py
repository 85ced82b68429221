"""Runs the `pycon` and `console` examples of a page, in the current folder."""

import doctest
import re
import subprocess
import sys

import pytest


def run_python_examples(page):
    if "distributed" in page.read_text("utf-8"):
        pytest.importorskip("distributed")
    failed, attempted = doctest.testfile(str(page), module_relative=False, encoding="utf-8")
    assert (failed, attempted > 0) == (0, True)


def run_shell_examples(page):
    define = f'ftoracle() {{ "{sys.executable}" -m ftoracle "$@"; }}; '
    for block in re.findall(r"```console\n(.*?)```", page.read_text("utf-8"), re.DOTALL):
        for example in re.split(r"^\$ ", block, flags=re.MULTILINE)[1:]:
            command, shown = example.replace("\\\n", "").split("\n", 1)
            done = subprocess.run(define + command, shell=True, capture_output=True, text=True)
            assert done.returncode == 0, done.stderr
            assert shown in ("...\n", done.stdout), command


def pages_with(language, pages):
    pages = [page for page in pages if f"```{language}\n" in page.read_text("utf-8")]
    return pytest.mark.parametrize("page", pages, ids=lambda page: page.name)
