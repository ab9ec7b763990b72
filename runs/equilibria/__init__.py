"""The search for equilibria, its result, and the export of a small game."""
