"""The fast engine: compiled search over on/off subsets of a small fleet."""
