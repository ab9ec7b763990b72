"""What a mix costs, and whether each of its technologies earns its annuity."""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from ..market.case import Case
from ..market.errors import InputError
from ..market.horizon import days_of
from ..market.stack import Floats
from ..mechanisms.pricing.base import Pricing
from ..mechanisms.recovery.base import Recovery, checked_payment
from .accounts import window_accounts
from .operation import Operation, Operator
from .prices import HorizonPrices, price
from .study import Mix, Study

MAKE_WHOLE_WINDOWS = ("day", "horizon")


@dataclass(frozen=True)
class Rules:
    """How units are paid. `make_whole` is the window over which the recovery mechanism nets gains and losses."""

    pricing: Pricing
    recovery: Recovery
    make_whole: str = "day"

    def __post_init__(self) -> None:
        if self.make_whole not in MAKE_WHOLE_WINDOWS:
            raise InputError(f"Units are made whole by day or over the horizon, not by {self.make_whole!r}.")

    def windows(self, case: Case) -> list[slice]:
        return days_of(case) if self.make_whole == "day" else [slice(0, case.periods)]


@dataclass(frozen=True, kw_only=True)
class Earnings:
    """A technology's year. Ratios are NaN where it has no units, or no annuity."""

    energy_mwh: float
    margin: float  # revenue and side payments less operating cost, of all its units
    recovery_ratio: float  # margin over annuity, of its worst unit
    mean_recovery_ratio: float
    worst_profit_share: float  # (margin − annuity) / (operating cost + annuity)
    best_profit_share: float
    last_profit_share: float  # of the unit that runs last


@dataclass(frozen=True, kw_only=True)
class Score:
    """Money and energy are for a year."""

    mix: Mix
    earnings: tuple[Earnings, ...]  # by technology
    total_cost: float  # annuities, operating cost, and the value of unserved demand
    annuities: float
    operating_cost: float
    start_cost: float  # with stops
    no_load_cost: float
    served_mwh: float
    unserved_mwh: float
    side_payments: float  # recovery payments and the pricing rule's tickets
    consumer_payment: float
    producer_surplus: float  # of thermal units, after annuities
    consumer_surplus: float  # the rest of the net benefit; NaN if load has no value
    losses: float  # of the units that do not earn their annuity
    gap: float

    def with_losses_paid(self) -> Self:
        """Return the score when consumers make up for what units fall short of their annuities."""
        return replace(
            self,
            consumer_payment=self.consumer_payment + self.losses,
            producer_surplus=self.producer_surplus + self.losses,
            consumer_surplus=self.consumer_surplus - self.losses,
        )


@dataclass(frozen=True, eq=False, kw_only=True)
class Settled:
    """An operation, priced and settled. Arrays are by unit, for a year."""

    operation: Operation
    prices: HorizonPrices
    energy_mwh: Floats
    margin: Floats
    cost: Floats  # of operating, with the tickets that the unit is charged
    score: Score


def settle_mix(operator: Operator, operation: Operation, rules: Rules) -> Settled:
    study, case, schedule = operator.study, operator.study.case, operation.schedule
    windows = rules.windows(case)
    prices = price(operator, operation, rules.pricing, windows)
    accounts = window_accounts(operation, prices, windows)
    payment = checked_payment(rules.recovery, accounts)

    def yearly(by_window: Floats) -> Floats:
        return np.asarray(study.weight * by_window.sum(axis=0))

    margin, running_cost = (
        yearly(accounts.market_profit + payment),
        yearly(accounts.variable_cost + accounts.fixed_cost),
    )
    cost = running_cost + yearly(np.maximum(-prices.ticket, 0))
    technology = operation.technology_of_unit
    profit = (margin - study.annuity[technology])[np.isin(technology, study.thermal)]
    no_load_cost = (
        study.weight * case.arrays.no_load_cost_per_period[technology] @ np.count_nonzero(schedule.on, axis=1)
    )
    energy_mwh = yearly(accounts.energy_mwh)
    score = Score(
        mix=operation.mix,
        earnings=earnings(operation, energy_mwh, margin, cost),
        total_cost=operation.total_cost,
        annuities=float(study.annuity @ operation.mix),
        operating_cost=float(running_cost.sum()),
        start_cost=float(yearly(accounts.fixed_cost).sum() - no_load_cost),
        no_load_cost=float(no_load_cost),
        served_mwh=float(energy_mwh.sum()),
        unserved_mwh=float(study.weight * case.period_h * schedule.unserved_mw.sum()),
        side_payments=float(yearly(payment + prices.ticket).sum()),
        consumer_payment=float(yearly(accounts.revenue + payment).sum()),
        producer_surplus=float(profit.sum()),
        consumer_surplus=_value_of_demand(study) - operation.total_cost - float(profit.sum()),
        losses=float(np.maximum(-profit, 0).sum()),
        gap=operation.dispatch.gap,
    )
    return Settled(operation=operation, prices=prices, energy_mwh=energy_mwh, margin=margin, cost=cost, score=score)


def earnings(operation: Operation, energy_mwh: Floats, margin: Floats, cost: Floats) -> tuple[Earnings, ...]:
    """Sum up the units' yearly figures by technology."""

    def of(technology: int, annuity: float) -> Earnings:
        own = operation.technology_of_unit == technology
        ratio = share = np.array([math.nan])
        if annuity and own.any():
            ratio, share = margin[own] / annuity, (margin[own] - annuity) / (cost[own] + annuity)
        return Earnings(
            energy_mwh=float(energy_mwh[own].sum()),
            margin=float(margin[own].sum()),
            recovery_ratio=float(ratio.min()),
            mean_recovery_ratio=float(ratio.mean()),
            worst_profit_share=float(share.min()),
            best_profit_share=float(share.max()),
            last_profit_share=float(share[-1]),
        )

    return tuple(of(*entry) for entry in enumerate(operation.study.annuity))


def _value_of_demand(study: Study) -> float:
    case = study.case
    if case.value_of_lost_load is None and any(case.demand_mw):
        return math.nan
    return float(study.weight * case.period_h * case.arrays.block_value_per_mwh @ case.arrays.block_mw.sum(axis=1))
