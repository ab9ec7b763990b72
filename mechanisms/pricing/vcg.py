"""Vickrey, Clarke and Groves: each owner gets its bid, plus what the least offered cost would rise by without it.

An owner's profit is then the true saving that it brings, so no offer pays it more than the truth.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...market import costs
from ...market.clearing import Market
from ...market.errors import InfeasibleError, InputError
from ...market.offers import Offers
from ...market.schedule import Prices, Schedule
from ...market.supply import owners
from .base import Pricer, Pricing, check_number, check_switch
from .pay_as_bid import bids_as_tickets


@dataclass(frozen=True)
class VcgPricing:
    value_of_lost_load: float | None = None  # in the market without an owner, in place of the case's
    by_firm: bool = True  # or else every unit is an owner
    pays_by_ticket = True

    def __post_init__(self) -> None:
        check_switch("by_firm", self.by_firm)
        if self.value_of_lost_load is not None:
            check_number("value_of_lost_load", self.value_of_lost_load, 0)

    def pricer(self, market: Market) -> Pricer:
        return VcgPricer(self, market, range(len(market.case.units)))

    def for_units(self, units: Sequence[int]) -> Pricing:
        """Return a rule that is right for these units alone. It saves a clearing for every other owner."""
        return _ForUnits(self, units)


@dataclass(frozen=True)
class _ForUnits:
    rule: VcgPricing
    units: Sequence[int]

    def pricer(self, market: Market) -> Pricer:
        return VcgPricer(self.rule, market, self.units)


class VcgPricer:
    def __init__(self, rule: VcgPricing, market: Market, units: Sequence[int]) -> None:
        self._case = market.case
        self._absences = [
            _Absence(market, name, owned, rule.value_of_lost_load)
            for name, owned in owners(market.case, by_firm=rule.by_firm).items()
            if set(owned) & set(units)
        ]

    def __call__(self, offers: Offers, schedules: Schedule) -> Prices:
        prices = bids_as_tickets(self._case, offers, schedules)
        least_cost = prices.ticket.sum(axis=-1) + costs.unserved_value(self._case, schedules)
        for absence in self._absences:
            saving = np.array([absence.least_cost(point) for point in offers]) - least_cost
            weight = costs.energy_mwh(self._case, schedules, absence.units)  # a firm's units share by output
            weight = np.where(weight.any(axis=-1, keepdims=True), weight, 1.0)
            prices.ticket[:, absence.units] += saving[:, None] * weight / weight.sum(axis=-1, keepdims=True)
        return prices


class _Absence:
    """The market without one owner."""

    def __init__(self, market: Market, owner: str, units: list[int], value_of_lost_load: float | None) -> None:
        self.units, self._owner = units, owner
        self._whole, self._options = market.case, market.options
        self._value = market.case.value_of_lost_load if value_of_lost_load is None else value_of_lost_load
        self._others = [index for index in range(len(market.case.units)) if index not in units]
        self._last: tuple[bytes, float] = b"", 0.0  # along the owner's own curve it never changes

    def least_cost(self, offers: Offers) -> float:
        others = offers[self._others]
        if (last := self._last)[0] != (key := b"+" + others.key()):
            self._last = last = key, self._clear(others)
        return last[1]

    def _clear(self, others: Offers) -> float:
        if not self._others:
            return self._value_of_all_demand()
        case = self._market.case
        others = replace(others, premium_per_mwh=others.premium_per_mwh[:, : case.arrays.step_cost_per_mwh.shape[1]])
        try:
            schedule = self._market.clear(others)
        except InfeasibleError as error:
            raise self._pivotal(str(error)) from error
        if schedule.gap > 0:
            raise InputError("vcg pays a difference of two least costs, so it needs exact clearings: no MIP gap.")
        return float(costs.offered_cost(case, others, schedule))

    @cached_property
    def _market(self) -> Market:
        whole = self._whole
        units = tuple(whole.units[index] for index in self._others)
        names = {unit.name for unit in units}
        products = tuple(
            replace(product, offers=tuple(offer for offer in product.offers if offer.unit in names))
            for product in whole.other_reserves
        )
        case = replace(whole, units=units, other_reserves=products, value_of_lost_load=self._value)
        return Market(case, self._options)

    def _value_of_all_demand(self) -> float:
        case = replace(self._whole, value_of_lost_load=self._value)
        if case.arrays.requirement_mw.any() or (self._value is None and any(case.demand_mw)):
            raise self._pivotal("It owns every unit.")
        return float(case.period_h * case.arrays.block_value_per_mwh @ case.arrays.block_mw.sum(axis=1))

    def _pivotal(self, reason: str) -> InputError:
        remedy = " Set value_of_lost_load in the case, or with --pricing-option." if self._value is None else ""
        return InputError(f"vcg cannot pay {self._owner!r}, as the market does not clear without it.{remedy} {reason}")
