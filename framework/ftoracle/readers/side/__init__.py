"""The files that go with a graph: sources, demand, trips, closures, areas and batches."""
