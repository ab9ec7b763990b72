"""What a mitigation rule can ask of the market."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from ...market.errors import InputError
from ...market.offers import Offers
from ...market.stack import Floats
from ...market.tolerances import PRICE_DECIMALS, PRICE_TOLERANCE
from ..pricing.base import Pricer
from .clearings import Clearings


def with_prices_of(source: Offers, offers: Offers, where: ArrayLike) -> Offers:
    """Return `offers` with the energy prices of some units taken from `source`. The others stay, bit for bit."""
    chosen = np.asarray(where, bool)
    return replace(
        offers,
        price_per_mwh=np.where(chosen, source.price_per_mwh, offers.price_per_mwh),
        premium_per_mwh=np.where(chosen[..., None, None], source.premium_per_mwh, offers.premium_per_mwh),
    )


class Monitor:
    """It serves one stack of submitted offers, and takes stacks with the same points. A reference is a true cost."""

    def __init__(
        self, submitted: Offers, clearings: Clearings, pricer: Pricer, side_payments: Callable[[Offers], Floats]
    ) -> None:
        self.case = clearings.market.case
        self._submitted, self._clearings, self._pricer = submitted, clearings, pricer
        self._side_payments = side_payments

    @property
    def reference_per_mwh(self) -> Floats:
        """Units × steps × 1, to go with the `step_price_per_mwh` of offers."""
        return self.case.arrays.step_cost_per_mwh[..., None].copy()

    def limited(self, offers: Offers, markup_per_mwh: ArrayLike = 0.0, where: ArrayLike = True) -> Offers:
        """Return the offers with no energy price further than this above its reference.

        The markup broadcasts like step prices. `where` picks the units to limit, by unit or by point and unit.
        """
        reference, asked = self.reference_per_mwh, offers.step_price_per_mwh
        markup = np.asarray(markup_per_mwh, float)
        highest = np.where(markup == 0, reference, np.round(reference + markup, PRICE_DECIMALS))
        above = (asked > highest + PRICE_TOLERANCE) & np.asarray(where, bool)[..., None, None]
        return with_prices_of(offers.with_step_prices(np.where(above, highest, asked)), offers, above.any((-2, -1)))

    def at_reference(self, offers: Offers, where: ArrayLike = True) -> Offers:
        """Return the offers with all energy prices of these units at their references."""
        return with_prices_of(Offers.truthful(self.case), offers, where)

    def energy_prices(self, offers: Offers) -> Floats:
        """Clear and price the offers, and return the prices by point, bus and period."""
        prices = self._clearings.prices(self.checked(offers, "energy_prices needs"), self._pricer)
        return prices.at_buses(self.case).copy()

    def side_payments(self, offers: Offers) -> Floats:
        """Clear and settle the offers, and return the sum of all tickets and recovery payments at each point."""
        return self._side_payments(self.checked(offers, "side_payments needs"))

    def checked(self, offers: object, demand: str) -> Offers:
        """Return the offers if they can replace the submitted ones. An error's message begins with `demand`."""
        submitted = self._submitted
        if offers is submitted:
            return submitted
        if not isinstance(offers, Offers):
            raise InputError(f"{demand} offers, as monitor.limited makes them, not {type(offers).__name__}.")
        if not np.array_equal(offers.declarations, submitted.declarations):
            raise InputError(f"{demand} offers that declare the limits submitted. A rule can change only prices.")
        arrays = {}
        for field, given in vars(submitted).items():
            if given.dtype == object:
                continue
            arrays[field] = values = np.asarray(getattr(offers, field))
            by_period = [(*given.shape[:-1], periods) for periods in (1, self.case.periods)]
            if values.shape not in (by_period if field == "premium_per_mwh" else [given.shape]):
                raise InputError(f"{demand} offers whose {field} has the shape {given.shape}, not {values.shape}.")
            if values.dtype.kind not in "fiu" or not np.isfinite(values).all():
                raise InputError(f"{demand} offers whose {field} holds finite numbers.")
        offers = replace(submitted, **{field: values.astype(float) for field, values in arrays.items()})
        if (np.diff(offers.premium_per_mwh, axis=-2) < -PRICE_TOLERANCE).any():
            raise InputError(f"{demand} offers in which no step is cheaper than the one below it.")
        if (offers.fixed_cost_factor < 0).any() or (offers.reserve_markup_per_mwh < 0).any():
            raise InputError(f"{demand} offers with no fixed_cost_factor or reserve_markup_per_mwh below 0.")
        return offers
