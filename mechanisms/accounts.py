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
        for_energy = np.einsum("...ut,...t->...u", sold_mw, prices.energy_per_mwh)
        for_reserve = np.einsum("...put,...pt->...u", schedule.reserve_mw[..., units, :], prices.reserve_per_mwh)
        energy_mwh = costs.energy_mwh(case, schedule, units)
        variable = costs.variable_cost(case, schedule, units)
        running, stopping = costs.fixed_costs(case, schedule, units)
        markup = offers.price_per_mwh[..., units] - case.arrays.cost_per_mwh[units]
        factor = offers.fixed_cost_factor[..., units].copy()  # a view would keep the whole stack alive
        return cls(
            energy_mwh=energy_mwh,
            revenue=case.period_h * (for_energy + for_reserve) + prices.ticket[..., units],
            variable_cost=variable,
            fixed_cost=running + stopping,
            bid=variable + costs.markup_cost(case, offers, schedule, units) + factor * running + stopping,
            markup_per_mwh=markup,
            fixed_cost_factor=factor,
        )
