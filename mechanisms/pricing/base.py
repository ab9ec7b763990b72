"""What a pricing rule is."""

import math
from dataclasses import dataclass
from numbers import Real
from typing import Protocol, runtime_checkable

import numpy as np

from ...market.case import Case
from ...market.clearing import Market
from ...market.errors import InputError
from ...market.offers import Offers
from ...market.schedule import Prices, Schedule
from ...market.stack import Floats


class Pricer(Protocol):
    """A pricing rule at work on one market. It may keep a warm model, but its answers depend on its arguments alone."""

    def __call__(self, offers: Offers, schedules: Schedule) -> Prices:
        """Price a stack of cleared offers, which need not lie on a line."""


class Pricing(Protocol):
    """Decides the prices of a schedule that has already cleared."""

    def pricer(self, market: Market) -> Pricer: ...


def pays_by_ticket(pricing: Pricing) -> bool:
    """Whether a rule pays by ticket alone. It then sets no prices, and uplift is not defined."""
    return bool(getattr(pricing, "pays_by_ticket", False))


@dataclass(frozen=True, eq=False)
class PriceRanges:
    """The ends of each price over all that a rule could have chosen. An end may be infinite.

    Each price has its own range: not every combination of them is a valid choice.
    """

    lowest: Prices
    highest: Prices
    bus_ends_per_mwh: Floats | None = None  # 2 × buses × periods, if not those of `lowest` and `highest`

    def at_buses(self, case: Case) -> Floats:
        """Return the lowest and the highest energy prices, each by bus and period."""
        if self.bus_ends_per_mwh is None:
            return np.array([self.lowest.at_buses(case), self.highest.at_buses(case)])
        return self.bus_ends_per_mwh


@runtime_checkable
class DualPricer(Pricer, Protocol):
    """A pricer whose prices are the duals of an LP, which need not be unique. Its own methods take one point."""

    def least_cost(self, offers: Offers, schedule: Schedule) -> float:
        """Return the optimum of that LP."""

    def ranges(self, offers: Offers, schedule: Schedule) -> PriceRanges: ...


def check_number(name: str, value: object, least: float = -math.inf, role: str = "pricing") -> None:
    """Refuse a parameter that is not a finite number of at least `least`."""
    if isinstance(value, bool) or not isinstance(value, Real) or not math.isfinite(value) or value < least:
        wanted = f"a number of {least:g} or more" if math.isfinite(least) else "a finite number"
        raise InputError(f"The {role} parameter {name} must be {wanted}, not {value!r}.")


def check_switch(name: str, value: object) -> None:
    if value not in (True, False):
        raise InputError(f"The pricing parameter {name} must be true or false, not {value!r}.")
