"""What one round's offers go to: a single auction, or one for each scenario, each with its chance."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, fields, is_dataclass, replace
from typing import Any, Self

import numpy as np

from ..market.case import Case
from ..market.clearing import Market
from ..market.errors import BidgameError
from ..market.faults import shown
from ..market.offers import Offers
from ..market.scenarios import scenario_case, shares_of
from ..market.stack import Floats
from .auction import Auction, Day
from .recovery.base import Recovery
from .settlement import Settlement, ratio, settle

FULL_MEMORIES = 8  # more auctions than this share the room for curves that so many would have


@dataclass(frozen=True, eq=False)
class Part:
    """One scenario's part in a round."""

    scenario: str | None
    share: float
    case: Case
    settlement: Settlement
    truthful: Day  # what it is compared with
    truthful_case: Case  # in a sequence, that may begin in another state


class Outlook:
    """`auction` is that of the first scenario of `whole`. The others have its rules, and are built on first use."""

    is_sequence = False
    number, rounds_per_lap = 1, 1  # of a sequence: which day this is, and after how many the scenarios begin again
    state: tuple[Any, ...] = ()  # what must repeat, besides the offers, for play to repeat

    def __init__(self, auction: Auction, whole: Case | None = None, name: str | None = None) -> None:
        self.first, self.whole = auction, whole or auction.case
        self.names: list[str | None] = [scenario.name for scenario in self.whole.scenarios] or [name]
        self.shares = shares_of(self.whole)
        self._auctions = {0: auction}

    def __reduce__(self) -> tuple[Any, ...]:
        return Outlook, (self.first, self.whole, self.names[0])

    def __len__(self) -> int:
        return len(self.names)

    def __getitem__(self, position: int) -> Auction:
        if position not in self._auctions:
            auction = self._auction_of(position)
            auction.memory.share = min(1.0, FULL_MEMORIES / len(self))
            self._auctions[position] = auction
        return self._auctions[position]

    def alone(self, position: int) -> "Outlook":
        """Return one scenario's own outlook. Unlike `self[position]`, its auction is not kept."""
        return Outlook(self._auction_of(position) if position else self.first, name=self.names[position])

    def _auction_of(self, position: int) -> Auction:
        with self.naming(position):
            return self.on(scenario_case(self.whole, self.whole.scenarios[position].name))

    def on(self, case: Case) -> Auction:
        """Return an auction with the same rules for another horizon."""
        return self.first.on(Market(case, self.first.market.options))

    def under(self, recovery: Recovery) -> Self:
        """Return the outlook whose auctions serve a mechanism."""
        if (first := self.first.under(recovery)) is self.first:
            return self
        own = object.__new__(type(self))
        auctions = {position: auction.under(recovery) for position, auction in self._auctions.items()}
        vars(own).update(vars(self), first=first, _auctions=auctions | {0: first})
        return own

    def periods(self, round_number: int, position: int) -> int:
        """Return the length of a scenario's horizon in a round."""
        return self.whole.scenarios[position].periods if self.whole.scenarios else self.whole.periods

    @property
    def lengths(self) -> set[int]:
        """The numbers of periods that the horizons of any round have."""
        return {self.periods(lap + 1, at) for lap in range(self.rounds_per_lap) for at in range(len(self))}

    @property
    def longest_periods(self) -> int:
        return max(self.lengths)

    def demand_mw(self, round_number: int) -> Floats:
        """Return the demand that bidders expect in a round."""
        each = [self[position].case.arrays.total_demand_mw for position in range(len(self))]
        return each[0] if len(each) == 1 else np.asarray(_mean(each, np.array(self.shares)))

    def truthful(self, position: int) -> Auction:
        """Return the auction whose truthful day is the base of a scenario's cost increase."""
        return self[position]

    def following(self, parts: Sequence[Part]) -> "Outlook":
        """Return the outlook of the round after the one that came to these parts."""
        return self

    def settled(self, position: int, recovery: Recovery, day: Day) -> Part:
        auction, truthful = self[position], self.truthful(position)
        with self.naming(position):
            settlement = settle(auction, recovery, day, truthful.truthful_cost)
        name, share = self.names[position], self.shares[position]
        return Part(name, share, auction.case, settlement, truthful.truthful_day, truthful.case)

    def truthful_parts(self, parts: Sequence[Part], recovery: Recovery) -> list[Part]:
        """Settle the truthful days that a round was compared with. Nothing clears again."""
        settled = []
        for position, part in enumerate(parts):
            auction = self.on(part.truthful_case) if self.is_sequence else self[position]
            settlement = settle(auction, recovery, part.truthful, part.settlement.truthful_cost)
            settled.append(replace(part, case=auction.case, settlement=settlement))
        return settled

    @contextmanager
    def naming(self, position: int) -> Iterator[None]:
        """Add the scenario's name to any error of the market or of a rule."""
        try:
            yield
        except BidgameError as error:
            name = self.names[position]
            if name is not None and not str(error).startswith(title := f"Scenario {shown(name)}: "):
                error.args = (f"{title}{error}",)
            raise


def outlook_of(auction: Auction | Outlook) -> Outlook:
    return auction if isinstance(auction, Outlook) else Outlook(auction)


def mean_settlement(parts: Sequence[Part]) -> Settlement:
    """Every amount is the weighted mean of the scenarios' own, and every ratio is a ratio of those means.

    So `on` is the chance that a unit is on. A period that only some scenarios have is the mean over those.
    """
    if len(parts) == 1:
        return parts[0].settlement
    shares = np.array([part.share for part in parts])
    mean: Settlement = _mean([part.settlement for part in parts], shares)
    each, schedules = [part.settlement.figures for part in parts], [part.settlement.day.schedule for part in parts]
    served_mwh = np.array([_served_mwh(part) for part in parts])
    truthful_cost = shares @ [part.settlement.truthful_cost for part in parts]

    def per_mwh(name: str) -> float:
        return ratio((shares * served_mwh) @ [getattr(figures, name) for figures in each], shares @ served_mwh)

    figures = replace(
        mean.figures,
        **{field.name: per_mwh(field.name) for field in fields(mean.figures) if field.name.endswith("_per_mwh")},
        cost_increase_pct=100 * ratio(mean.figures.true_cost - truthful_cost, truthful_cost),
        surplus_over_cost_pct=100 * ratio(mean.figures.producer_surplus, mean.figures.true_cost),
    )
    schedule = replace(
        mean.day.schedule,
        gap=np.array(max(schedule.gap for schedule in schedules)),
        solved_by_milp=np.array(any(schedule.solved_by_milp for schedule in schedules)),
    )
    return replace(mean, day=replace(mean.day, schedule=schedule), figures=figures)


def _served_mwh(part: Part) -> float:
    unserved_mw = part.settlement.day.schedule.unserved_mw
    return float(part.case.period_h * (part.case.arrays.total_demand_mw.sum() - unserved_mw.sum()))


def _mean(values: list[Any], shares: Any) -> Any:
    """Average records field by field. What is the same in all stays exactly as it is."""
    first = values[0]
    if isinstance(first, Offers):  # those that are the same all day have one period
        periods = max(offers.premium_per_mwh.shape[-1] for offers in values)
        values = [offers.over(periods) if offers.premium_per_mwh.shape[-1] == 1 else offers for offers in values]
    if is_dataclass(first) and not isinstance(first, type):
        return replace(first, **{f.name: _mean([getattr(v, f.name) for v in values], shares) for f in fields(first)})
    if isinstance(first, float):
        return float(shares @ values)
    if not isinstance(first, np.ndarray) or first.dtype == object:
        return first
    if len({value.shape for value in values}) == 1:
        stack = np.array(values)
        return np.where((stack == first).all(axis=0), first, np.tensordot(shares, stack, 1))
    total = np.zeros(np.max([value.shape for value in values], axis=0))
    weight = np.zeros_like(total)
    for value, share in zip(values, shares, strict=True):
        where = tuple(map(slice, value.shape))
        total[where] += share * value
        weight[where] += share
    return np.divide(total, weight, out=total, where=weight > 0)
