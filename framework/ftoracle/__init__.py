"""Fault-tolerant distance oracles: how far is v from source s if edge f fails?"""

from ftoracle.analysis.impacts import Impact, impact
from ftoracle.analysis.prices import EdgePrice, route_prices
from ftoracle.building import build
from ftoracle.errors import (
    FtoracleError,
    InputError,
    MemoryBudgetError,
    OracleFileError,
    PluginError,
)
from ftoracle.graph import Graph
from ftoracle.oracle import Oracle
from ftoracle.readers.reading import read_graph
from ftoracle.route import Leg, Route
from ftoracle.shards.building import build_shards
from ftoracle.storage import load

__all__ = [
    "EdgePrice",
    "FtoracleError",
    "Graph",
    "Impact",
    "InputError",
    "Leg",
    "MemoryBudgetError",
    "Oracle",
    "OracleFileError",
    "PluginError",
    "Route",
    "build",
    "build_shards",
    "impact",
    "load",
    "read_graph",
    "route_prices",
]
