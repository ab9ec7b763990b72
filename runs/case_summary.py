"""A case at a glance: what `check`, `new` and `import` return."""

from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from ..market.case import Case
from ..market.clearing import EngineChoice
from .days.network_tables import pivotal_table
from .folders.documents import plain
from .labels import count
from .overview import Overview

UNIT_COLUMNS = ("name", "min_mw", "max_mw", "cost_per_mwh", "no_load_cost", "start_cost", "strategic")


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class CaseSummary(Overview):
    case: Case = field(repr=False)
    choice: EngineChoice
    feasible: bool | None = None  # None if nothing was cleared
    folder: Path | None = None  # where the case was written

    @property
    def engine(self) -> str:
        return self.choice.name

    @property
    def units(self) -> pd.DataFrame:
        return pd.DataFrame([{name: getattr(unit, name) for name in UNIT_COLUMNS} for unit in self.case.units])

    @property
    def hours(self) -> pd.DataFrame:
        case = self.case
        times = case.tables()["hours"][["scenario", "hour"]] if case.scenarios else {"hour": range(1, case.periods + 1)}
        return pd.DataFrame(times).assign(demand_mw=case.demand_mw, reserve_mw=case.reserve_mw)

    @cached_property
    def pivotal(self) -> pd.DataFrame:
        """A row for each owner, line and hour in which that line makes the owner necessary."""
        case = self.case
        names = [scenario.name for scenario in case.scenarios if case.lines]
        return pivotal_table({name: case.scenario(name) for name in names} or {None: case})

    @property
    def summary(self) -> dict[str, Any]:
        """The JSON document of `bidgame check`."""
        case = self.case
        document = {
            "case": case.name,
            "units": len(case.units),
            "strategic": [unit.name for unit in case.units if unit.strategic],
            "periods": case.periods,
            "period_minutes": case.period_minutes,
            "capacity_mw": float(sum(unit.max_mw for unit in case.units)),
            "least_demand_mw": float(min(case.demand_mw)),
            "peak_demand_mw": float(max(case.demand_mw)),
            "reserve_products": [product.name for product in case.reserve_products if any(product.requirement_mw)],
            "price_cap": case.price_cap,
            "price_step": case.price_step,
            "currency": case.currency,
            "engine": self.choice.name,
            "engine_reason": self.choice.reason,
            "feasible": self.feasible,
            "folder": self.folder,
        }
        if case.scenarios:
            document["scenarios"] = {scenario.name: scenario.weight for scenario in case.scenarios}
        if case.lines:
            links = int(case.network.is_link.sum())
            document |= {"buses": len(case.buses), "lines": len(case.lines), "links": links}
        if case.lines and self.feasible:  # `import` and `new` solve nothing, so they have no such table
            document["pivotal"] = self.pivotal.to_dict("records")
        return plain(document)

    def _headline(self) -> str:
        size = f"{count(len(self.case.units), 'unit')}, {count(self.case.periods, 'period')}"
        return f"{self.case.name}, {size}, {self.engine} engine"

    def _overview(self) -> pd.DataFrame:
        return self.units
