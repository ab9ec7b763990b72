"""Which cases the engine for tied fleets takes."""

from ..case import Case
from ..features import UNTIED

TAKES = UNTIED | {"ramps", "reservoirs", "cold_starts", "network"}
# Beyond these, most clearings would go to the MILP in the end.
MAX_SWITCHING_UNITS, MAX_PERIODS = 24, 168


def too_large(case: Case) -> str | None:
    if (switching := int((~case.arrays.is_convex).sum())) > MAX_SWITCHING_UNITS:
        return f"{switching} units can switch on or off, and the fast engine takes {MAX_SWITCHING_UNITS}"
    if case.periods > MAX_PERIODS:
        return f"the fast engine takes such a fleet over {MAX_PERIODS} periods at most"
    return None
