"""Closures, link ids, direction, the nearest site and places on the command line."""

import json
from pathlib import Path

import numpy as np
import pytest

from mapped import PAIRS, at, box, write_layer
from streets import random_closure, street_graph, true_distances

RING = "link_id,from,to,length,name\n1,1,2,4,High St\n2,2,3,3,High St\n3,3,4,5,\n4,1,4,20,Bypass\n"
ONE_WAY = "from,to,length,oneway\n1,2,1,yes\n2,3,3,no\n3,1,4,no\n3,4,2,no\n"


@pytest.fixture
def build(cli):
    def run(text, *flags):
        Path("g.csv").write_text(text)
        return cli("build", "g.csv", "--strategy", "exact", *flags, "-o", "o.fto")

    return run


@pytest.fixture
def ask(cli):
    return lambda words, status=0: cli("query", "o.fto", *words.split(), status=status)


@pytest.fixture
def batch(ask):
    def run(text, flags=""):
        Path("in.csv").write_text(text)
        return ask(f"--batch in.csv {flags}")

    return run


def test_closure_flags_add_up(build, ask):
    build(RING, "-s", "1.0")
    for flags, distance in [
        ("--fail 1 2", "25"),
        ("--fail 1 2 --fail 1 4", "inf"),
        ("--fail-edge 0 --fail-link 3", "inf"),
        ("--fail-link 1.0 --slow 4 3 2", "30"),
        ("--slow 1 2 3 --slow-link 1 2 --slow-link 2 1.5", "16.5"),
        ("--fail-arc 2 1", "7"),
        ("--fail-arc 1 2", "25"),
        ("--fail-vertex 2", "25"),
        ("--fail-vertex 2 --fail-vertex 4", "inf"),
    ]:
        assert ask(f"1 3 {flags}").out == distance + "\n", flags


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("1 3 --fail-link 0", "no link has the label '0'"),
        ("1 3 --fail-vertex 9", "no vertex '9'"),
        ("1 3 --fail 1 9", "no vertex '9'"),
        ("1 3 --slow 1 2 0.5", "the factor '0.5'"),
        ("1 3 --slow-link 1 x", "the factor 'x'"),
        ("1 3 --fail 1", "requires 2 arguments"),
        ("1 3 --area g.csv", "no polygons"),
        ("nearest 3", "build with --nearest"),
        ("1 2,0", "add --coordinates"),
        ("1 3 --fail-vertex 2,0", "no vertex '2,0'"),
        ("1 10.0,60.0", "add --coordinates"),
    ],
)
def test_refusals(build, ask, words, cause):
    build(RING, "-s", "1")
    assert cause in ask(words, status=2).err


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("build g.csv -s 1 -o a --output b", "--output is given 2 times"),
        ("build g.csv -s 1 -o a -O rate=1 -O rate=2", "'rate' is given two values"),
        ("build g.csv -s 1 -o a --stretch 2 -O stretch=3", "the same option"),
        ("impact g.csv -s 1 --demand a --demand=b", "--demand is given 2 times"),
        ("whatif g.csv -s 1 --weight a --weight a", "--weight is given 2 times"),
        ("detours g.csv --header --no-header", "--header is given 2 times"),
        ("demo --seed 1 --seed 2", "--seed is given 2 times"),
        ("verify --seed 1 --seed 2", "--seed is given 2 times"),
    ],
)
def test_a_flag_with_one_value_is_refused_twice(cli, words, cause):
    assert cause in cli(*words.split(), status=2).err


def test_results_show_labels_and_streets(cli, build, ask):
    assert "link_id" in build(RING, "-s", "1", "--paths").out
    assert ask("1 4 --path").out.splitlines()[3:] == ["links: 1, 2, 3", "streets: High St"]
    answer = json.loads(ask("1 2 --fail-link 1 --json --path").out)
    assert (answer["failed_edge"], answer["failed_links"]) == (0, [1])
    assert (answer["distance"], answer["path"]["links"]) == (28, [4, 3, 2])
    assert cli("prices", "g.csv", 1, 2, "--csv").out.splitlines() == [
        "edge,u,v,weight,replacement,price,link_id,street",
        "0,1,2,4,28,28,1,High St",
    ]


@pytest.mark.parametrize(
    ("column", "distance", "warns"),
    [
        ("link_id", 28, False),
        ("fail_link", 28, False),
        ("fail_edge", 4, False),
        ("edge", 4, True),
        ("label", 4, True),
    ],
)
def test_a_batch_names_links_by_the_files_own_ids(build, batch, column, distance, warns):
    build(RING, "-s", "1")
    answered = batch(f"source,target,{column}\n1,2,1\n")
    assert answered.out.splitlines()[1] == f"1,2,1,{distance}"
    assert ("warning" in answered.err) == warns


def test_either_row_of_a_paired_link_finds_it(build, batch):
    build("link_id,from,to,length\na,1,2,4\nb,2,1,4\n", "-s", "1")
    rows = batch("source,target,link_id\n1,2,a\n1,2,b\n1,2,\n").out.splitlines()
    assert rows[1:] == ["1,2,a,inf", "1,2,b,inf", "1,2,,4"]


def test_a_batch_adds_its_failures_to_the_flags(build, batch):
    build(RING, "-s", "1")
    text = "source,target,fail_link,fail_vertex\n1,3,,\n1,3,1,\n1,3,,2\n1,3,1;3,\n1,3,1,4\n"
    for flags, distances in [("", "7 25 25 inf inf"), ("--slow 1 4 2", "7 45 45 inf inf")]:
        rows = batch(text, flags).out.splitlines()[1:]
        assert [row.rpartition(",")[2] for row in rows] == distances.split()


def test_the_nearest_site(cli, build, ask, batch):
    build(ONE_WAY, "-s", "1", "-s", "4", "--nearest", "--towards", "--vertex-failures")
    shown = cli("info", "o.fto").out
    assert all(x in shown for x in ("to the nearest source", "1 one-way", "in the tables"))
    for flags, distance, site in [
        ("", 5, 4),
        ("--fail 3 4", 7, 1),
        ("--fail-vertex 4", 7, 1),
        ("--fail-vertex 3", None, None),
        ("--fail 3 4 --slow 3 1 2", 11, 1),
    ]:
        answer = json.loads(ask(f"nearest 2 {flags} --json").out)
        assert (answer["distance"], answer["site"]) == (distance, site)
    assert ask("nearest 2")[:2] == ("5\n", "The nearest site is 4.\n")
    assert "write nearest in place of '1'" in ask("1 2", status=2).err
    assert batch("target,fail_u,fail_v\n2,,\n2,3,4\n2,2,3\n").out.splitlines() == [
        "target,fail_u,fail_v,distance,site",
        "2,,,5,4",
        "2,3,4,7,1",
        "2,2,3,inf,",
    ]
    assert batch("2\n3\n").out.splitlines() == ["target,distance,site", "2,5,4", "3,2,4"]
    assert batch("source,target\nnearest,2\n").out.splitlines()[1] == "nearest,2,5,4"


@pytest.mark.parametrize("flags", ["", "--towards", "--nearest", "--towards --shards 2"])
def test_seeded_closures_agree_with_igraph(cli, flags):
    graph, rng, sites = street_graph(5, 16), np.random.default_rng(5), [2, 9]
    back = np.where(graph.reverse_weights < np.inf, graph.reverse_weights, -1)
    rows = zip(range(graph.m), *graph.ends.T, graph.weights, back, strict=True)
    text = "".join(",".join(map(str, row)) + "\n" for row in rows)
    Path("g.csv").write_text("id,source,target,cost,reverse_cost\n" + text)
    cli("build", "g.csv", "--keep-mirrors", "-s", 2, "-s", 9, *flags.split(), "-o", "o")
    targets = np.unique(graph.ends)  # an edge list has no isolated vertices
    starts = ["nearest"] if "nearest" in flags else sites
    queries = "".join(f"{start},{target}\n" for start in starts for target in targets)
    Path("in.csv").write_text("source,target\n" + queries)
    for closure in (random_closure(rng, graph) for _ in range(4)):
        words = [f"--fail-edge {edge}" for edge in closure.edges]
        words += [f"--fail-arc {u} {v}" for u, v in closure.arcs]
        words += [f"--fail-vertex {vertex}" for vertex in closure.vertices if vertex in targets]
        words += [f"--slow-link {edge} {factor}" for edge, factor in closure.slower.items()]
        answers = cli("query", "o", "--batch", "in.csv", *" ".join(words).split()).out
        truth = true_distances(graph, sites, closure, "towards" in flags, "nearest" in flags)
        found = [float(row.split(",")[2]) for row in answers.splitlines()[1:]]
        assert found == truth[:, targets].ravel().tolist()


def test_places_and_areas_work_on_a_saved_oracle(cli, build, ask, batch, tmp_path):
    def west(row, column):
        return f"{at(row, column)[0] - 61:.3f},{at(row, column)[1]}"

    names = sorted({name for pair in PAIRS for name in pair})
    rows = "".join(f"{name},{west(*divmod(name, 10))}\n" for name in names)
    Path("xy.csv").write_text("node,lon,lat\n" + rows)
    text = "from,to\n" + "".join(f"{u},{v}\n" for u, v in PAIRS)
    built = build(text, "--coordinates", "xy.csv", "-s", west(1.1, 1))
    assert "snapped to the vertex 11, 111 m away" in built.err
    assert ask(f"{west(1, 1)} {west(1, 2.9)}").out == "2\n"
    assert batch(f"source,lon,lat\n11,{west(3, 3)}\n").out.endswith(",4\r\n")
    assert "beyond the --max-snap of 50 m" in ask(f"11 {west(1.1, 3)} --max-snap 50", 2).err
    assert "distance 2" in cli("prices", "g.csv", 11, west(1, 3), "--coordinates", "xy.csv").out
    write_layer(tmp_path / "a.geojson", [box(0.5, 1.4 - 61 / 0.02, 2.5, 1.6 - 61 / 0.02)])
    flooded = ask("11 12 --area a.geojson")
    assert (flooded.out, "closes 2 links" in flooded.err) == ("5\n", True)


def test_an_input_layer_is_not_overwritten(cli):
    Path("city.gpkg").write_text("kept")
    words = "build g.csv --sources-file city.gpkg:clinics -o city.gpkg"
    assert "also an input" in cli(*words.split(), status=2).err


def test_plugins_says_what_each_strategy_supports(cli):
    found = {item["name"]: item["supports"] for item in json.loads(cli("plugins", "--json").out)}
    assert {"direction", "nearest", "vertex failures"} <= set(found["exact"].split(", "))
    assert "direction" not in found["one-layer"]
