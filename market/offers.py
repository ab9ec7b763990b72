"""What the units ask for, and the prices that they may choose from."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from .case import Case
from .errors import InputError
from .stack import Floats, Stackable
from .tolerances import PRICE_DECIMALS, PRICE_TOLERANCE

MAX_GRID_PRICES = 100_000


@dataclass(frozen=True, eq=False)
class Offers(Stackable):
    """One offer for each unit of a case, in its order."""

    price_per_mwh: Floats  # of the first step; the further steps carry the same markup
    fixed_cost_factor: Floats  # declared over true start and no-load costs

    @classmethod
    def truthful(cls, case: Case) -> Self:
        return cls(case.arrays.cost_per_mwh.copy(), np.ones(len(case.units)))

    @classmethod
    def by_name(cls, case: Case, price_per_mwh: Mapping[str, float]) -> Self:
        """Return these offers, with every other unit offering its cost."""
        offers = cls.truthful(case)
        for name, price in price_per_mwh.items():
            if name not in case.unit_names:
                known = ", ".join(case.unit_names[:20]) + (", …" if len(case.units) > 20 else "")
                raise InputError(f"There is an offer for {name!r}, but no such unit. The units are {known}.")
            if not math.isfinite(price):
                raise InputError(f"The offer of {name!r} must be a finite number, not {price}.")
            offers.price_per_mwh[case.unit_names.index(name)] = price
        return offers

    def key(self) -> bytes:
        """Return a value that is equal for equal offers."""
        # Adding zero turns −0.0 into 0.0.
        return (self.price_per_mwh + 0.0).tobytes() + self.fixed_cost_factor.tobytes()

    def markup_per_mwh(self, case: Case) -> Floats:
        return np.asarray(self.price_per_mwh - case.arrays.cost_per_mwh)

    def along(self, case: Case, units: Sequence[int], markups_per_mwh: Floats, fixed_cost_factor: float = 1.0) -> Self:
        """Return a stack in which `units` share each of these rising markups in turn, and the others stay put."""
        columns = list(units)
        price = self.price_per_mwh[None].repeat(len(markups_per_mwh), axis=0)
        factor = self.fixed_cost_factor[None].repeat(len(markups_per_mwh), axis=0)
        price[:, columns] = marked_up(case.arrays.cost_per_mwh[columns], markups_per_mwh[:, None])
        factor[:, columns] = fixed_cost_factor
        return type(self)(price, factor)


def marked_up(cost_per_mwh: Floats, markup_per_mwh: Floats) -> Floats:
    """Add a markup so that equal prices are equal floats (0.1 + 0.2 and 0.3). A markup of 0 changes nothing."""
    return np.where(markup_per_mwh == 0, cost_per_mwh, np.round(cost_per_mwh + markup_per_mwh, PRICE_DECIMALS))


def markup_grid(case: Case, units: Sequence[int]) -> Floats:
    """Return the markups 0, 1 step, 2 steps, … that keep the top step of all these units within the price cap."""
    if case.price_cap is None:
        raise InputError("A game needs a price cap: set price_cap in case.toml, or give --price-cap.")
    room_per_mwh = case.price_cap - max(case.units[unit].top_cost_per_mwh for unit in units)
    steps = max(0.0, (room_per_mwh + PRICE_TOLERANCE) / case.price_step)
    if steps >= MAX_GRID_PRICES:
        raise InputError(
            f"A price cap of {case.price_cap:g} and a step of {case.price_step:g} give {case.units[units[0]].name!r} "
            f"{steps:,.0f} prices to choose from; the limit is {MAX_GRID_PRICES:,}. Raise the step or lower the cap."
        )
    return np.arange(math.floor(steps) + 1, dtype=float) * case.price_step
