"""One game: playing it, its tables, and its folder."""
