"""The module names that pickles of earlier releases hold, and where their contents are now."""

import sys
from importlib import import_module

_MOVED = {
    "building": "oracle.building",
    "context": "host.context",
    "contracts": "host.contracts",
    "names": "graph.names",
    "readers.contract": "host.reader",
    "readers.text": "support.text.file",
    "registry": "host.registry",
    "route": "graph.route",
    "shards": "oracle.shards",
    "shards.building": "oracle.shards.building",
    "storage": "oracle.loading",
    "trees": "host.trees",
}


def answer_to_old_names() -> None:
    """Make each old name import the module that took its place."""
    for old, new in _MOVED.items():
        sys.modules[f"ftoracle.{old}"] = import_module(f"ftoracle.{new}")
