"""`ftoracle bench`. `parts` lists what can be measured; each part is a module of this package."""
