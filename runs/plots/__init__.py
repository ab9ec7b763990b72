"""Figures, drawn from saved tables. `catalog.py` lists those of each kind of result."""
