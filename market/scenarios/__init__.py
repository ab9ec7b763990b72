"""A case's scenarios: stretches of its series, each a horizon of its own from the same initial state."""

from .selection import only, scenario_case, shares_of

__all__ = ["only", "scenario_case", "shares_of"]
