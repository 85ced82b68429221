"""An oracle split by source into a folder of files."""
