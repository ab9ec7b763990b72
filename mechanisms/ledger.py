"""Accounts period by period, and the stretches over which recovery nets them."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from ..market import costs
from ..market.clearing import Market
from ..market.errors import InputError
from ..market.offers import Offers
from ..market.schedule import Prices, Schedule
from ..market.stack import Flags, Floats, Ints
from ..market.tolerances import MONEY_TOLERANCE
from .accounts import Accounts, revenue_by_period
from .best_profit import best_profits

NETTED = ("energy_mwh", "revenue", "variable_cost", "fixed_cost", "bid")


@dataclass(frozen=True, eq=False)
class Ledger:
    """The money of some units by period, for one point or a stack. Each array is worked out when it is first read."""

    market: Market
    offers: Offers
    schedule: Schedule
    prices: Prices
    units: costs.UnitChoice

    @cached_property
    def on(self) -> Flags:
        return self.schedule.on[..., self.units, :]

    @cached_property
    def was_on(self) -> Flags:
        return costs.was_on(self.market.case, self.schedule)[..., self.units, :]

    @cached_property
    def energy_mwh(self) -> Floats:
        return self.market.case.period_h * self.schedule.output_mw[..., self.units, :]

    @cached_property
    def revenue(self) -> Floats:
        """A ticket covers the horizon, so it is shared among the periods by their losses as offered."""
        earned = revenue_by_period(self.market.case, self.schedule, self.prices)[..., self.units, :]
        ticket, owed = self.prices.ticket[..., self.units, None], self.bid - earned
        if not ticket.any():
            return earned
        weight = np.maximum(owed, 0)
        weight = np.where(weight.any(axis=-1, keepdims=True), weight, 1.0)
        pays_the_bid = (ticket != 0) & (np.abs(ticket - owed.sum(axis=-1, keepdims=True)) < MONEY_TOLERANCE)
        return earned + np.where(pays_the_bid, owed, ticket * weight / weight.sum(axis=-1, keepdims=True))

    @cached_property
    def variable_cost(self) -> Floats:
        return self.bid_at(Offers.truthful(self.market.case)) - self.fixed_cost

    @cached_property
    def fixed_cost(self) -> Floats:
        case = self.market.case
        return self._with_early_stops(costs.offered_fixed_costs(case, Offers.truthful(case), self.schedule))

    @cached_property
    def bid(self) -> Floats:
        return self.bid_at(self.offers)

    def bid_at(self, offers: Offers) -> Floats:
        return self._with_early_stops(costs.bids_by_period(self.market.case, offers, self.schedule))

    def _with_early_stops(self, money: Floats) -> Floats:
        """Move the cost of each stop from the first period off to the last one on."""
        own = money[..., self.units, :].copy()
        stops = (self.market.case.arrays.stop_cost[self.units, None] * (self.on < self.was_on))[..., 1:]
        own[..., 1:] -= stops
        own[..., :-1] += stops
        return own


def _day_numbers(ledger: Ledger) -> Ints:
    case = ledger.market.case
    return (np.arange(case.periods) * case.period_minutes // (24 * 60)).astype(np.int64)


# The number of the stretch that each period is in. What a unit earns or spends while off goes with the run before.
NETTINGS: dict[str, Callable[[Ledger], Ints]] = {
    "day": _day_numbers,
    "run": lambda ledger: np.cumsum(ledger.on > ledger.was_on, axis=-1),
    "period": lambda ledger: np.arange(ledger.market.case.periods),
}


class Stretches:
    """Sums a ledger's arrays by stretch. The sums have the stretches on a new first axis."""

    def __init__(self, ledger: Ledger, netting: str) -> None:
        self._number = np.broadcast_to(NETTINGS[netting](ledger), ledger.on.shape)
        self.shape = (int(self._number.max()) + 1, *ledger.on.shape[:-1])
        accounts = np.arange(ledger.on[..., 0].size).reshape(*self.shape[1:], 1)
        self._cell = (self._number * accounts.size + accounts).ravel()
        self.real = np.ones(self.shape, bool)  # units differ in their number of runs
        if netting == "run":
            self.real = self.total(ledger.on | (ledger.revenue != 0) | (ledger.bid != 0)) > 0

    def total(self, by_period: Any) -> Floats:
        return np.bincount(self._cell, by_period.ravel(), int(np.prod(self.shape))).astype(float).reshape(self.shape)

    def within(self, by_period: Any) -> Any:
        """Return a copy for each stretch, with zeros outside it."""
        return by_period * np.equal.outer(np.arange(self.shape[0]), self._number)

    def accounts(self, whole: Accounts, ledger: Ledger) -> Accounts:
        repeated = {name: np.broadcast_to(values, self.shape) for name, values in vars(whole).items()}
        return Accounts(**repeated | {name: self.total(getattr(ledger, name)) for name in NETTED})


def _by_period(name: str) -> Any:
    def read(accounts: "DetailedAccounts") -> Any:
        values = getattr(accounts.ledger, name)
        return accounts.stretches.within(values) if accounts.stretches else values.copy()

    return property(read)


@dataclass(frozen=True, eq=False, kw_only=True)
class DetailedAccounts(Accounts):
    """What a mechanism gets if it sets `detailed`. An array by period has the periods on a further, last axis."""

    ledger: Ledger
    stretches: Stretches | None  # None: the horizon

    on_by_period = _by_period("on")
    energy_mwh_by_period = _by_period("energy_mwh")
    revenue_by_period = _by_period("revenue")
    variable_cost_by_period = _by_period("variable_cost")
    fixed_cost_by_period = _by_period("fixed_cost")
    bid_by_period = _by_period("bid")

    def read_only(self) -> Self:
        """It is made from read-only totals, and hands out copies of the rest."""
        return self

    def bid_within(self, markup_per_mwh: float) -> Floats:
        """Return the bid with each markup counted up to this, and fixed costs up to the true ones."""
        ledger, case = self.ledger, self.ledger.market.case
        offers = ledger.offers
        highest_per_mwh = case.arrays.step_cost_per_mwh[..., None] + markup_per_mwh
        counted = replace(
            offers.with_step_prices(np.minimum(offers.step_price_per_mwh, highest_per_mwh)),
            fixed_cost_factor=np.minimum(offers.fixed_cost_factor, 1.0),
            reserve_markup_per_mwh=np.minimum(offers.reserve_markup_per_mwh, markup_per_mwh),
        )
        if self.stretches:
            return self.stretches.total(ledger.bid_at(counted))
        return costs.unit_costs(case, counted, ledger.schedule, ledger.units)[2]

    @property
    def best_profit(self) -> Floats:
        """The most that the unit could have made at these prices, as offered, had it chosen its own schedule."""
        if self.stretches:
            raise InputError("A unit's lost opportunity is that of its whole schedule, so it needs --netting horizon.")
        ledger = self.ledger
        return best_profits(ledger.market.unextended, ledger.offers, ledger.prices, ledger.units)
