"""Maps of results: `pictures` says what to show, and `drawing` shows it."""
