"""The verification harness, comparison reports and benchmark."""
