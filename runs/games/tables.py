"""The tables of a game. Most of them are a day's table, repeated for each round and scenario."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from ...agents.levers.base import Lever, Limit
from ...market.case import Case
from ...mechanisms.outlook import Part
from ...mechanisms.settlement import STUDY_FIGURES, Settlement, reported
from ..days.network_tables import PIVOTAL_COLUMNS, pivotal_table
from ..days.tables import DAY_TABLES, Columns, figures_by_scenario, stacked
from .lever_tables import lever_columns
from .scenarios import has_scenarios

if TYPE_CHECKING:
    from ...agents.rounds import Round

# The tables of every run, of one with a network, and of one with scenarios.
# Each has the columns that are checked when a run folder is read.
RUN_TABLES = {
    "offers": ("round", "unit", "offer"),
    "rounds": ("round", *STUDY_FIGURES, "consumer_payment", "nash_gap", "gap"),
    "settlements": ("round", "unit", "offer", "market_profit", "recovery_payment", "profit"),
    "prices": ("round", "hour", "energy_price", "reserve_price", "demand_mw", "unserved_mw"),
    "dispatch": ("round", "unit", "hour", "on", "output_mw", "reserve_mw"),
    "curves": ("round", "unit", "offer", "market_profit", "profit", "payoff", "chosen"),
    "gains": ("round", "payoff", "gain"),
    "market_power": ("capacity_share", "markup_per_mwh", "lerner_index", "pivotal_hours"),
}
NETWORK_TABLES = {
    "bus_prices": ("round", "hour", "bus", "price", "demand_mw", "unserved_mw"),
    "flows": ("round", "hour", "line", "flow_mw", "limit_mw", "reverse_limit_mw", "rent"),
    "pivotal": PIVOTAL_COLUMNS,
}
SCENARIO_TABLES = {"scenarios": ("round", "scenario", "share", "producer_surplus", "consumer_payment")}


def stored_tables(case: Case, options: Mapping[str, Any]) -> dict[str, tuple[str, ...]]:
    tables = RUN_TABLES | NETWORK_TABLES if case.lines else RUN_TABLES
    if not has_scenarios(case, options):
        return tables
    by_scenario = {name: ("scenario", *tables[name]) for name in tables if name in DAY_TABLES and name != "offers"}
    return tables | by_scenario | SCENARIO_TABLES


@dataclass(frozen=True, eq=False, kw_only=True)
class GameTables:
    """Builds each table of a game only when it is asked for, since a sweep needs few of them."""

    case: Case
    history: Sequence[Round]
    players: Sequence[str]
    by_scenario: bool  # whether several were played
    levers: Sequence[Lever]
    last_curves: Sequence[Columns]
    market_power: Columns

    def __call__(self, name: str) -> pd.DataFrame:
        if name in DAY_TABLES:
            return self._by_day(name)
        if name == "pivotal":
            return pivotal_table({part.scenario: part.case for part in self._parts()[1]})
        others = {"rounds": self._rounds, "curves": self._curves, "gains": self._gains, "scenarios": self._scenarios}
        return others[name]() if name in others else pd.DataFrame(self.market_power)

    def _by_day(self, name: str) -> pd.DataFrame:
        if name == "offers" or not self.by_scenario:  # the same offers go to every scenario
            days = [self._day(name, played.parts[0].case, played.settlement) for played in self.history]
            return stacked(days, round=[played.number for played in self.history])
        numbers, parts = self._parts()
        days = [self._day(name, part.case, part.settlement) for part in parts]
        return stacked(days, round=numbers, scenario=np.array([part.scenario for part in parts], object))

    def _parts(self) -> tuple[list[int], list[Part]]:
        numbers = [played.number for played in self.history for _ in played.parts]
        return numbers, [part for played in self.history for part in played.parts]

    def _scenarios(self) -> pd.DataFrame:
        if not self.by_scenario:
            return pd.DataFrame(columns=list(SCENARIO_TABLES["scenarios"]))
        numbers, parts = self._parts()
        table = figures_by_scenario(parts)
        table.insert(0, "round", np.array(numbers))
        return table

    def _day(self, name: str, case: Case, settlement: Settlement) -> Columns:
        return DAY_TABLES[name](case, settlement) | lever_columns(name, self.levers, case, settlement.day)

    def _rounds(self) -> pd.DataFrame:
        table = pd.DataFrame(
            {"round": played.number}
            | vars(played.settlement.figures)
            | {"nash_gap": played.nash_gap, "gap": played.gap, "milp_clearings": played.milp_clearings}
            for played in self.history
        )
        if any(isinstance(lever, Limit) for lever in self.levers):
            table["closed_choices"] = [played.closed_choices for played in self.history]
            table["refused_choices"] = [played.refused_choices for played in self.history]
        if self.by_scenario and len(self.history[0].parts) == 1:
            table.insert(1, "scenario", [str(played.parts[0].scenario) for played in self.history])
        return table[reported(self.case, table.columns)]

    def _curves(self) -> pd.DataFrame:
        curves = [pd.DataFrame({"round": len(self.history)} | curve) for curve in self.last_curves]
        return pd.concat(curves, ignore_index=True) if curves else pd.DataFrame(columns=list(RUN_TABLES["curves"]))

    def _gains(self) -> pd.DataFrame:
        rows = [
            (played.number, player, response.payoff, response.gain)
            for played in self.history
            if played.responses is not None
            for player, response in zip(self.players, played.responses, strict=True)
        ]
        return pd.DataFrame(rows, columns=["round", "player", "payoff", "gain"])
