"""The auction of one case, on whichever engine suits it."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Protocol

from .case import Case
from .errors import InputError
from .fast.scope import fast_engine_obstacle
from .offers import OfferLine, Offers
from .schedule import Prices, Schedule

if TYPE_CHECKING:
    from .milp.engine import MilpEngine

ENGINES = ("auto", "fast", "milp", "pool")


@dataclass(frozen=True, kw_only=True)
class SolverOptions:
    """How to clear. The gap, the time limit and the solver apply to every MILP; the fast engine is always exact."""

    engine: str = "auto"
    gap: float = 0.0
    time_limit_s: float | None = None  # for each MILP
    solver: str = "highs"

    def __post_init__(self) -> None:
        if self.engine not in ENGINES:
            raise InputError(f"Unknown engine {self.engine!r}. The engines are {', '.join(ENGINES)}.")
        if not 0 <= self.gap < 1:
            raise InputError(f"The gap is relative, so it must be at least 0 and below 1, not {self.gap:g}.")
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


@dataclass(frozen=True)
class EngineChoice:
    name: str
    reason: str


def choose_engine(case: Case, engine: str = "auto") -> EngineChoice:
    """Say which engine a case gets, and why."""
    if engine == "milp":
        return EngineChoice("milp", "it was asked for")
    if engine == "pool":
        return EngineChoice("pool", "it was asked for; its responses are approximate")
    obstacle = fast_engine_obstacle(case)
    if obstacle is None:
        return EngineChoice("fast", "the fleet is small, and only the commitment ties one period to the next")
    if engine == "fast":
        raise InputError(f"The fast engine cannot take this case: {obstacle}. Use --engine auto or --engine milp.")
    return EngineChoice("milp", obstacle)


class LazyMilp:
    """Builds a case's MILP engine when first called.

    A market shares this with its engine. An engine that held the market itself would close a cycle of references, and
    its tables would outlive their use.
    """

    def __init__(self, case: Case, options: SolverOptions) -> None:
        self.case, self._options = case, options

    def __call__(self) -> "MilpEngine":
        return self._engine

    @cached_property
    def _engine(self) -> "MilpEngine":
        from .milp.engine import MilpEngine

        return MilpEngine(self.case, self._options)


class Market:
    """Clears a case. Engines are built, and their libraries imported, on first use."""

    def __init__(self, case: Case, options: SolverOptions | None = None) -> None:
        self.case = case
        self.options = options or SolverOptions()
        self.choice = choose_engine(case, self.options.engine)
        self._milp = LazyMilp(case, self.options)

    @property
    def milp(self) -> "MilpEngine":
        return self._milp()

    @cached_property
    def engine(self) -> Engine:
        if self.choice.name != "fast":
            return self.milp
        from .fast.engine import FastEngine

        return FastEngine(self.case, self._milp, patient=self.options.engine == "fast")

    def clear(self, offers: Offers) -> Schedule:
        """Return the schedule of least offered cost, or raise `InfeasibleError` with the reason.

        A stack of offers clears point by point.
        """
        if offers.price_per_mwh.ndim > 1:
            return Schedule.stack([self.engine.clear(point) for point in offers])
        return self.engine.clear(offers)
