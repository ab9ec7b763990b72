"""What an engine is, and what it can be told."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Protocol

from .case import Case
from .errors import InputError
from .offers import OfferLine, Offers
from .schedule import Prices, Schedule

Extension = Callable[[Any, Case], object]  # adds to the Pyomo model of a case

ENGINE_NAMES = ("auto", "fast", "milp", "pool")


@dataclass(frozen=True, kw_only=True)
class SolverOptions:
    """How to clear. The MIP gap, time limit and solver apply to every MILP; the fast engine is always exact."""

    engine: str = "auto"
    gap: float = 0.0
    time_limit_s: float | None = None  # for each MILP
    solver: str = "highs"
    extend: Extension | None = None
    explains: bool = True  # why a day is infeasible, which can take many MILPs
    clustered: bool = False  # identical units that are on may share their output equally, whatever the tie rule says

    def __post_init__(self) -> None:
        if self.engine not in ENGINE_NAMES:
            raise InputError(f"Unknown engine {self.engine!r}. The engines are {', '.join(ENGINE_NAMES)}.")
        if not 0 <= self.gap < 1:
            raise InputError(f"The MIP gap is relative, so it must be at least 0 and below 1, not {self.gap:g}.")
        if self.time_limit_s is not None and not 0 < self.time_limit_s < math.inf:
            raise InputError(f"The time limit must be a positive number of seconds, not {self.time_limit_s:g}.")


class Engine(Protocol):
    """Its answers depend on its arguments alone."""

    def clear(self, offers: Offers) -> Schedule:
        """Return the schedule of least nudged cost for one set of offers, of any kind."""

    def clear_along(self, line: OfferLine) -> Schedule:
        """Return a stack with such a schedule for each point of the line."""

    def marginal_prices(self, offers: Offers, schedules: Schedule) -> Prices:
        """Return the canonical duals of the dispatch with the commitment fixed, for each point of a stack."""
