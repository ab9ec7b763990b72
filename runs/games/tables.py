"""Settled days as tidy tables. `hour` numbers the periods from 1, whatever their length."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from ...agents.levers.base import Lever, Limit
from ...market.case import Case
from ...market.stack import Floats
from ...mechanisms.accounts import Accounts
from ...mechanisms.outlook import Part
from ...mechanisms.recovery.base import checked_payment, payoff
from ...mechanisms.settlement import STUDY_FIGURES, Settlement, reported
from ..pivotal import PIVOTAL_TABLES, pivotal_table
from .lever_tables import choice_columns, lever_columns
from .network_tables import NETWORK_TABLES, bus_price_columns, flow_columns
from .scenarios import SCENARIO_TABLES, figures_by_scenario, has_scenarios

if TYPE_CHECKING:
    from ...agents.game import Game
    from ...agents.rounds import Round

Columns = dict[str, Any]

# The tables of a run, with the columns that are checked when a run folder is read.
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


def stored_tables(case: Case, options: Mapping[str, Any]) -> dict[str, tuple[str, ...]]:
    tables = RUN_TABLES | NETWORK_TABLES | PIVOTAL_TABLES if case.lines else RUN_TABLES
    if not has_scenarios(case, options):
        return tables
    by_scenario = {name: ("scenario", *tables[name]) for name in tables if name in DAY_TABLES and name != "offers"}
    return tables | by_scenario | SCENARIO_TABLES


def unit_columns(case: Case) -> Columns:
    """The unit, and its firm if the case has any."""
    columns = {"unit": np.array(case.unit_names, object)}
    if any(unit.firm for unit in case.units):
        columns["firm"] = np.array([unit.firm or np.nan for unit in case.units], object)
    return columns


def offer_columns(case: Case, settlement: Settlement) -> Columns:
    day = settlement.day
    columns = unit_columns(case) | {"offer": day.submitted.price_per_mwh}
    if day.before_mitigation is not None:
        columns["mitigated_offer"] = day.offers.price_per_mwh
    return columns


def settlement_columns(case: Case, settlement: Settlement) -> Columns:
    accounts = settlement.day.accounts
    return offer_columns(case, settlement) | {
        "energy_mwh": accounts.energy_mwh,
        "revenue": accounts.revenue,
        "variable_cost": accounts.variable_cost,
        "fixed_cost": accounts.fixed_cost,
        "bid": accounts.bid,
        "market_profit": accounts.market_profit,
        "recovery_payment": settlement.recovery_payment,
        "profit": settlement.profit,
    }


def price_columns(case: Case, settlement: Settlement) -> Columns:
    day = settlement.day
    return {
        "hour": np.arange(1, case.periods + 1),
        "energy_price": day.prices.energy_per_mwh,
        **_by_product(case, "reserve_price", day.prices.reserve_per_mwh),
        "demand_mw": case.arrays.total_demand_mw,
        "unserved_mw": day.schedule.unserved_mw.sum(axis=0),
    }


def dispatch_columns(case: Case, settlement: Settlement) -> Columns:
    schedule = settlement.day.schedule
    by_unit = {"on": schedule.on, "output_mw": schedule.output_mw} | _by_product(
        case, "reserve_mw", schedule.reserve_mw
    )
    if any(unit.reservoir for unit in case.units):
        by_unit |= {"charge_mw": schedule.charge_mw, "stored_mwh": schedule.stored_mwh}
    return {
        **{name: np.repeat(names, case.periods) for name, names in unit_columns(case).items()},
        "hour": np.tile(np.arange(1, case.periods + 1), len(case.units)),
        **{name: values.ravel() for name, values in by_unit.items()},
    }


DAY_TABLES: dict[str, Callable[[Case, Settlement], Columns]] = {
    "offers": offer_columns,
    "settlements": settlement_columns,
    "prices": price_columns,
    "dispatch": dispatch_columns,
    "bus_prices": bus_price_columns,
    "flows": flow_columns,
}


def part_table(name: str, parts: Sequence[Part]) -> pd.DataFrame:
    """Return one of `DAY_TABLES` for each scenario in turn."""
    days = [DAY_TABLES[name](part.case, part.settlement) for part in parts]
    return _stacked(days, scenario=np.array([part.scenario for part in parts], object))


def _stacked(days: Sequence[Columns], **keys: Any) -> pd.DataFrame:
    """`keys` are the first columns, with a value for each day."""
    lengths = [len(next(iter(day.values()))) for day in days]
    columns = {column: np.concatenate([day[column] for day in days]) for column in days[0]}
    return pd.DataFrame({key: np.repeat(values, lengths) for key, values in keys.items()} | columns)


@dataclass(frozen=True, eq=False, kw_only=True)
class GameTables:
    """Builds a game's tables when they are asked for: a sweep never does."""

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
        if name in PIVOTAL_TABLES:
            return pivotal_table({part.scenario: part.case for part in self._parts()[1]})
        others = {"rounds": self._rounds, "curves": self._curves, "gains": self._gains, "scenarios": self._scenarios}
        return others[name]() if name in others else pd.DataFrame(self.market_power)

    def _by_day(self, name: str) -> pd.DataFrame:
        if name == "offers" or not self.by_scenario:  # the same offers go to every scenario
            days = [self._day(name, played.parts[0].case, played.settlement) for played in self.history]
            return _stacked(days, round=[played.number for played in self.history])
        numbers, parts = self._parts()
        days = [self._day(name, part.case, part.settlement) for part in parts]
        return _stacked(days, round=numbers, scenario=np.array([part.scenario for part in parts], object))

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


def last_curves(game: Game) -> list[Columns]:
    """Return, for each unit that moves, its owner's profit at each choice. The auction still remembers these curves.

    The curves are against the offers that the player answered. After random or learning play, they are against the last
    round's offers.
    """
    at_rest = game.cycle is not None and game.cycle.period == 1
    if game.rounds_played == 1 and not at_rest:
        return []
    last, recovery = game.history[-1].profile, game.recovery
    faced = game.faced if game.can_cycle and not at_rest else {}
    measures: dict[str, Callable[[Accounts], Floats]] = {
        "market_profit": lambda accounts: accounts.market_profit,
        "profit": lambda accounts: accounts.market_profit + checked_payment(recovery, accounts),
        "payoff": lambda accounts: payoff(recovery, accounts),
    }
    columns: list[Columns] = []
    for generator in game.generators:
        menu, player = game.stage.menus[generator.position], generator.player.name
        (curves,) = game.stage.curves([(generator.position, facing := faced.get(player, last))])
        shared: Columns = {name: curves.expected(measure).sum(axis=1) for name, measure in measures.items()}
        shared |= {"chosen": np.arange(len(menu)) == generator.last_choice, "player": player}
        choices = choice_columns(game.conduct.levers, menu, game.stage.offers(facing))
        for unit, own in zip(generator.units, choices, strict=True):
            whole: Columns = {"unit": unit.name, "offer": None} | shared | own
            columns.append({name: v[curves.is_open] if np.ndim(v) else v for name, v in whole.items()})
    return columns


def _by_product(case: Case, column: str, values: Any) -> Columns:
    """The main reserve product has the plain column, and each other one adds its name."""
    names = [column, *(f"{column}_{product.name}" for product in case.other_reserves)]
    return dict(zip(names, values, strict=True))
