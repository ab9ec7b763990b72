"""Market power in a regulator's terms, by owner: a firm, or a unit without one."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..market.case import Case
from ..market.pockets import pivotal_behind_lines
from ..market.stack import Floats
from ..market.supply import owners, supplies
from ..market.tolerances import POWER_TOLERANCE_MW
from ..mechanisms.auction import Day
from ..mechanisms.outlook import Part


def market_power(case: Case, days: Sequence[Day]) -> dict[str, Any]:
    """Return a table's columns. An owner's markup and offer are means over the days, weighted by its capacities."""
    owned = owners(case)

    def by_owner(values: Floats) -> Floats:
        return np.array([values[units].sum(axis=0) for units in owned.values()])

    size_mw = np.array([unit.max_mw for unit in case.units], float)
    offer_per_mwh = np.mean([day.offers.price_per_mwh for day in days], axis=0)
    capacity_mw, energy_mwh = by_owner(size_mw), by_owner(np.mean([day.accounts.energy_mwh for day in days], axis=0))
    markup = by_owner(size_mw * np.mean([day.accounts.markup_per_mwh for day in days], axis=0))

    system = next(supplies(case))
    others_mw, needed_mw = system.residual_mw(), system.needed_mw
    is_pivotal = others_mw < needed_mw - POWER_TOLERANCE_MW
    for behind in pivotal_behind_lines(case):
        is_pivotal[system.owners.index(behind.owner), behind.period] = True
    return {
        "owner": list(owned),
        "capacity_mw": capacity_mw,
        "capacity_share": _ratio(capacity_mw, capacity_mw.sum()),
        "energy_share": _ratio(energy_mwh, energy_mwh.sum()),
        "markup_per_mwh": _ratio(markup, capacity_mw),
        "lerner_index": np.where(markup == 0, 0.0, _ratio(markup, by_owner(size_mw * offer_per_mwh))),
        "residual_supply_index": np.fmin.reduce(_ratio(others_mw, needed_mw), axis=1),
        "pivotal_hours": case.period_h * is_pivotal.sum(axis=1),
    }


def hhi(shares: Floats) -> float:
    """Return the Herfindahl-Hirschman index, which is 10,000 for a monopoly."""
    return float(((100 * shares) ** 2).sum())


def lerner_index(parts: Sequence[Part]) -> float:
    """Return the share of the energy price, weighted by demand, that truthful offers would take away."""

    def bill(part: Part, day: Day) -> float:
        return float(part.share * day.prices.energy_per_mwh @ part.case.arrays.total_demand_mw)

    bills = np.array([bill(part, part.settlement.day) for part in parts])
    excess = (bills - [bill(part, part.truthful) for part in parts]).mean()
    return float(_ratio(excess, bills.mean())) if excess else 0.0


def _ratio(part: Any, whole: Any) -> Floats:
    return np.asarray(part / np.where(whole == 0, math.nan, np.abs(whole)))
