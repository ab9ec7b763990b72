"""What units earn and spend over the horizon, before any recovery."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from ..market import costs
from ..market.case import Case
from ..market.offers import Offers
from ..market.schedule import Prices, Schedule
from ..market.stack import Floats, Stackable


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

    @property
    def market_profit(self) -> Floats:
        return self.revenue - self.variable_cost - self.fixed_cost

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
        )


def sold_mwh(case: Case, schedule: Schedule) -> Floats:
    """Return output less charging, by unit and period: what one more on the energy price is worth."""
    return case.period_h * (schedule.output_mw - schedule.charge_mw)


def offered_profits(case: Case, offers: Offers, schedule: Schedule, prices: Prices) -> Floats:
    """Return market revenue less offered cost, by unit and period, for one point or for a stack."""
    for_energy = prices.at_units(case) * sold_mwh(case, schedule)
    for_reserve = case.period_h * (prices.reserve_per_mwh[..., None, :] * schedule.reserve_mw).sum(axis=-3)
    return np.asarray(for_energy + for_reserve - costs.bids_by_period(case, offers, schedule))
