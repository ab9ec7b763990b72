"""Average incremental cost: each unit shrinks to its cleared output, so its price covers its fixed costs as well."""

from dataclasses import dataclass

import numpy as np

from ...market.case import Case
from ...market.clearing import Market
from ...market.offers import Offers
from ...market.schedule import Prices, Schedule
from ...market.stack import Flags
from ...market.tolerances import MONEY_TOLERANCE
from ..accounts import offered_profits
from .base import Pricer, PriceRanges, check_number

LEAST_EPSILON_MW = 1e-4  # well above the solver's tolerances


@dataclass(frozen=True)
class AverageIncrementalPricing:
    """A unit may exceed its cleared output by `epsilon` MW, which picks one of the many prices that cover all costs."""

    epsilon: float = 0.01

    def __post_init__(self) -> None:
        check_number("epsilon", self.epsilon, least=LEAST_EPSILON_MW)

    def pricer(self, market: Market) -> Pricer:
        return AverageIncrementalPricer(market, self.epsilon)


class AverageIncrementalPricer:
    """Where ε leaves a loss to a unit that could have stood idle for free, a smaller one that leaves none is used."""

    def __init__(self, market: Market, epsilon_mw: float) -> None:
        from .methods.aic_lp import ShrunkPricer

        self._case = market.case
        self._pricers = [ShrunkPricer(market.milp.program, epsilon_mw)]
        while epsilon_mw > LEAST_EPSILON_MW:
            epsilon_mw = max(round(epsilon_mw / 10, 12), LEAST_EPSILON_MW)
            self._pricers.append(self._pricers[0].with_epsilon(epsilon_mw))

    def __call__(self, offers: Offers, schedules: Schedule) -> Prices:
        return self._choose(offers, schedules)[0]

    def least_cost(self, offers: Offers, schedule: Schedule) -> float:
        (level,) = self._choose(offers.stacked(), schedule.stacked())[1]
        return self._pricers[level].least_cost(offers, schedule)

    def ranges(self, offers: Offers, schedule: Schedule) -> PriceRanges:
        (level,) = self._choose(offers.stacked(), schedule.stacked())[1]
        return self._pricers[level].ranges(offers, schedule)

    def _choose(self, offers: Offers, schedules: Schedule) -> tuple[Prices, list[int]]:
        """Return the prices, and for each point the position of the pricer that gave them."""
        first = self._pricers[0](offers, schedules)
        prices, levels = list(first), [0] * len(offers)
        points = np.flatnonzero(_leaves_loss(self._case, offers, schedules, first))
        for level, pricer in enumerate(self._pricers[1:], 1):
            if len(points):
                finer = pricer(offers[points], schedules[points])
                still_losing = _leaves_loss(self._case, offers[points], schedules[points], finer)
                for point, covering in zip(points[~still_losing], finer[~still_losing], strict=True):
                    prices[point], levels[point] = covering, level
                points = points[still_losing]
        return Prices.stack(prices), levels


def _leaves_loss(case: Case, offers: Offers, schedules: Schedule, prices: Prices) -> Flags:
    arrays = case.arrays
    must_pay = np.where(arrays.is_convex, arrays.min_mw.any(axis=1), arrays.forced_on.any(axis=1))
    must_pay |= arrays.initially_on & (arrays.stop_cost > 0)
    losing = offered_profits(case, offers, schedules, prices).sum(axis=-1) < -MONEY_TOLERANCE
    return np.asarray((losing & ~must_pay).any(axis=-1))
