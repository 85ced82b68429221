"""Exact oracles for S × T."""
