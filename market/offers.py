"""What the units ask for, and the prices that they may choose from."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from .case import Case
from .errors import InputError
from .stack import Flags, Floats, Stackable
from .tolerances import PRICE_DECIMALS, PRICE_TOLERANCE

MAX_GRID_PRICES = 100_000


@dataclass(frozen=True, eq=False)
class Offers(Stackable):
    """One offer for each unit of a case, in its order."""

    price_per_mwh: Floats  # units: of the first step
    fixed_cost_factor: Floats  # units: declared over true start and no-load costs
    premium_per_mwh: Floats  # units × steps: how far each step's price is above the first's

    @classmethod
    def truthful(cls, case: Case) -> Self:
        return cls.at(case, case.arrays.cost_per_mwh)

    @classmethod
    def at(cls, case: Case, price_per_mwh: ArrayLike, fixed_cost_factor: ArrayLike = 1.0) -> Self:
        """Return offers with these first steps. The further steps carry the same markup, and the cap does not apply."""
        factor = np.full(len(case.units), fixed_cost_factor, float)
        return cls(np.array(price_per_mwh, float), factor, case.arrays.premium_per_mwh.copy())

    @classmethod
    def by_name(cls, case: Case, price_per_mwh: Mapping[str, float]) -> Self:
        """Return these offers, as `at` makes them, with every other unit offering its cost."""
        offers = cls.truthful(case)
        for name, price in price_per_mwh.items():
            if name not in case.unit_names:
                known = ", ".join(case.unit_names[:20]) + (", …" if len(case.units) > 20 else "")
                raise InputError(f"There is an offer for {name!r}, but no such unit. The units are {known}.")
            if not math.isfinite(price):
                raise InputError(f"The offer of {name!r} must be a finite number, not {price}.")
            offers.price_per_mwh[case.unit_names.index(name)] = price
        return offers

    @classmethod
    def marked_up(cls, case: Case, markup_per_mwh: Floats, fixed_cost_factor: Floats) -> Self:
        """Return a bidder's offers: each step at its cost plus its unit's markup, as far as the cap allows."""
        price, premium = _capped(case, slice(None), markup_per_mwh)
        return cls(price, fixed_cost_factor, premium)

    @property
    def step_price_per_mwh(self) -> Floats:
        """Units × steps."""
        return np.asarray(self.price_per_mwh[..., None] + self.premium_per_mwh)

    def key(self) -> bytes:
        """Return a value that is equal for equal offers."""
        return b"".join((values + 0.0).tobytes() for values in vars(self).values())  # adding zero turns −0.0 into 0.0

    def markup_per_mwh(self, case: Case) -> Floats:
        """Of the first step. The cap can leave the further ones less."""
        return np.asarray(self.price_per_mwh - case.arrays.cost_per_mwh)

    def nudged(self, case: Case) -> Self:
        """Return the offers as the clearing sees them, with ties broken."""
        return replace(self, price_per_mwh=self.price_per_mwh + case.arrays.nudge_per_mwh)

    def along(
        self, case: Case, units: Sequence[int], markups_per_mwh: Floats, fixed_cost_factor: float = 1.0
    ) -> "OfferLine":
        return OfferLine(case, self, list(units), markups_per_mwh, fixed_cost_factor)


class OfferLine:
    """Offers in which some units share each of a rising series of markups in turn, and the others stay put.

    The line bends where a step reaches the cap. Every price is thus concave in the markup, and so are the cost of any
    schedule and the least cost. Engines rely on that to clear only a few of the points.
    """

    def __init__(
        self, case: Case, others: Offers, units: list[int], markups_per_mwh: Floats, fixed_cost_factor: float
    ) -> None:
        self.markups_per_mwh = markups = np.array(markups_per_mwh, float)
        if not len(markups) or not (markups[1:] > markups[:-1]).all():
            raise ValueError("The markups of a line of offers must rise.")
        self.offers = stack = others.repeated(len(markups))
        stack.price_per_mwh[:, units], stack.premium_per_mwh[:, units] = _capped(case, units, markups[:, None])
        stack.fixed_cost_factor[:, units] = fixed_cost_factor
        self._room_per_mwh = np.full(others.premium_per_mwh.shape, -np.inf)  # the markup at which each step stops
        self._room_per_mwh[units] = (case.arrays.highest_offer_per_mwh - case.arrays.step_cost_per_mwh)[units]

    def __len__(self) -> int:
        return len(self.markups_per_mwh)

    def key(self) -> bytes:
        """Return a value that is equal for equal lines."""
        return self.offers[0].key() + self.markups_per_mwh.tobytes() + self._room_per_mwh.tobytes()

    @property
    def rise_per_mwh(self) -> Floats:
        """Points × units × steps: how far each price is above that of the first point."""
        first = self.markups_per_mwh[0]
        return np.asarray(np.clip(self._room_per_mwh - first, 0, self.markups_per_mwh[:, None, None] - first))

    @property
    def rising(self) -> Flags:
        """Points × units × steps: the steps whose price has followed the markup up to each point."""
        room, markups = self._room_per_mwh, self.markups_per_mwh
        return np.asarray((markups[:, None, None] <= room + PRICE_TOLERANCE) & (room > markups[0]))


def first_step_prices(case: Case, units: slice | list[int], markup_per_mwh: Floats) -> Floats:
    """Add a markup, up to the cap, so that equal prices are equal floats (0.1 + 0.2 and 0.3). 0 changes nothing."""
    cost_per_mwh = case.arrays.cost_per_mwh[units]
    price = np.where(markup_per_mwh == 0, cost_per_mwh, np.round(cost_per_mwh + markup_per_mwh, PRICE_DECIMALS))
    return np.asarray(np.minimum(price, case.arrays.highest_offer_per_mwh[units, 0]))


def _capped(case: Case, units: slice | list[int], markup_per_mwh: Floats) -> tuple[Floats, Floats]:
    """Return the prices of the first steps, and the premiums."""
    arrays, price = case.arrays, first_step_prices(case, units, markup_per_mwh)
    return price, np.minimum(arrays.premium_per_mwh[units], arrays.highest_offer_per_mwh[units] - price[..., None])


def markup_grid(case: Case, units: Sequence[int]) -> Floats:
    """Return the markups 0, 1 step, 2 steps, … that keep the cheapest step of these units within the cap."""
    if case.price_cap is None:
        raise InputError("A game needs a price cap: set price_cap in case.toml, or give --price-cap.")
    cheapest = case.units[min(units)]
    steps = max(0.0, (case.price_cap - cheapest.cost_per_mwh + PRICE_TOLERANCE) / case.price_step)
    if steps >= MAX_GRID_PRICES:
        raise InputError(
            f"A price cap of {case.price_cap:g} and a step of {case.price_step:g} give {cheapest.name!r} "
            f"{steps:,.0f} prices to choose from; the limit is {MAX_GRID_PRICES:,}. Raise the step or lower the cap."
        )
    return np.arange(math.floor(steps) + 1, dtype=float) * case.price_step
