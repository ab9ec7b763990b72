"""A fleet as a market, so that pricing rules and bidders need not know that its units come in clusters."""

from collections import defaultdict
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from ...market.case import Case
from ...market.clearing import Engine, EngineChoice, LazyMilp, Market, SolverOptions
from ...market.errors import NoResultError
from ...market.offers import OfferLine, Offers
from ...market.schedule import Prices, Schedule
from .dispatch import split
from .merit import TooManyStatesError, clear_by_merit, marginal_prices, merit_order_obstacle

if TYPE_CHECKING:
    from ...market.milp.engine import MilpEngine

MAX_MODELLED_UNIT_PERIODS = 250_000  # about 3 GB in Pyomo


class BoundedMilp(LazyMilp):
    @cached_property
    def _engine(self) -> "MilpEngine":
        check_model_size(len(self.case.units), self.case.periods, "Make units whole by day, or take fewer hours.")
        return super()._engine


class FleetMarket(Market):
    def __init__(self, case: Case, options: SolverOptions) -> None:
        super().__init__(case, replace(options, engine="auto") if options.engine == "fast" else options)
        self._milp = BoundedMilp(case, self.options)
        self._clustered = options.engine != "milp" and merit_order_obstacle(case) is None
        if self._clustered:
            self.choice = EngineChoice("fast", "its units come in clusters")

    @cached_property
    def engine(self) -> Engine:
        return ClusterEngine(self.case, self._milp) if self._clustered else super().engine


def check_model_size(units: int, periods: int, advice: str) -> None:
    if units * periods > MAX_MODELLED_UNIT_PERIODS:
        raise NoResultError(
            f"This needs a model of {units:,} single units over {periods:,} periods, and the limit is "
            f"{MAX_MODELLED_UNIT_PERIODS:,} units × periods. {advice}"
        )


class ClusterEngine:
    """Units that are alike and make the same offer are one cluster, and those of them that are on share its output."""

    def __init__(self, case: Case, milp: LazyMilp) -> None:
        self._case, self._milp = case, milp
        arrays, kinds = self._case.arrays, dict[bytes, int]()
        costs = (arrays.no_load_cost_per_period, arrays.start_cost, arrays.stop_cost)
        features = np.column_stack([arrays.min_mw, arrays.max_mw, arrays.forced_on, arrays.forced_off, *costs])
        self._kind = [kinds.setdefault(row.tobytes(), len(kinds)) for row in features]

    def clear_along(self, line: OfferLine) -> Schedule:
        return Schedule.stack([self.clear(point) for point in line.offers])

    def marginal_prices(self, offers: Offers, schedules: Schedule) -> Prices:
        return Prices.stack([marginal_prices(self._case, *point) for point in zip(offers, schedules, strict=True)])

    def clear(self, offers: Offers) -> Schedule:
        case, alike = self._case, defaultdict(list)
        for unit, key in enumerate(zip(self._kind, offers.price_per_mwh, offers.fixed_cost_factor, strict=True)):
            alike[key].append(unit)
        # Units that are on already go to the bottom of their stack.
        clusters = [np.array(sorted(units, key=lambda u: not case.arrays.initially_on[u])) for units in alike.values()]
        try:
            dispatch = clear_by_merit(case, offers, clusters)
        except TooManyStatesError:
            dispatch = None
        if dispatch is None:  # the MILP solves it, or says why it cannot be solved
            return self._milp().clear(offers)
        stacks = split(dispatch, np.array([len(units) for units in clusters]))
        order = np.argsort(np.concatenate(clusters))
        return replace(stacks, on=stacks.on[order], output_mw=stacks.output_mw[order])
