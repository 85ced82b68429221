"""The built-in graph formats, one to a module."""
