"""Fault-tolerant distance oracles: how far is v from source s if edge f fails?"""

from ftoracle.errors import (
    FtoracleError,
    InputError,
    MemoryBudgetError,
    OracleFileError,
    PluginError,
)
from ftoracle.graph import Graph

__all__ = [
    "FtoracleError",
    "Graph",
    "InputError",
    "MemoryBudgetError",
    "OracleFileError",
    "PluginError",
]
