"""The parts of the benchmark.

Each is a module of `parts`, whose `measure(setting)` yields a `Run` for each graph that it
measures. A part `on_graph` gets a `GraphSetting`, and any other a `Setting`.
"""

from typing import NamedTuple


class Part(NamedTuple):
    """What a part measures, and whether it does so on the graph that the user names."""

    module: str
    about: str
    on_graph: bool = True
    any_graph: bool = False
    """Whether its targets hold on every graph that the user may name."""


PARTS = {
    "queries": Part("querying", "each oracle's build, size and queries, against the rivals"),
    "duel": Part("duel", "exact and CCH in turn, for a steadier ratio"),
    "tables": Part("large_tables", "exact with 16 times the sources, against reading memory"),
    "direction": Part("one_way", "failed vertices, and queries against the graph made undirected"),
    "ranking": Part("ranking", "impact for every link and for the nearest site, against scipy"),
    "trips": Part("trip_tables", "impact for trips, against scipy, AequilibraE and gravel"),
    "closures": Part("closure_sizes", "several links at once, against CCH"),
    "detours": Part("detouring", "the way around every link, against gravel"),
    "exposure": Part("single_failures", "each vertex's worst failure, against impact and scipy"),
    "pairs": Part("double_failures", "the worst double failures, against listing and scipy"),
    "restore": Part("repairing", "the order of repairs and a budget's best plan, against scipy"),
    "release": Part(
        "release", "builds, sizes and queries against another installation", any_graph=True
    ),
    "shapes": Part("slow_shapes", "growth on rings, ladders, paths and wheels", on_graph=False),
    "bound": Part("bound", "the size of one-layer with many sources", on_graph=False),
    "scale": Part("scale", "generated roads up to 2.5 million vertices", on_graph=False),
    "continent": Part("continent", "the nearest site on 24 million vertices", on_graph=False),
    "startup": Part("startup", "a whole command, with an empty and a warm cache", on_graph=False),
    "reading": Part("file_reading", "OpenStreetMap to a graph, against OSMnx", on_graph=False),
    "floods": Part(
        "flood_overlay", "depths on a million links, against rasterstats", on_graph=False
    ),
}
