"""The benchmark against other ways to answer the same queries."""
