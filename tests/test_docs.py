"""The examples in the README, the docs and the docstrings give what they show."""

import doctest
import importlib
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
MODULES = ["graph", "building", "analysis.impacts", "analysis.prices"]


def pages_with(language):
    pages = [page for page in PAGES if f"```{language}\n" in page.read_text("utf-8")]
    return pytest.mark.parametrize("page", pages, ids=lambda page: page.name)


@pytest.fixture
def checkout(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "docs", tmp_path / "docs")
    monkeypatch.chdir(tmp_path)


@pages_with("pycon")
@pytest.mark.usefixtures("checkout")
def test_python_examples(page):
    if "distributed" in page.read_text("utf-8"):
        pytest.importorskip("distributed")
    failed, attempted = doctest.testfile(str(page), module_relative=False, encoding="utf-8")
    assert (failed, attempted > 0) == (0, True)


@pages_with("console")
@pytest.mark.usefixtures("checkout")
@pytest.mark.skipif(os.name != "posix", reason="the examples are for a POSIX shell")
def test_shell_examples(page):
    define = f'ftoracle() {{ "{sys.executable}" -m ftoracle "$@"; }}; '
    for block in re.findall(r"```console\n(.*?)```", page.read_text("utf-8"), re.DOTALL):
        for example in re.split(r"^\$ ", block, flags=re.MULTILINE)[1:]:
            command, shown = example.split("\n", 1)
            done = subprocess.run(define + command, shell=True, capture_output=True, text=True)
            assert done.returncode == 0, done.stderr
            assert shown in ("...\n", done.stdout), command


@pytest.mark.parametrize("name", MODULES)
def test_docstring_examples(name):
    failed, attempted = doctest.testmod(importlib.import_module(f"ftoracle.{name}"))
    assert (failed, attempted > 0) == (0, True)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / file if file else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            assert anchor in [heading.lower().replace(" ", "-") for heading in headings]
