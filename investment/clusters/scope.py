"""Which studies can be solved by counting units."""

from ...market import features
from ...market.case import Case
from ...market.clusters.merit import TAKES


def clustering_obstacle(case: Case) -> str | None:
    """Say why counts of units would allow more than the units themselves can do, or return None."""
    # Pricing rules relax a unit's range, and its ramps can then bind where they could not before.
    ramped = (f"{unit.name} has ramp limits that can bind" for unit in case.units if unit.is_ramped)
    return next(ramped, None) or features.obstacle(case, features.UNTIED)


def merit_order_obstacle(case: Case) -> str | None:
    """Say why the dynamic programme cannot take this case, or return None if it can."""
    return clustering_obstacle(case) or features.obstacle(case, TAKES)
