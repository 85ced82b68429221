"""Map data: vector layers and OpenStreetMap. The libraries come with the extra `geo`."""
