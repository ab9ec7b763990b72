"""The yardstick of every game: the same market if each unit offers its cost, and losses are refunded."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import fields
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from ...market.case import Case
from ...mechanisms.recovery.cost import CostRecovery
from ...mechanisms.settlement import Figures, Settlement, ratio, reported

if TYPE_CHECKING:
    from ...agents.game import Game

Truthful = dict[str, Any]  # figures by name, and each unit's profit under `profit`; empty if unknown
REFUND = CostRecovery()


def truthful_market(game: "Game", burn_in: int | None = None) -> Truthful:
    return mean_of(game.case, game.truthful_settlements(REFUND, burn_in))


def mean_of(case: Case, settlements: Sequence[Settlement]) -> Truthful:
    """Return the mean figures and profits of some days of the truthful market."""
    names = reported(case, vars(settlements[0].figures))
    figures = {name: float(np.mean([getattr(each.figures, name) for each in settlements])) for name in names}
    profits = np.mean([settlement.profit for settlement in settlements], axis=0)
    return figures | {"profit": dict(zip(case.unit_names, profits.tolist(), strict=True))}


def from_opening_round(case: Case, options: Mapping[str, Any], table: Callable[[str], pd.DataFrame]) -> Truthful:
    """Work out the truthful market for a run of format 1, which did not store it. That needs a truthful round 1."""
    if options["start"] or case.scenarios or options["netting"] != "horizon" or options["mitigation"] != "none":
        return {}
    figures, units, hours = (table(name).query("round == 1") for name in ("rounds", "settlements", "prices"))
    opening = {entry.name: figures[entry.name].iloc[0] for entry in fields(Figures) if entry.name in figures}
    profit = units["market_profit"].clip(lower=0)
    more = float((profit - units["profit"]).sum())
    served_mwh = case.period_h * (hours["demand_mw"] - hours["unserved_mw"]).sum()
    return opening | {
        "consumer_payment": opening["consumer_payment"] + more,
        "producer_surplus": float(profit.sum()),
        "total_uplift_per_mwh": opening["total_uplift_per_mwh"] + ratio(more, served_mwh),
        "surplus_over_cost_pct": 100 * ratio(profit.sum(), opening["true_cost"]),
        "profit": dict(zip(units["unit"], profit, strict=True)),
    }
