"""Oracles for S × V."""
