"""The checks. Each takes the truth and records what it sees in a `Trial`."""
