"""From named columns to links, by one set of rules for tables, frames, layers and attributes."""
