"""Once installed, the plugin works in every command."""

import json
import subprocess
import sys


def ftoracle(*arguments):
    command = [sys.executable, "-m", "ftoracle", *map(str, arguments)]
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, encoding="utf-8").stdout


def test_is_listed_with_its_own_distribution():
    listed = ftoracle("plugins")
    assert "ftoracle-swap-edge" in listed
    assert "swap-edge" in listed.replace("ftoracle-swap-edge", "")


def test_builds_saves_loads_and_answers(tmp_path):
    graph, oracle = tmp_path / "triangle.csv", tmp_path / "triangle.fto"
    graph.write_text("from,to,weight\na,b,1\nb,c,2\na,c,5\n")
    ftoracle("build", graph, "-s", "a", "--strategy", "swap-edge", "-o", oracle)
    answer = json.loads(ftoracle("query", oracle, "a", "c", "--fail", "a", "b", "--json"))
    assert (answer["distance"], answer["stretch"]) == (9, 3)  # a-c-b, and back to c


def test_verifies():
    printed = ftoracle("verify", "--strategy", "swap-edge", "--family", "atlas", "--json")
    [record] = json.loads(printed)
    assert record["passed"]
    assert 1 < record["max_stretch"] <= 3


def test_is_compared_with_the_built_in_strategies():
    rows = json.loads(ftoracle("compare", "--vertices", 500, "--failures", 20, "--json"))
    sizes = {row["strategy"]: row["nbytes"] for row in rows}
    assert 0 < sizes["swap-edge"] < sizes["one-layer"]
