"""Graphs, their vertex names, and the routes and closures in them."""

from ftoracle.graph.model import Graph

__all__ = ["Graph"]
