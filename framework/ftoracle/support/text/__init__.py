"""From a path to decoded lines."""
