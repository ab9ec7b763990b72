"""A market under its rules of mitigation, pricing and netting."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any, Self

import numpy as np

from ..market import costs
from ..market.case import Case
from ..market.clearing import Market, SolverOptions
from ..market.offers import OfferLine, Offers
from ..market.schedule import Prices, Schedule
from ..market.stack import Flags, Floats
from ..market.tolerances import PRICE_TOLERANCE
from .accounts import Accounts, SettledAccounts
from .curves import Curve, CurveMemory, CurveTask
from .ledger import Ledger
from .mitigation.base import Mitigation, NoMitigation, checked_mitigation
from .mitigation.clearings import Clearings
from .mitigation.monitor import Monitor
from .pricing.base import Pricer, Pricing, pays_by_ticket
from .pricing.fixed import FixedPricing
from .pricing.guard import checked_pricer
from .recovery.base import Recovery, is_detailed, netted_payment


@dataclass(frozen=True, eq=False)
class Day:
    """One auction, cleared and priced."""

    offers: Offers  # as they cleared
    schedule: Schedule
    prices: Prices
    accounts: Accounts
    before_mitigation: Offers | None = None  # if there is a rule of mitigation

    @property
    def submitted(self) -> Offers:
        return self.offers if self.before_mitigation is None else self.before_mitigation

    @property
    def is_mitigated(self) -> Flags:
        """By unit: whether any of its prices cleared at another value than it was submitted at."""
        before, after = self.submitted, self.offers
        return np.asarray(
            (np.abs(before.step_price_per_mwh - after.step_price_per_mwh) > PRICE_TOLERANCE).any(axis=(-2, -1))
            | (before.fixed_cost_factor != after.fixed_cost_factor)
            | (before.reserve_markup_per_mwh != after.reserve_markup_per_mwh)
        )


class Auction:
    """Games that share an auction share its curves, unless `under` gives their recovery mechanisms one each."""

    def __init__(
        self,
        market: Market,
        pricing: Pricing | None = None,
        mitigation: Mitigation | None = None,
        netting: str = "horizon",
    ) -> None:
        self.market = market
        self.case = market.case
        self.pricing = pricing or FixedPricing()
        self.pricer = checked_pricer(self.pricing, market)
        self.mitigation = None if isinstance(mitigation, NoMitigation) else mitigation
        self.netting = netting
        self._recovery: Recovery | None = None  # if its curves serve only one
        self._pricers: dict[tuple[int, ...], Pricer] = {}  # for rules that can price some units alone
        self.memory = CurveMemory()
        self._truthful = Offers.truthful(self.case)
        self._schedules: dict[bytes, Schedule] = {}  # the truthful one, and those of days that are yet to be held

    def __reduce__(self) -> tuple[Any, ...]:
        """Another process builds its own engines."""
        return _rebuilt, (self.case, self.market.options, self.pricing, self.mitigation, self.netting, self._recovery)

    def on(self, market: Market) -> "Auction":
        """Return an auction of another market under the same rules."""
        auction = Auction(market, self.pricing, self.mitigation, self.netting)
        return auction if self._recovery is None else auction.under(self._recovery)

    def under(self, recovery: Recovery) -> Self:
        """Return the auction that serves a mechanism.

        Some rules need more than each unit's totals. The returned auction then works out the recovery payments while it
        has the schedules, and its curves keep those payments.
        """
        wanted = recovery if is_detailed(recovery) or self._needs_recovery else None
        if wanted is self._recovery:
            return self
        own = object.__new__(type(self))  # `copy` would rebuild the market
        vars(own).update(vars(self))
        own._recovery, own.memory = wanted, CurveMemory(self.memory.share)
        return own

    @property
    def _needs_recovery(self) -> bool:
        weighs_payments = self.mitigation is not None and getattr(self.mitigation, "weighs_side_payments", True)
        return weighs_payments or self._netting != "horizon"

    @property
    def _netting(self) -> str:
        is_one_day = self.case.periods * self.case.period_minutes <= 24 * 60
        return "horizon" if self.netting == "day" and is_one_day else self.netting

    def recovery_payment(self, recovery: Recovery, day: Day, units: costs.UnitChoice = costs.ALL_UNITS) -> Floats:
        """Return the payments of the units whose accounts the day has. It may be a stack."""
        ledger = Ledger(self.market, day.offers, day.schedule, day.prices, units)
        return netted_payment(recovery, self._netting, day.accounts, ledger)

    def hold(self, offers: Offers) -> Day:
        if self.mitigation is not None:
            standing, clearings = self._mitigated(self.mitigation, offers.stacked())
            cleared = replace(clearings.schedules(standing)[0], gap=np.array(clearings.gap))
            prices = clearings.prices(standing, self.pricer)[0]
            return Day(standing[0], cleared, prices, Accounts.of(self.case, standing[0], cleared, prices), offers)
        if offers.key() == self._truthful.key():
            return self.truthful_day
        schedule = self._schedules.pop(offers.key(), None)
        return self.price(offers, self.market.clear(offers) if schedule is None else schedule)

    def recall(self, offers: Offers, schedule: Schedule) -> None:
        """Take a schedule that was found elsewhere in place of the next clearing of these offers."""
        if self.mitigation is None:  # or else it may be that of other offers
            self._schedules[offers.key()] = schedule

    def price(self, offers: Offers, schedule: Schedule) -> Day:
        """Price a day that has cleared already, as it would under any other rule."""
        prices = self.pricer(offers.stacked(), schedule.stacked())[0]
        return Day(offers, schedule, prices, Accounts.of(self.case, offers, schedule, prices))

    @cached_property
    def truthful_day(self) -> Day:
        return self.price(self._truthful, self._truthful_schedule)

    @cached_property
    def truthful_cost(self) -> float:
        """The true cost of the schedule that truthful offers bring about."""
        return float(costs.offered_cost(self.case, self._truthful, self._truthful_schedule))

    @property
    def _truthful_schedule(self) -> Schedule:
        if (key := self._truthful.key()) not in self._schedules:
            self._schedules[key] = self.market.truthful_schedule
        return self._schedules[key]

    def curve(self, line: OfferLine, units: Sequence[int]) -> Curve:
        """Clear and price a line, and draw up the accounts of `units`."""
        return self.curves([(line, units)])[0]

    def curves(self, tasks: Sequence[CurveTask]) -> list[Curve]:
        return self.memory.curves(tasks, partial(map, self.work_out))

    def needs_milp(self, offers: Offers) -> bool:
        """Whether `recall` could save `hold` a solver's time."""
        return self.market.choice.needs_solver and self.mitigation is None and offers.key() not in self._schedules

    def work_out(self, task: CurveTask) -> Curve:
        line, units = task
        pricer = self._pricer_for(tuple(units))
        if self.mitigation is None:
            offers, schedules = line.offers, self.market.clear_along(line)
            prices = pricer(offers, schedules)
            gap, milp_clearings = float(schedules.gap.max()), int(schedules.solved_by_milp.sum())
        else:
            offers, clearings = self._mitigated(self.mitigation, line.offers, line)
            schedules, prices = clearings.schedules(offers), clearings.prices(offers, pricer)
            gap, milp_clearings = clearings.gap, clearings.milp_clearings
        chosen = slice(units[0], units[0] + 1) if len(units) == 1 else list(units)  # a slice copies nothing
        accounts = Accounts.of(self.case, offers, schedules, prices, chosen)
        if self._recovery is not None or self._needs_recovery:
            payment = self.recovery_payment(self._own_recovery, Day(offers, schedules, prices, accounts), chosen)
            accounts = SettledAccounts(**vars(accounts), recovery_payment=payment)
        return Curve(accounts, gap, milp_clearings)

    @property
    def _own_recovery(self) -> Recovery:
        if self._recovery is None:
            raise RuntimeError("These rules need a recovery mechanism: ask for the auction `under` one.")
        return self._recovery

    def _pricer_for(self, units: tuple[int, ...]) -> Pricer:
        if not pays_by_ticket(self.pricing) or not hasattr(self.pricing, "for_units"):
            return self.pricer
        if units not in self._pricers:
            self._pricers[units] = checked_pricer(self.pricing.for_units(units), self.market)
        return self._pricers[units]

    def _mitigated(self, rule: Mitigation, offers: Offers, line: OfferLine | None = None) -> tuple[Offers, Clearings]:
        clearings = Clearings(self.market, line)
        monitor = Monitor(offers, clearings, self._watched_pricer, partial(self._side_payments, clearings))
        return checked_mitigation(rule, offers, monitor), clearings

    @cached_property
    def _watched_pricer(self) -> Pricer:
        """Where the market has no prices, a monitor watches the marginal ones."""
        return checked_pricer(FixedPricing(), self.market) if pays_by_ticket(self.pricing) else self.pricer

    def _side_payments(self, clearings: Clearings, offers: Offers) -> Floats:
        schedules, prices = clearings.schedules(offers), clearings.prices(offers, self.pricer)
        days = Day(offers, schedules, prices, Accounts.of(self.case, offers, schedules, prices))
        return np.asarray((prices.ticket + self.recovery_payment(self._own_recovery, days)).sum(axis=-1))


def _rebuilt(
    case: Case,
    options: SolverOptions,
    pricing: Pricing,
    mitigation: Mitigation,
    netting: str,
    recovery: Recovery | None,
) -> Auction:
    auction = Auction(Market(case, options), pricing, mitigation, netting)
    return auction if recovery is None else auction.under(recovery)
