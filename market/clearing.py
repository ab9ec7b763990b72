"""The auction of one case, on whichever engine suits it."""

import threading
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

from . import features
from .case import Case
from .clusters import merit
from .declarations import declared_case
from .engine import Engine as Engine
from .engine import SolverOptions as SolverOptions
from .errors import InfeasibleError, InputError
from .fast import scope
from .milp.shortfalls import plain_obstacle
from .offers import OfferLine, Offers
from .schedule import Schedule
from .tied import scope as tied_scope

if TYPE_CHECKING:
    from .milp.engine import MilpEngine

# How many declared markets a market keeps, by the most units that it has. A larger one's tables can take 500 MB.
KEPT_DECLARED = {14: 32, 17: 12}


class LazyMilp:
    """Builds a case's MILP engine when first called.

    A market shares this with its engine. An engine that held the market itself would close a cycle of references, and
    its tables would outlive their use.
    """

    def __init__(self, case: Case, options: SolverOptions) -> None:
        self.case, self.options = case, options

    def __call__(self) -> "MilpEngine":
        return self._engine

    @cached_property
    def _engine(self) -> "MilpEngine":
        from .milp.engine import MilpEngine

        if self.options.clustered:
            advice = "Make units whole by day, or take fewer hours."
            merit.check_model_size(len(self.case.units), self.case.periods, advice)
        return MilpEngine(self.case, self.options)


@dataclass(frozen=True, kw_only=True)
class FastMethod:
    """One implementation of the engine `fast`. It hands the MILP whatever it cannot finish."""

    takes: frozenset[str]  # names from `features.FEATURES`
    build: Callable[[LazyMilp], Engine]
    reason: str  # why it suits a case
    too_large: Callable[[Case], str | None] = lambda case: None
    needs_solver: bool = False
    clustered: bool = False  # only for those who ask for clusters

    def obstacle(self, case: Case) -> str | None:
        return features.obstacle(case, self.takes) or self.too_large(case)


def _clusters(milp: LazyMilp) -> Engine:
    from .clusters.engine import ClusterEngine

    return ClusterEngine(milp.case, milp)


def _subsets(milp: LazyMilp) -> Engine:
    from .fast.engine import FastEngine

    return FastEngine(milp.case, milp, patient=milp.options.engine == "fast")


def _tied(milp: LazyMilp) -> Engine:
    from .tied.engine import TiedEngine

    return TiedEngine(milp(), patient=milp.options.engine == "fast")


# A case gets the first that takes it, or else the MILP for the reason that the last one gives.
FAST_METHODS = {
    "clusters": FastMethod(takes=merit.TAKES, build=_clusters, reason="its units come in clusters", clustered=True),
    "subsets": FastMethod(
        takes=scope.TAKES,
        build=_subsets,
        reason="the fleet is small, and only the commitment ties one period to the next",
        too_large=scope.too_large,
    ),
    "tied": FastMethod(
        takes=tied_scope.TAKES,
        build=_tied,
        reason="the fleet is small enough to search, with the limits that tie it together as prices",
        too_large=tied_scope.too_large,
        needs_solver=True,
    ),
}


@dataclass(frozen=True)
class EngineChoice:
    name: str
    reason: str
    method: str | None = None  # among `FAST_METHODS`

    @property
    def needs_solver(self) -> bool:
        """Whether clearing calls a solver. If not, it is too quick to be worth sending to another process."""
        return self.method is None or FAST_METHODS[self.method].needs_solver


def choose_engine(case: Case, options: SolverOptions | None = None) -> EngineChoice:
    """Say which engine a case gets, and why."""
    options = options or SolverOptions()
    if options.engine == "milp":
        return EngineChoice("milp", "it was asked for")
    if options.engine == "pool":
        return EngineChoice("pool", "it was asked for; its responses are approximate")
    reason = "the model is extended"
    for name, method in () if options.extend else FAST_METHODS.items():
        if options.clustered or not method.clustered:
            if (obstacle := method.obstacle(case)) is None:
                return EngineChoice("fast", method.reason, name)
            reason = obstacle
    if options.engine == "fast":
        raise InputError(f"The fast engine cannot take this case: {reason}. Use --engine auto or --engine milp.")
    return EngineChoice("milp", reason)


class Market:
    """Clears a case. Engines are built, and their libraries imported, on first use."""

    def __init__(self, case: Case, options: SolverOptions | None = None) -> None:
        if case.scenarios:
            raise InputError(f"{case.name} has scenarios, and a market clears one horizon. Take case.scenario(name).")
        self.case = case
        self.options = options or SolverOptions()
        self.choice = choose_engine(case, self.options)
        self._milp = LazyMilp(case, self.options)
        self.kept_declared = next((kept for most, kept in KEPT_DECLARED.items() if len(case.units) <= most), 2)
        self._declared: dict[object, Market] = {}
        self._declared_lock = threading.Lock()

    @property
    def milp(self) -> "MilpEngine":
        return self._milp()

    @cached_property
    def engine(self) -> Engine:
        return FAST_METHODS[self.choice.method].build(self._milp) if self.choice.method else self.milp

    @cached_property
    def truthful_schedule(self) -> Schedule:
        """The base of every cost increase, under any pricing rule."""
        return self.clear(Offers.truthful(self.case))

    @property
    def unextended(self) -> "Market":
        """The market without what a user has added to its model."""
        return self._plain if self.options.extend else self

    @cached_property
    def _plain(self) -> "Market":
        return Market(self.case, replace(self.options, extend=None))

    def under(self, offers: Offers) -> "Market":
        """Return the market of the case as one set of offers declares it. There, offer `offers.undeclared()`."""
        if not offers.declares:
            return self
        key = (*offers.declarations, offers.reserve_markup_per_mwh.tobytes())
        with self._declared_lock:
            self._declared[key] = market = self._declared.pop(key, None) or self._declare(offers)
            if len(self._declared) > self.kept_declared:
                del self._declared[next(iter(self._declared))]
        return market

    def _declare(self, offers: Offers) -> "Market":
        case = declared_case(self.case, list(offers.declarations), offers.reserve_markup_per_mwh)
        if obstacle := plain_obstacle(case):
            raise InfeasibleError(obstacle)
        return Market(case, replace(self.options, explains=False))

    def clear_along(self, line: OfferLine) -> Schedule:
        return self.under(line.offers[0]).engine.clear_along(line)

    def clear(self, offers: Offers) -> Schedule:
        """Return the schedule of least offered cost, or raise `InfeasibleError` with the reason.

        A stack of offers clears point by point.
        """
        if offers.price_per_mwh.ndim > 1:
            return Schedule.stack([self.clear(point) for point in offers])
        return self.under(offers).engine.clear(offers)
