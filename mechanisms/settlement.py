"""The settlement of a day: every unit's profit after recovery, and what it all means for the market."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

from ..market import costs
from ..market.case import Case
from ..market.stack import Floats
from ..market.tolerances import MONEY_TOLERANCE
from .auction import Auction, Day
from .pricing.base import pays_by_ticket
from .recovery.base import Recovery
from .rent import congestion_rents

# The figures by which the study compares mechanisms.
STUDY_FIGURES = (
    "producer_surplus",
    "total_uplift_per_mwh",
    "reserve_uplift_per_mwh",
    "cost_increase_pct",
    "surplus_over_cost_pct",
)
NETWORK_FIGURES = ("congestion_rent", "network_lost_opportunity")


@dataclass(frozen=True, kw_only=True)
class Figures:
    """The market's figures for one day. A ratio with a zero denominator is NaN, except that 0 / 0 is 0."""

    producer_surplus: float
    total_uplift_per_mwh: float
    reserve_uplift_per_mwh: float
    cost_increase_pct: float
    surplus_over_cost_pct: float
    consumer_payment: float
    true_cost: float  # with the value of unserved demand, so that shedding load never looks like a saving
    offered_cost: float
    congestion_rent: float = 0.0  # the part of the consumers' payment that no unit gets


def reported(case: Case, names: Iterable[str]) -> list[str]:
    """Return the names that a case's results show. Those of a network are zero without one, and are left out."""
    return [name for name in names if case.lines or name not in NETWORK_FIGURES]


@dataclass(frozen=True, eq=False)
class Settlement:
    day: Day
    recovery_payment: Floats  # by unit
    figures: Figures
    truthful_cost: float  # the base of the cost increase

    @property
    def profit(self) -> Floats:
        return self.day.accounts.market_profit + self.recovery_payment


def settle(auction: Auction, recovery: Recovery, day: Day, truthful_cost: float | None = None) -> Settlement:
    """Settle every unit, strategic or not."""
    case, accounts = auction.case, day.accounts
    truthful_cost = auction.truthful_cost if truthful_cost is None else truthful_cost
    payment = auction.recovery_payment(recovery, day)
    served_mw = case.network.served_mw(day.schedule.unserved_mw)
    served_mwh = case.period_h * served_mw.sum()
    energy_bill, reserve_bill = day.prices.consumer_bill(case, served_mw)
    uplift = reserve_bill + day.prices.ticket.sum() + payment.sum()
    unserved_value = costs.unserved_value(case, day.schedule)
    true_cost = float((accounts.variable_cost + accounts.fixed_cost).sum() + unserved_value)
    surplus = float((accounts.market_profit + payment).sum())
    has_prices = not pays_by_ticket(auction.pricing)
    figures = Figures(
        producer_surplus=surplus,
        total_uplift_per_mwh=ratio(uplift, served_mwh) if has_prices else math.nan,
        reserve_uplift_per_mwh=ratio(reserve_bill, served_mwh) if has_prices else math.nan,
        cost_increase_pct=100 * ratio(true_cost - truthful_cost, truthful_cost),
        surplus_over_cost_pct=100 * ratio(surplus, true_cost),
        consumer_payment=float(energy_bill + uplift),
        true_cost=true_cost,
        offered_cost=float(accounts.bid.sum() + unserved_value),
        congestion_rent=float(congestion_rents(case, day.schedule, day.prices).sum()) if case.lines else 0.0,
    )
    return Settlement(day, payment, figures, truthful_cost)


def ratio(money: float, base: float) -> float:
    """Divide by the size of the base, so that a rise stays a rise where costs are negative."""
    if abs(money) < MONEY_TOLERANCE:
        return 0.0
    return float(money / abs(base)) if base else math.nan
