"""What the units ask for, and the prices that they may choose from."""

import copy
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .case import Case
from .errors import InputError
from .stack import Flags, Floats, Stackable
from .tolerances import PRICE_DECIMALS, PRICE_TOLERANCE

MAX_GRID_PRICES = 100_000


@dataclass(frozen=True, eq=False)
class Offers(Stackable):
    """One offer for each unit of a case, in its order.

    Prices by period have a last axis of length 1 if they are the same all day, so that they broadcast.
    """

    price_per_mwh: Floats  # units: of the first step, as a mean over the periods
    fixed_cost_factor: Floats  # units: declared over true start and no-load costs
    premium_per_mwh: Floats  # units × steps × periods: how far each price is above `price_per_mwh`
    reserve_markup_per_mwh: Floats  # units: on every reserve product
    declarations: NDArray[Any]  # units: a tuple of `Declaration`s each, empty for the true limits

    @classmethod
    def truthful(cls, case: Case) -> Self:
        return cls.at(case, case.arrays.cost_per_mwh)

    @classmethod
    def at(cls, case: Case, price_per_mwh: ArrayLike, fixed_cost_factor: ArrayLike = 1.0) -> Self:
        """Return offers with these first steps. The further steps carry the same markup, and the cap does not apply."""
        units = len(case.units)
        declarations = np.empty(units, object)
        declarations.fill(())
        factor, premium = np.full(units, fixed_cost_factor, float), case.arrays.premium_per_mwh[..., None].copy()
        return cls(np.array(price_per_mwh, float), factor, premium, np.zeros(units), declarations)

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
    def marked_up(cls, case: Case, markup_per_mwh: Floats, fixed_cost_factor: ArrayLike = 1.0) -> Self:
        """Return each step at its cost plus a markup, up to the cap. Markups are by unit, or by unit and period."""
        offers = cls.at(case, case.arrays.cost_per_mwh, fixed_cost_factor)
        by_period = _flat_if_so(markup_per_mwh.reshape(len(case.units), -1))
        price, premium = _capped(case, slice(None), by_period.T)
        return offers._priced(price.T, np.moveaxis(premium, 0, -1))

    @classmethod
    def stack(cls, points: Sequence[Self]) -> Self:
        periods = max(point.premium_per_mwh.shape[-1] for point in points)
        return super().stack([point.over(periods) for point in points])

    def over(self, periods: int) -> Self:
        """Return these offers with their prices written out for each period."""
        if self.premium_per_mwh.shape[-1] == periods:
            return self
        return replace(self, premium_per_mwh=self.premium_per_mwh.repeat(periods, axis=-1))

    def with_step_prices(self, step_price_per_mwh: Floats) -> Self:
        """Return these offers with other energy prices, by unit, step and period."""
        prices = _flat_if_so(step_price_per_mwh)
        return self._priced(prices[..., 0, :], prices - prices[..., :1, :])

    def _priced(self, first_per_mwh: Floats, premium_per_mwh: Floats) -> Self:
        price, premium = _about_the_mean(first_per_mwh, premium_per_mwh)
        return replace(self, price_per_mwh=price, premium_per_mwh=premium)

    @property
    def step_price_per_mwh(self) -> Floats:
        """Units × steps × periods."""
        return np.asarray(self.price_per_mwh[..., None, None] + self.premium_per_mwh)

    @property
    def is_flat(self) -> bool:
        """Whether one price stands for every period."""
        return bool(self.premium_per_mwh.shape[-1] == 1)

    @property
    def declares(self) -> bool:
        """Whether the day clears as another case than the true one."""
        return bool(np.count_nonzero(self.reserve_markup_per_mwh) or np.count_nonzero(self.declarations))

    @property
    def declare_alike(self) -> bool:
        """Whether all points of a stack clear as the same case."""
        return all((values == values[:1]).all() for values in (self.reserve_markup_per_mwh, self.declarations))

    def undeclared(self) -> Self:
        """Return the offers without declared limits and reserve markups, which the declared case already has."""
        declarations = np.empty_like(self.declarations)
        declarations.fill(())
        return replace(self, reserve_markup_per_mwh=0 * self.reserve_markup_per_mwh, declarations=declarations)

    def key(self) -> bytes:
        """Return a value that is equal for equal offers."""
        numbers = (self.price_per_mwh, self.fixed_cost_factor, self.premium_per_mwh, self.reserve_markup_per_mwh)
        declared = repr(self.declarations.tolist()).encode() if any(self.declarations.flat) else b""
        return b"".join((values + 0.0).tobytes() for values in numbers) + declared  # adding zero turns −0.0 into 0.0

    def markup_per_mwh(self, case: Case) -> Floats:
        """Of the first step, as a mean over the periods. The cap can leave the further steps less."""
        return np.asarray(self.price_per_mwh - case.arrays.cost_per_mwh)

    def markups_per_mwh(self, case: Case, units: slice | list[int] = slice(None)) -> Floats:
        """Units × steps × periods."""
        prices = self.price_per_mwh[..., units, None, None] + self.premium_per_mwh[..., units, :, :]
        return np.asarray(prices - case.arrays.step_cost_per_mwh[units, :, None])

    def nudged(self, case: Case) -> Self:
        """Return the offers as the clearing sees them, with ties broken."""
        return replace(self, price_per_mwh=self.price_per_mwh + case.arrays.nudge_per_mwh)

    def along(
        self,
        case: Case,
        units: Sequence[int],
        markups_per_mwh: Floats,
        fixed_cost_factor: float | None = None,
        periods: Flags | None = None,
    ) -> "OfferLine":
        return OfferLine(case, self, list(units), markups_per_mwh, fixed_cost_factor, periods)


class OfferLine:
    """Offers in which some units share each of a rising series of markups in turn, and all else stays put.

    The markup applies in `periods`, by default all. The line bends where a step reaches the cap. Every price is thus
    concave in the markup, and so are the cost of any schedule and the least cost. Engines rely on that to clear only a
    few of the points.
    """

    def __init__(
        self,
        case: Case,
        others: Offers,
        units: list[int],
        markups_per_mwh: Floats,
        fixed_cost_factor: float | None = None,
        periods: Flags | None = None,
    ) -> None:
        self.markups_per_mwh = markups = np.array(markups_per_mwh, float)
        if not len(markups) or not (markups[1:] > markups[:-1]).all():
            raise ValueError("The markups of a line of offers must rise.")
        self.units, self.periods = units, np.ones(case.periods, bool) if periods is None else periods
        price, premium = _capped(case, units, markups[:, None])
        premium = premium[..., None]
        if not self.periods.all():
            kept = others.premium_per_mwh[units]
            first = np.where(self.periods, price[..., None], others.price_per_mwh[units, None] + kept[:, 0])
            price, premium = _about_the_mean(first, np.where(self.periods, premium, kept - kept[:, :1]))
            others = others.over(case.periods)
        self.offers = stack = others.repeated(len(markups))
        stack.price_per_mwh[:, units], stack.premium_per_mwh[:, units] = price, premium
        if fixed_cost_factor is not None:
            stack.fixed_cost_factor[:, units] = fixed_cost_factor
        self._room_per_mwh = np.full(case.arrays.premium_per_mwh.shape, -np.inf)  # the markup at which each step stops
        self._room_per_mwh[units] = (case.arrays.highest_offer_per_mwh - case.arrays.step_cost_per_mwh)[units]

    def __len__(self) -> int:
        return len(self.markups_per_mwh)

    def part(self, points: list[int], offers: Offers) -> Self:
        """Return the line through some of these points, in order. In `offers`, the other units may stand elsewhere."""
        line = copy.copy(self)
        line.offers, line.markups_per_mwh = offers, self.markups_per_mwh[points]
        return line

    def key(self) -> bytes:
        """Return a value that is equal for equal lines."""
        course = (self.markups_per_mwh, self._room_per_mwh, self.periods)
        return self.offers[0].key() + b"".join(values.tobytes() for values in course)

    @property
    def rise_per_mwh(self) -> Floats:
        """Points × units × steps: how far each price is above that of the first point, in `periods`."""
        first = self.markups_per_mwh[0]
        return np.asarray(np.clip(self._room_per_mwh - first, 0, self.markups_per_mwh[:, None, None] - first))

    @property
    def rising(self) -> Flags:
        """Points × units × steps: the steps whose price has followed the markup up to each point, in `periods`."""
        room, markups = self._room_per_mwh, self.markups_per_mwh
        return np.asarray((markups[:, None, None] <= room + PRICE_TOLERANCE) & (room > markups[0]))


def _flat_if_so(by_period: Floats) -> Floats:
    return by_period[..., :1] if (by_period == by_period[..., :1]).all() else by_period


def _about_the_mean(first_per_mwh: Floats, premium_per_mwh: Floats) -> tuple[Floats, Floats]:
    """Turn first steps by period, and premiums above them, into mean prices and premiums above those."""
    opening = first_per_mwh[..., :1]
    mean = opening + (first_per_mwh - opening).mean(axis=-1, keepdims=True)  # exact if the price never changes
    return mean[..., 0], premium_per_mwh + (first_per_mwh - mean)[..., None, :]


def first_step_prices(case: Case, units: slice | list[int], markup_per_mwh: Floats) -> Floats:
    """Add a markup, up to the cap, so that equal prices are equal floats (0.1 + 0.2 and 0.3). 0 changes nothing."""
    cost_per_mwh = case.arrays.cost_per_mwh[units]
    price = np.where(markup_per_mwh == 0, cost_per_mwh, np.round(cost_per_mwh + markup_per_mwh, PRICE_DECIMALS))
    return np.asarray(np.minimum(price, case.arrays.highest_offer_per_mwh[units, 0]))


def _capped(case: Case, units: slice | list[int], markup_per_mwh: Floats) -> tuple[Floats, Floats]:
    """Return the prices of the first steps, and the premiums."""
    arrays, price = case.arrays, first_step_prices(case, units, markup_per_mwh)
    return price, np.minimum(arrays.premium_per_mwh[units], arrays.highest_offer_per_mwh[units] - price[..., None])


def markup_grid(case: Case, units: Sequence[int], least_per_mwh: float = 0.0) -> Floats:
    """Return the markups 0, 1 step, 2 steps, … that keep the cheapest step of these units within the cap.

    Those below 0 follow, from the lowest that is not below `least_per_mwh`.
    """
    if case.price_cap is None:
        raise InputError("A game needs a price cap: set price_cap in case.toml, or give --price-cap.")
    cheapest = case.units[min(units)]
    steps = max(0.0, (case.price_cap - cheapest.cost_per_mwh + PRICE_TOLERANCE) / case.price_step)
    if steps >= MAX_GRID_PRICES:
        raise InputError(
            f"A price cap of {case.price_cap:g} and a step of {case.price_step:g} give {cheapest.name!r} "
            f"{steps:,.0f} prices to choose from; the limit is {MAX_GRID_PRICES:,}. Raise the step or lower the cap."
        )
    below = (PRICE_TOLERANCE - least_per_mwh) / case.price_step
    if steps + below >= MAX_GRID_PRICES:
        raise InputError(
            f"A least markup of {least_per_mwh:g} and a step of {case.price_step:g} give {cheapest.name!r} more than "
            f"{MAX_GRID_PRICES:,} prices to choose from. Raise either."
        )
    return np.append(np.arange(math.floor(steps) + 1.0), np.arange(-math.floor(below), 0)) * case.price_step
