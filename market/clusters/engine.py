"""An engine for a fleet of many identical units."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ..case import Case
from ..engine import Engine
from ..offers import OfferLine, Offers
from ..schedule import Prices, Schedule
from .dispatch import split
from .merit import TooManyStatesError, clear_by_merit, marginal_prices


class ClusterEngine:
    """Units that are alike and make the same offer are one cluster, and those of them that are on share its output.

    In a tie with other units, a cluster has the nudge of its first one.
    """

    def __init__(self, case: Case, milp: Callable[[], Engine]) -> None:
        self._case, self._milp = case, milp
        arrays, kinds = self._case.arrays, dict[bytes, int]()
        costs = (arrays.no_load_cost_per_period, arrays.start_cost, arrays.stop_cost)
        features = np.column_stack([arrays.min_mw, arrays.max_mw, arrays.forced_on, arrays.forced_off, *costs])
        self._kind = [kinds.setdefault(row.tobytes(), len(kinds)) for row in features]

    def clear_along(self, line: OfferLine) -> Schedule:
        return Schedule.stack([self.clear(point) for point in line.offers])

    def marginal_prices(self, offers: Offers, schedules: Schedule) -> Prices:
        if not offers.is_flat:
            return self._milp().marginal_prices(offers, schedules)
        return Prices.stack([marginal_prices(self._case, *point) for point in zip(offers, schedules, strict=True)])

    def clear(self, offers: Offers) -> Schedule:
        if not offers.is_flat:
            return self._milp().clear(offers)
        case, alike = self._case, defaultdict(list)
        for unit, key in enumerate(zip(self._kind, offers.price_per_mwh, offers.fixed_cost_factor, strict=True)):
            alike[key].append(unit)
        # Units that are on already go to the bottom of their stack.
        clusters = [np.array(sorted(units, key=lambda u: not case.arrays.initially_on[u])) for units in alike.values()]
        try:
            dispatch = clear_by_merit(case, offers.nudged(case), clusters)
        except TooManyStatesError:
            dispatch = None
        if dispatch is None:  # the MILP solves it, or says why it cannot be solved
            return self._milp().clear(offers)
        stacks = split(dispatch, np.array([len(units) for units in clusters]))
        order = np.argsort(np.concatenate(clusters))
        return replace(stacks, on=stacks.on[order], output_mw=stacks.output_mw[order])
