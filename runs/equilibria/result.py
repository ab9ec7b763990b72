"""The result of a search for equilibria."""

import math
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any

import pandas as pd

from ...market.case import Case
from ..folders.documents import plain
from ..folders.manifest import stored_case
from ..folders.results import Order, read_table, reading_summary, result_folder
from ..games.result import Accuracy
from ..games.truthful import Truthful
from ..labels import accuracy_clause, count
from ..options.game import mechanism_of
from ..overview import Overview, plain_fields

CYCLE = "cycle"
# The stored tables, each with the columns that are checked when a folder is read.
TABLES = {
    "outcomes": ("outcome", "period", "share", "consumer_payment", "producer_surplus", "cost_increase_pct"),
    "offers": ("outcome", "step", "unit", "offer"),
    "starts": ("start", "outcome", "rounds_played"),
}


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class EquilibriaResult(Overview):
    """Unless `exhaustive`, this is a search: the game may have equilibria and cycles that no opening reached."""

    exhaustive: bool  # whether every profile was checked, so that no pure equilibrium is missing
    profiles: float  # how many profiles of offers the whole game has
    starts_played: int
    round_limit_share: float  # the share of the openings that reached no cycle
    least_nash_gap: float  # the least of any profile that was seen
    least_gap_offers: dict[str, dict[str, float]]  # that profile's `offer` and `fixed_cost_factor`, by unit
    nash_gap_accuracy: Accuracy
    engine: str
    engine_reason: str
    gap: float
    approximate: bool
    milp_clearings: int
    options: dict[str, Any]
    truthful_market: Truthful = field(default_factory=dict)  # if all offer their cost, and losses are refunded
    folder: Path | None = None
    case: Case = field(repr=False)
    outcomes: pd.DataFrame = field(repr=False)  # a row for each equilibrium and cycle, the most often reached first
    offers: pd.DataFrame = field(repr=False)  # a row for each outcome, step of its cycle and unit
    starts: pd.DataFrame = field(repr=False)  # a row for each opening
    nfg: str | None = field(repr=False)  # the payoff table for Gambit, if `exhaustive`

    @property
    def equilibria(self) -> pd.DataFrame:
        return self.outcomes[self.outcomes["kind"] != CYCLE]

    @property
    def cycles(self) -> pd.DataFrame:
        return self.outcomes[self.outcomes["kind"] == CYCLE]

    @property
    def mechanism(self) -> dict[str, Any]:
        return mechanism_of(self.options)

    @property
    def summary(self) -> dict[str, Any]:
        """The JSON document of `bidgame equilibria`."""
        means = self.offers.groupby(["outcome", "unit"], sort=False)[["offer", "fixed_cost_factor"]].mean()
        by_outcome: dict[int, dict[str, dict[str, float]]] = {}
        for (outcome, unit), offer, factor in means.itertuples():
            by_unit = by_outcome.setdefault(outcome, {"mean_offer": {}, "mean_fixed_cost_factor": {}})
            by_unit["mean_offer"][unit], by_unit["mean_fixed_cost_factor"][unit] = offer, factor
        listed = {
            name: [{**row, **by_outcome[row["outcome"]]} for row in table.to_dict("records")]
            for name, table in {"equilibria": self.equilibria, "cycles": self.cycles}.items()
        }
        return plain({"case": self.case.name} | self.mechanism | plain_fields(self) | listed)

    def _headline(self) -> str:
        scope = "all profiles" if self.exhaustive else count(self.starts_played, "opening")
        found = f"equilibria: {len(self.equilibria):,}, cycles: {len(self.cycles):,}"
        return f"{self.case.name}, {found}, from {scope}; Nash gaps {self.nash_gap_accuracy}{accuracy_clause(self.gap)}"

    def _overview(self) -> pd.DataFrame:
        return self.outcomes


def load_equilibria(folder: str | Path) -> EquilibriaResult:
    """Open a finished folder of `equilibria`, without its payoff table. This reads only data."""
    folder = result_folder(folder, "equilibria")
    with reading_summary(folder) as summary:
        case = stored_case(folder)
        values = {entry.name: summary[entry.name] for entry in fields(EquilibriaResult) if entry.name in summary}
        order: Order = {"start": None, "outcome": None, "step": None, "unit": case.unit_names}
        values |= {name: read_table(folder, name, order, columns=columns) for name, columns in TABLES.items()}
        values.update(case=case, folder=folder, nfg=None, profiles=summary["profiles"] or math.inf)
        return EquilibriaResult(**values)
