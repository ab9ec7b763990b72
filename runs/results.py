"""What a game comes to."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields
from functools import cached_property
from pathlib import Path
from typing import Any, Self

import pandas as pd

from ..agents.cycles import Cycle, Ending
from ..market.case import Case
from ..mechanisms.settlement import Figures
from .documents import plain
from .options import GAME_OPTIONS, GameOptions


@dataclass(frozen=True, eq=False, kw_only=True)
class RunResult(Figures):
    """A played game. Its figures are means over the cycle, or over all rounds if there is none."""

    ended: Ending
    cycle: Cycle | None
    rounds_played: int
    mean_offer: dict[str, float]
    mean_profit: dict[str, float]
    engine: str
    engine_reason: str
    gap: float  # the largest of any clearing; 0 is exact
    milp_clearings: int
    options: dict[str, Any]
    folder: Path | None = None
    case: Case = field(repr=False)  # as given, before the options changed it
    table: Callable[[str], pd.DataFrame] = field(repr=False)

    @property
    def summary(self) -> dict[str, Any]:
        """The JSON document of `bidgame run`."""
        values = {entry.name: getattr(self, entry.name) for entry in fields(self) if entry.repr}
        return plain({"case": self.case.name} | self.mechanism | values)

    @property
    def mechanism(self) -> dict[str, Any]:
        """The recovery mechanism's name and the parameters that it has."""
        return mechanism_of(self.options)

    @classmethod
    def from_summary(
        cls, summary: Mapping[str, Any], case: Case, table: Callable[[str], pd.DataFrame], folder: Path
    ) -> Self:
        values = {entry.name: summary[entry.name] for entry in fields(cls) if entry.name in summary}
        for name in [*(entry.name for entry in fields(Figures)), "gap"]:
            values[name] = math.nan if summary.get(name) is None else float(summary[name])
        values["cycle"] = summary["cycle"] and Cycle(**summary["cycle"])
        values["options"] = vars(GameOptions.from_stored(summary["options"]))
        values.update(case=case, table=table, folder=folder)
        return cls(**values)

    @cached_property
    def offers(self) -> pd.DataFrame:
        """A row for each round and unit."""
        return self.table("offers")

    @cached_property
    def rounds(self) -> pd.DataFrame:
        """The figures of each round."""
        return self.table("rounds")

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
    def curves(self) -> pd.DataFrame:
        """Each player's profit at each of its prices, as it saw them when choosing its last offer."""
        return self.table("curves")


def mechanism_of(options: Mapping[str, Any]) -> dict[str, Any]:
    names = ["recovery", *(name for name, declared in GAME_OPTIONS.items() if declared.parameter_of == "recovery")]
    return {name: options[name] for name in names if options.get(name) is not None}
