"""Arrays, units, files, text, memory and threads. Nothing here knows a graph."""
