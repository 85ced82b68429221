"""`ftoracle compare`: measurements, kept apart from the table and the page that show them."""
