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
}
