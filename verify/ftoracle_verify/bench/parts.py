"""The parts of the benchmark.

Part NAME is the module NAME here. Its `measure(setting)` yields a `Run` for each graph that it
measures. A part `on_graph` gets a `GraphSetting`, and any other a `Setting`.
"""

from typing import NamedTuple


class Part(NamedTuple):
    """What a part measures, and whether it does so on the graph that the user names."""

    about: str
    on_graph: bool = True


PARTS = {
    "queries": Part("each oracle's build, size and queries, against the rivals"),
    "direction": Part("failed vertices, and queries against the graph made undirected"),
    "ranking": Part("impact for every link and for the nearest site, against scipy"),
    "trips": Part("impact for trips, against scipy, AequilibraE and gravel"),
    "closures": Part("several links at once, against CCH"),
    "detours": Part("the way around every link, against gravel"),
    "release": Part("builds, sizes and queries against another installation"),
    "shapes": Part("growth on rings, ladders, paths and wheels", on_graph=False),
    "bound": Part("the size of one-layer with many sources", on_graph=False),
    "scale": Part("generated roads up to 2.5 million vertices", on_graph=False),
    "continent": Part("the nearest site on 24 million vertices", on_graph=False),
    "startup": Part("the demo on a cold cache", on_graph=False),
    "reading": Part("OpenStreetMap to a graph, against OSMnx", on_graph=False),
}
