"""How market power moves the investment signal: chosen days of a mix are played as the bidding game."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..agents.game import Game
from ..market.case import Case
from ..market.clearing import Market, SolverOptions
from ..market.errors import InputError
from ..market.horizon import days_of
from ..market.stack import Floats
from ..mechanisms.auction import Auction
from ..mechanisms.pricing.base import Pricing
from ..mechanisms.settlement import Settlement, settle
from .fleet import fleet_during
from .operation import Operation
from .score import Earnings, Settled, earnings


@dataclass(frozen=True, eq=False, kw_only=True)
class PlayedDay:
    """What strategic offers add to the same day under truthful ones, as a mean over the rounds that count."""

    profit: Floats  # by unit
    running_cost: Floats  # by unit
    energy_mwh: Floats  # by unit
    true_cost: float
    consumer_payment: float
    ended: str
    rounds_played: int
    gap: float


@dataclass(frozen=True)
class DayPlayer:
    """What a worker runs. `new_game` sets up the bidders and the recovery mechanism."""

    options: SolverOptions
    pricing: Pricing
    new_game: Callable[[Auction], Game]

    def __call__(self, case: Case) -> PlayedDay:
        auction = Auction(Market(case, replace(self.options, clustered=True)), self.pricing)
        game = self.new_game(auction)
        game.run_model()
        truthful = _outcome(settle(auction, game.recovery, auction.truthful_day))
        counted = [_outcome(played.settlement) for played in game.counted_rounds()]
        return PlayedDay(
            **{name: np.mean([day[name] for day in counted], axis=0) - base for name, base in truthful.items()},
            ended=game.ended,
            rounds_played=game.rounds_played,
            gap=max(played.gap for played in game.history),
        )


def day_to_play(operation: Operation, day: int, bidder_share: float) -> Case:
    """Return a day of the fleet, from where the truthful year leaves it.

    The first `bidder_share` of the units of each strategic technology bid, as one firm. The others offer their cost.
    """
    study, mix = operation.study, operation.mix
    bidding: list[str | None] = []  # the firm of each unit
    for k, (unit, count) in enumerate(zip(study.case.units, mix, strict=True)):
        bidders = math.ceil(bidder_share * count - 1e-9) if unit.strategic and k in study.thermal else 0
        bidding += [unit.firm or unit.name] * bidders + [None] * (count - bidders)
    if not any(bidding):
        raise InputError(f"Nobody bids: the mix of {study.label(mix)} has no units of a strategic technology.")
    case = fleet_during(study.case, mix, operation.schedule, days_of(study.case)[day - 1])
    units = (replace(unit, strategic=bool(firm), firm=firm) for unit, firm in zip(case.units, bidding, strict=True))
    return replace(case, units=tuple(units))


def earnings_with(settled: Settled, days: Sequence[PlayedDay]) -> tuple[Earnings, ...]:
    """Return the year's earnings when these days are played, and all others stay truthful."""

    def added(name: str) -> Floats:
        return np.asarray(settled.operation.study.weight * np.sum([getattr(day, name) for day in days], axis=0))

    energy_mwh, cost = settled.energy_mwh + added("energy_mwh"), settled.cost + added("running_cost")
    return earnings(settled.operation, energy_mwh, settled.margin + added("profit"), cost)


def _outcome(settlement: Settlement) -> dict[str, Any]:
    accounts = settlement.day.accounts
    return {
        "profit": settlement.profit,
        "running_cost": accounts.variable_cost + accounts.fixed_cost,
        "energy_mwh": accounts.energy_mwh,
        "true_cost": settlement.figures.true_cost,
        "consumer_payment": settlement.figures.consumer_payment,
    }
