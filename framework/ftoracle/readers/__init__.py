"""Graph files and the small tables that go with them."""
