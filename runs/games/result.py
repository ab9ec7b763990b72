"""The result of a game."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields
from functools import cached_property
from pathlib import Path
from typing import Any, Literal, Self

import pandas as pd

from ...agents.levers.base import Lever
from ...agents.rounds import Cycle, Ending
from ...market.case import Case
from ...mechanisms.settlement import Figures, reported
from ..folders.documents import plain
from ..labels import accuracy, figure_names, mechanism_label, outcome_label
from ..options.game import GameOptions, mechanism_of
from ..options.levers import levers_of
from ..overview import Overview, figures_table, plain_fields
from .truthful import Truthful, from_opening_round

Accuracy = Literal["exact", "lower bound", "approximate"]


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class RunResult(Overview, Figures):
    """A played game. Its figures are means over the cycle, or else over the rounds after `burn_in`."""

    ended: Ending
    cycle: Cycle | None
    can_cycle: bool  # false if play is random or learns
    rounds_played: int
    burn_in: int  # the rounds before those that count
    intervals: dict[str, list[float]]  # 95 % intervals by figure, if there is no cycle and 10 or more rounds count
    mean_offer: dict[str, float]
    mean_profit: dict[str, float]
    mean_fixed_cost_factor: dict[str, float]
    nash_gap: float  # the mean over those counted rounds in which it was measured
    nash_gap_accuracy: Accuracy
    incentive_to_lie: dict[str, float]  # each player's gain in round 1, if that was truthful
    mean_markup_per_mwh: float  # of the strategic units
    lerner_index: float
    hhi: float  # of capacity
    hhi_energy: float
    pivotal_suppliers: list[str]
    outside_band_share: float  # of the strategic units' offers; NaN if the mechanism has no ε
    loss_share: float  # of all unit-days, after recovery
    engine: str
    engine_reason: str
    gap: float  # the largest MIP gap of any clearing; 0 is exact
    approximate: bool
    milp_clearings: int
    options: dict[str, Any]
    mean_levers: dict[str, dict[str, float]] = field(default_factory=dict)  # by column and unit, for those in use
    local_responses: bool = False  # whether a player searches one unit, block or lever at a time
    closed_choices: int = 0  # choices that would have left a day without a schedule, in all curves and rounds
    refused_choices: int = 0  # choices whose declared limits did not fit with those of the other players
    mean_mitigated_offer: dict[str, float] = field(default_factory=dict)  # empty without mitigation
    mitigated_share: float = math.nan  # of the strategic units' offers; NaN without mitigation
    truthful_market: Truthful = field(default_factory=dict)  # if all offer their cost, and losses are refunded
    folder: Path | None = None
    case: Case = field(repr=False)  # as given, before the options changed it
    table: Callable[[str], pd.DataFrame] = field(repr=False)

    @property
    def summary(self) -> dict[str, Any]:
        """The JSON document of `bidgame run`."""
        names = reported(self.case, plain_fields(self))
        unused = () if self.levers else ("mean_levers", "closed_choices", "refused_choices")
        values = {name: getattr(self, name) for name in names if name not in unused}
        if not self.local_responses:
            del values["local_responses"]
        if not self.mean_mitigated_offer:
            del values["mean_mitigated_offer"], values["mitigated_share"]
        return plain({"case": self.case.name} | self.mechanism | values)

    @property
    def mechanism(self) -> dict[str, Any]:
        """The recovery mechanism's name and the parameters that it has."""
        return mechanism_of(self.options)

    @property
    def levers(self) -> tuple[Lever, ...]:
        return levers_of(self.options)

    @classmethod
    def from_summary(
        cls, summary: Mapping[str, Any], case: Case, table: Callable[[str], pd.DataFrame], folder: Path
    ) -> Self:
        values = {entry.name: summary[entry.name] for entry in fields(cls) if entry.name in summary}
        for name in [entry.name for entry in fields(cls) if entry.type is float]:
            values[name] = math.nan if summary.get(name) is None else float(summary[name])
        values["congestion_rent"] = values["congestion_rent"] if case.lines else 0.0
        if summary["options"].get("overstate") and "mean_levers" not in summary:  # the only lever of format 1
            values["mean_levers"] = {"fixed_cost_factor": summary["mean_fixed_cost_factor"]}
        values.setdefault("can_cycle", not summary["intervals"])
        values["cycle"] = summary["cycle"] and Cycle(**summary["cycle"])
        values["options"] = vars(GameOptions.from_stored(summary["options"]))
        if "truthful_market" not in summary:
            values["truthful_market"] = from_opening_round(case, values["options"], table)
        values.update(case=case, table=table, folder=folder)
        return cls(**values)

    @cached_property
    def offers(self) -> pd.DataFrame:
        """A row for each round and unit."""
        return self.table("offers")

    @cached_property
    def hourly_offers(self) -> pd.DataFrame:
        """A row for each round, unit and hour."""
        keys = [key for key in ("round", "scenario", "unit", "hour") if key in self.dispatch]
        if "offer" in self.dispatch:
            return self.dispatch[[*keys, "offer"]]
        by_day = self.settlements[[*(shared := [key for key in keys if key in self.settlements]), "offer"]]
        return self.dispatch[keys].merge(by_day, on=shared)

    @cached_property
    def rounds(self) -> pd.DataFrame:
        """The figures of each round."""
        return self.table("rounds")

    @cached_property
    def scenarios(self) -> pd.DataFrame:
        """The figures of each round and scenario, with its share in the round. Empty unless several were played."""
        return self.table("scenarios")

    @cached_property
    def settlements(self) -> pd.DataFrame:
        """The accounts of each round and unit."""
        return self.table("settlements")

    @cached_property
    def prices(self) -> pd.DataFrame:
        """A row for each round and hour."""
        return self.table("prices")

    @cached_property
    def dispatch(self) -> pd.DataFrame:
        """A row for each round, unit and hour."""
        return self.table("dispatch")

    @cached_property
    def bus_prices(self) -> pd.DataFrame:
        """A row for each round, hour and bus; none without a network."""
        return self.table("bus_prices")

    @cached_property
    def flows(self) -> pd.DataFrame:
        """A row for each round, hour and line."""
        return self.table("flows")

    @cached_property
    def curves(self) -> pd.DataFrame:
        """Each player's profit at each of its prices, as it saw them when choosing its last offer."""
        return self.table("curves")

    @cached_property
    def gains(self) -> pd.DataFrame:
        """What each player could have gained by its best deviation, in the rounds where that was measured."""
        return self.table("gains")

    @cached_property
    def market_power(self) -> pd.DataFrame:
        """A row for each firm, and each unit without one."""
        return self.table("market_power")

    @cached_property
    def pivotal(self) -> pd.DataFrame:
        """A row for each owner, line and hour in which that line makes the owner necessary."""
        return self.table("pivotal")

    def _headline(self) -> str:
        return (
            f"{self.case.name}, recovery {mechanism_label(self.mechanism)}, {outcome_label(self)}; {accuracy(self.gap)}"
        )

    def _overview(self) -> pd.DataFrame:
        return figures_table(self, [*figure_names(self.case), "nash_gap"], self.case.currency)
