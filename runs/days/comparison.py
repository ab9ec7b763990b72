"""One schedule under several pricing rules."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from ...market.case import Case
from ...mechanisms.settlement import reported
from ..folders.documents import plain
from ..labels import accuracy, count
from ..options.game import mechanism_of
from ..overview import Overview
from .price_tables import TABLES, PriceTables
from .result import APPRAISAL_FIGURES, ClearResult

if TYPE_CHECKING:
    from matplotlib.figure import Figure

UNIT_FIGURES = ["revenue", "ticket", "recovery_payment", "profit", "make_whole", "lost_opportunity"]


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Comparison(Overview):
    """What `prices` returns. A rule is either in `days`, or in `failures` with the reason why it has no prices."""

    days: dict[str, ClearResult] = field(repr=False)
    failures: dict[str, str]
    duality_gap: float
    hour: int | None  # whose demand the cost curve varies; None for no curve
    folder: Path | None = None
    _trace_curve: Callable[[int], pd.DataFrame] = field(repr=False)
    _draw: Callable[["Comparison"], dict[str, "Figure"]] = field(repr=False)

    @property
    def first(self) -> ClearResult:
        """The day under the first rule. All rules have the same schedule, costs and engine."""
        return next(iter(self.days.values()))

    @property
    def case(self) -> Case:
        return self.first.case

    @cached_property
    def rules(self) -> pd.DataFrame:
        """A row for each rule that has prices."""
        return pd.DataFrame([{"pricing": name} | _figures(day) for name, day in self.days.items()])

    @cached_property
    def prices(self) -> pd.DataFrame:
        """By rule and hour: the prices and their ranges."""
        return self._by_rule(lambda day: day.prices.merge(day.price_ranges, on="hour"))

    @cached_property
    def bus_prices(self) -> pd.DataFrame:
        """By rule, hour and bus: the prices and their ranges. Empty without a network."""
        return self._by_rule(lambda day: day.bus_prices.merge(day.bus_price_ranges, on=["hour", "bus"]))

    @cached_property
    def flows(self) -> pd.DataFrame:
        """By rule, hour and line. The rules differ only in the rent."""
        return self._by_rule(lambda day: day.flows)

    @cached_property
    def settlements(self) -> pd.DataFrame:
        """By rule and unit."""
        return self._by_rule(lambda day: day.settlements)

    @cached_property
    def cost_curve(self) -> pd.DataFrame | None:
        """By demand in `hour` and by rule: `least_cost`, `hull_cost` and `energy_price`, each NaN if there is none."""
        return None if self.hour is None else self._trace_curve(self.hour)

    @property
    def tables(self) -> PriceTables:
        """The comparison as plain tables, as its folder stores it."""
        return PriceTables(
            case=self.case,
            options={name: value for name, value in self.first.options.items() if not name.startswith("pricing")},
            parameters={name: day.options["pricing_option"] or {} for name, day in self.days.items()},
            offered_cost=self.first.offered_cost,
            gap=self.first.gap,
            **{name: getattr(self, name) for name in ("failures", "duality_gap", "hour", "folder", *TABLES)},
        )

    @cached_property
    def figures(self) -> dict[str, "Figure"]:
        """The plots, by the name of their file."""
        return self._draw(self)

    @property
    def summary(self) -> dict[str, Any]:
        """The JSON document of `bidgame prices`."""
        shared = ("offered_cost", "true_cost", "engine", "engine_reason", "gap", "milp_clearings")
        rules = {name: _rule_summary(day) for name, day in self.days.items()}
        return plain(
            {"case": self.case.name}
            | mechanism_of(self.first.options)
            | {name: getattr(self.first, name) for name in shared}
            | self.first.by_line
            | {"duality_gap": self.duality_gap, "rules": rules, "failures": self.failures, "folder": self.folder}
        )

    def _by_rule(self, table_of: Callable[[ClearResult], pd.DataFrame]) -> pd.DataFrame:
        tables = pd.concat({name: table_of(day) for name, day in self.days.items()}, names=["pricing"])
        return tables.reset_index("pricing").reset_index(drop=True)

    def _headline(self) -> str:
        failed = f", {len(self.failures)} without prices" if self.failures else ""
        return f"{self.case.name} under {count(len(self.days), 'pricing rule')}{failed}; {accuracy(self.first.gap)}"

    def _overview(self) -> pd.DataFrame:
        return self.rules


def _figures(day: ClearResult) -> dict[str, float]:
    served_mw = (day.prices["demand_mw"] - day.prices["unserved_mw"]).to_numpy()
    names = (*APPRAISAL_FIGURES, "consumer_payment", "producer_surplus", "congestion_rent")
    return {
        "mean_energy_price": float(
            np.average(day.prices["energy_price"], weights=served_mw if served_mw.any() else None)
        ),
        "side_payments": float(day.settlement.day.prices.ticket.sum() + day.settlement.recovery_payment.sum()),
        **{name: getattr(day, name) for name in reported(day.case, names)},
    }


def _rule_summary(day: ClearResult) -> dict[Any, Any]:
    by_hour = day.prices.merge(day.price_ranges, on="hour").drop(columns=["hour", "demand_mw", "unserved_mw"])
    units = day.settlements.set_index("unit")[UNIT_FIGURES].to_dict("index")
    return {
        "parameters": day.options["pricing_option"] or {},
        **_figures(day),
        **by_hour.to_dict("list"),
        **day.by_bus,
        "units": units,
    }
