"""What `bench` and `compare` share: the clocks, the workloads, and recomputing with scipy."""
