"""The sizes of numbers that the fixed tolerances suit."""

import numpy as np

from .case import Case
from .errors import notify

# The starter's and the Greek games keep their paths well beyond these.
LEAST_COST_PER_MWH, MOST_COST_PER_MWH, LEAST_PEAK_MW = 0.3, 1e5, 0.1


def notify_of_scale(case: Case) -> None:
    """Warn if the case's numbers are too large or too small for the fixed tie nudge and tolerances."""
    costs = np.abs(case.arrays.cost_per_mwh)
    typical, peak_mw = np.median(costs[costs > 0]) if costs.any() else 1.0, case.arrays.total_demand_mw.max()
    risk = "for the fixed tolerances, so ties may be broken otherwise and a game may take another path."
    if typical > MOST_COST_PER_MWH:
        notify(f"Costs of about {typical:,.0f} per MWh are too large {risk} Give all money in thousands.")
    elif typical < LEAST_COST_PER_MWH:
        notify(f"Costs of about {typical:.2g} per MWh are too small {risk} Give all money in a smaller unit.")
    if 0 < peak_mw < LEAST_PEAK_MW:
        notify(f"A peak demand of {peak_mw:.2g} MW is too small {risk} Multiply all power, and fixed costs, by 1,000.")
