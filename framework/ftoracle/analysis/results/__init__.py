"""Results as rows that carry the input's own ids and geometry, and the files that hold them."""
