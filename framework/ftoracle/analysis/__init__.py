"""Exact figures about failures, straight from the graph and without an oracle."""
