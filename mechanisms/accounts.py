"""What units earn and spend over the horizon, before any recovery."""

from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from ..market import costs
from ..market.case import Case
from ..market.offers import Offers
from ..market.schedule import Prices, Schedule
from ..market.stack import Flags, Floats, Stackable
from ..market.tolerances import PRICE_TOLERANCE


@dataclass(frozen=True, eq=False, kw_only=True)
class Accounts(Stackable):
    """Arrays of one shape, with units on the last axis. A profit curve has its offers on the first."""

    energy_mwh: Floats
    revenue: Floats  # from energy, reserve and tickets, less the cost of charging
    variable_cost: Floats  # true
    fixed_cost: Floats  # true no-load, start and stop costs
    bid: Floats  # all costs, as offered
    markup_per_mwh: Floats  # offer less true cost, of the first step
    fixed_cost_factor: Floats  # declared over true start and no-load costs

    # The narrowest ε band that holds the offer. It is infinite below cost, or if anything but a price is untrue.
    least_epsilon: Floats = field(default_factory=lambda: np.array(np.nan))
    unit: NDArray[Any] = field(default_factory=lambda: np.array("", object))  # its name
    firm: NDArray[Any] = field(default_factory=lambda: np.array("", object))  # its own name, if it has none

    def __post_init__(self) -> None:
        """Fill in the last three, for accounts that are made by hand."""
        if np.ndim(self.least_epsilon) == 0 and np.isnan(self.least_epsilon):
            honest = np.less_equal(self.fixed_cost_factor, 1) & np.greater_equal(self.markup_per_mwh, -PRICE_TOLERANCE)
            object.__setattr__(self, "least_epsilon", np.where(honest, self.markup_per_mwh, np.inf))
        if np.shape(self.unit) != (shape := np.shape(self.revenue)) or np.shape(self.firm) != shape:
            for name in ("unit", "firm"):
                object.__setattr__(self, name, np.broadcast_to(getattr(self, name), shape))

    @property
    def market_profit(self) -> Floats:
        return self.revenue - self.variable_cost - self.fixed_cost

    def in_band(self, epsilon: float) -> Flags:
        """Return whether every markup is from 0 to ε, and all else is true."""
        return self.least_epsilon <= epsilon + PRICE_TOLERANCE

    @classmethod
    def of(
        cls, case: Case, offers: Offers, schedule: Schedule, prices: Prices, units: costs.UnitChoice = costs.ALL_UNITS
    ) -> Self:
        """Draw up the accounts of these units, for one point or for a stack."""
        sold_mw = schedule.output_mw[..., units, :] - schedule.charge_mw[..., units, :]
        for_energy = np.einsum("...ut,...ut->...u", sold_mw, prices.at_units(case)[..., units, :])
        for_reserve = np.einsum("...put,...pt->...u", schedule.reserve_mw[..., units, :], prices.reserve_per_mwh)
        variable, fixed, bid = costs.unit_costs(case, offers, schedule, units)
        return cls(
            energy_mwh=costs.energy_mwh(case, schedule, units),
            revenue=case.period_h * (for_energy + for_reserve) + prices.ticket[..., units],
            variable_cost=variable,
            fixed_cost=fixed,
            bid=bid,
            markup_per_mwh=offers.price_per_mwh[..., units] - case.arrays.cost_per_mwh[units],
            fixed_cost_factor=offers.fixed_cost_factor[..., units].copy(),  # a view would keep the whole stack alive
            least_epsilon=_least_epsilon(case, offers, units),
            unit=case.arrays.name[units],
            firm=case.arrays.owner[units],
        )


@dataclass(frozen=True, eq=False, kw_only=True)
class SettledAccounts(Accounts):
    """Totals, with a payment that took more than totals to work out."""

    recovery_payment: Floats


def _least_epsilon(case: Case, offers: Offers, units: costs.UnitChoice) -> Floats:
    markups = offers.markups_per_mwh(case, units)
    untrue = (offers.fixed_cost_factor[..., units] != 1) | offers.declarations[..., units].astype(bool)
    highest = np.maximum(markups.max(axis=(-2, -1)), offers.reserve_markup_per_mwh[..., units])
    return np.where(untrue | (markups.min(axis=(-2, -1)) < -PRICE_TOLERANCE), np.inf, highest)


def sold_mwh(case: Case, schedule: Schedule) -> Floats:
    """Return output less charging, by unit and period: what one more on the energy price is worth."""
    return case.period_h * (schedule.output_mw - schedule.charge_mw)


def revenue_by_period(case: Case, schedule: Schedule, prices: Prices) -> Floats:
    """Return market revenue, without tickets, by unit and period, for one point or for a stack."""
    for_energy = prices.at_units(case) * sold_mwh(case, schedule)
    for_reserve = case.period_h * (prices.reserve_per_mwh[..., None, :] * schedule.reserve_mw).sum(axis=-3)
    return np.asarray(for_energy + for_reserve)


def offered_profits(case: Case, offers: Offers, schedule: Schedule, prices: Prices) -> Floats:
    """Return that revenue less offered cost."""
    return revenue_by_period(case, schedule, prices) - costs.bids_by_period(case, offers, schedule)
