"""One round as a game in normal form: what each choice would pay, and what a player gains by its best one."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from ..market.offers import Offers
from ..market.stack import Floats
from ..market.tolerances import MONEY_TOLERANCE
from ..mechanisms.auction import Auction, Curve
from ..mechanisms.batches import Batches, ParallelMap
from ..mechanisms.recovery.base import Recovery, payoff
from .players import Player, players_of

Profile = tuple[int, ...]  # a choice from each menu
OPEN = -1  # in a profile: the choice that a payoff curve runs over


@dataclass(frozen=True, eq=False)
class PayoffCurve:
    payoffs: Floats  # what the owner maximises, at each choice of one menu
    gap: float
    milp_clearings: int


@dataclass(frozen=True)
class Response:
    """A player's best answer to a profile."""

    profile: Profile  # with its own choices changed
    payoff: float  # before the change
    gain: float  # 0 if within the money tolerance


class StageGame:
    """It keeps the payoff curves of this round and the one before, so a response and a Nash gap share them."""

    def __init__(
        self,
        auction: Auction,
        recovery: Recovery,
        firms: str = "common",
        factors: Sequence[float] = (),
        parallel_map: ParallelMap = map,
    ) -> None:
        self.auction = auction
        self.recovery = recovery
        self.batches = Batches(auction, parallel_map)
        self.players, self.menus = players_of(auction.case, firms, factors)
        self.retired: set[int] = set()  # the menus from which nobody chooses any more
        self.used: dict[Profile, PayoffCurve] = {}
        self._earlier: dict[Profile, PayoffCurve] = {}

    def end_round(self) -> None:
        self._earlier, self.used = self.used, {}

    def change_recovery(self, recovery: Recovery) -> None:
        self.recovery, self._earlier, self.used = recovery, {}, {}

    @property
    def new_curves(self) -> dict[Profile, PayoffCurve]:
        return {key: curve for key, curve in self.used.items() if key not in self._earlier}

    def offers(self, profile: Profile) -> Offers:
        case = self.auction.case
        markup_per_mwh, factor = np.zeros(len(case.units)), np.ones(len(case.units))
        for menu, choice in zip(self.menus, profile, strict=True):
            markup_per_mwh[menu.units] = menu.markups_per_mwh[choice]
            factor[menu.units] = menu.fixed_cost_factors[choice]
        return Offers.marked_up(case, markup_per_mwh, factor)

    def curves(self, menus: Sequence[int], profile: Profile) -> list[list[Curve]]:
        """Return for each menu the accounts of the owner's units, in pieces. They clear as one batch."""
        offers, asked = self.offers(profile), [self.menus[position] for position in menus]
        tasks = [[(line, menu.owned) for line in menu.alternatives(offers)] for menu in asked]
        curves = iter(self.batches.curves([task for pieces in tasks for task in pieces]))
        return [[next(curves) for _ in pieces] for pieces in tasks]

    def payoffs(self, menus: Iterable[int], profile: Profile) -> list[Floats]:
        """Return for each menu its owner's payoff at each choice, while the rest of the profile stays."""
        keys = {position: changed(profile, position, OPEN) for position in menus}
        for key in keys.values():
            if known := self._earlier.get(key):
                self.used[key] = known
        if missing := [position for position, key in keys.items() if key not in self.used]:
            for position, curves in zip(missing, self.curves(missing, profile), strict=True):
                self.used[keys[position]] = PayoffCurve(
                    np.concatenate([payoff(self.recovery, curve.accounts).sum(axis=1) for curve in curves]),
                    max(curve.gap for curve in curves),
                    sum(curve.milp_clearings for curve in curves),
                )
        return [self.used[key].payoffs for key in keys.values()]

    def response(self, player: Player, profile: Profile) -> Response:
        """With one menu the answer is exact. With several, each unit in turn takes its best offer, until none gains."""
        first = player.menus[0]
        (payoffs,) = self.payoffs([first], profile)
        before = float(payoffs[profile[first]])
        movable = [position for position in player.menus if position not in self.retired]
        if movable == [first] == list(player.menus):
            return Response(changed(profile, first, lowest_best(payoffs)), before, shortfall(payoffs, profile[first]))
        gain, visited = 0.0, set()
        while profile not in visited:  # approximate curves could lead in a circle
            visited.add(profile)
            for position in movable:
                (payoffs,) = self.payoffs([position], profile)
                if step := shortfall(payoffs, profile[position]):
                    profile, gain = changed(profile, position, lowest_best(payoffs)), gain + step
        return Response(profile, before, gain)

    def responses(self, profile: Profile) -> tuple[Response, ...]:
        self.payoffs([player.menus[0] for player in self.players], profile)
        return tuple(self.response(player, profile) for player in self.players)


def changed(profile: Profile, position: int, choice: int) -> Profile:
    return (*profile[:position], choice, *profile[position + 1 :])


def lowest_best(payoffs: Floats) -> int:
    """Return the first choice whose payoff is within the money tolerance of the best."""
    return int(np.argmax(payoffs >= payoffs.max() - MONEY_TOLERANCE))


def shortfall(payoffs: Floats, choice: int) -> float:
    best = payoffs.max()
    return 0.0 if payoffs[choice] >= best - MONEY_TOLERANCE else float(best - payoffs[choice])
