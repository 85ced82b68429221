"""Landmark samplers."""
