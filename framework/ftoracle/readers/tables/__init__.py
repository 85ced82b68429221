"""Delimited text: edge lists, and the source, demand, coordinate and batch files."""
