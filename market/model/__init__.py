"""The Pyomo formulation, and its compilation to matrices."""
