"""Builds, asks, saves and shards oracles."""

from ftoracle.oracle.asking import Oracle

__all__ = ["Oracle"]
