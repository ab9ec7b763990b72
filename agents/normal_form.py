"""Every payoff of a small game, and all its pure equilibria."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from ..market.stack import Floats
from ..market.tolerances import MONEY_TOLERANCE
from ..mechanisms.recovery.base import payoff
from .stage import Profile, StageGame

LINES_PER_BATCH = 64


@dataclass(frozen=True, eq=False)
class NormalForm:
    """Profiles are numbered with the first menu changing fastest. A firm chooses from all its menus at once."""

    stage: StageGame
    payoffs: Floats  # profiles × players
    gap: float
    milp_clearings: int

    @cached_property
    def best_payoffs(self) -> Floats:
        """What each player would get in each profile by its best deviation."""
        best, stride = np.empty_like(self.payoffs), 1
        for column, player in enumerate(self.stage.players):
            strategies = math.prod(len(self.stage.menus[position]) for position in player.menus)
            own_axis = self.payoffs[:, column].reshape(-1, strategies, stride)
            best[:, column] = np.broadcast_to(own_axis.max(axis=1, keepdims=True), own_axis.shape).ravel()
            stride *= strategies
        return best

    @cached_property
    def gains(self) -> Floats:
        """Infinite in a profile that cannot clear, which is thus no equilibrium."""
        best, is_open = self.best_payoffs, np.isfinite(self.payoffs)
        gains = np.subtract(best, self.payoffs, out=np.full_like(best, np.inf), where=is_open)
        return np.where(is_open & (self.payoffs >= best - MONEY_TOLERANCE), 0.0, gains)

    def equilibria(self) -> list[Profile]:
        return [profile_at(self.stage, int(number)) for number in np.flatnonzero(~self.gains.any(axis=1))]

    def least_nash_gap(self) -> tuple[float, Profile]:
        nash_gaps = self.gains.sum(axis=1)
        return float(nash_gaps.min()), profile_at(self.stage, int(nash_gaps.argmin()))


def count_profiles(stage: StageGame) -> int:
    return math.prod(len(menu) for menu in stage.menus)


def profile_at(stage: StageGame, number: int) -> Profile:
    choices = []
    for menu in stage.menus:
        number, choice = divmod(number, len(menu))
        choices.append(choice)
    return tuple(choices)


def tabulate(stage: StageGame, advance: Callable[[], None] = lambda: None) -> NormalForm:
    """Clear every profile, in curves along the longest menu. `advance` is called once for each profile."""
    sizes = [len(menu) for menu in stage.menus]
    longest = int(np.argmax(sizes))
    menu, stride, profiles = stage.menus[longest], math.prod(sizes[:longest]), math.prod(sizes)
    owned = [stage.menus[player.menus[0]].owned for player in stage.players]
    units, first_of_player = [index for own in owned for index in own], np.cumsum([0, *map(len, owned[:-1])])
    payoffs, gap, milp_clearings = np.empty((profiles, len(owned))), 0.0, 0
    numbers = np.arange(profiles).reshape(-1, len(menu), stride).swapaxes(1, 2).reshape(-1, len(menu))
    for batch in np.array_split(numbers, math.ceil(len(numbers) / max(1, LINES_PER_BATCH // len(stage.outlook)))):
        curves = stage.curves([(longest, profile_at(stage, int(number))) for number in batch[:, 0]], units)
        by_unit = np.concatenate([curve.expected(partial(payoff, stage.recovery)) for curve in curves])
        payoffs[batch.ravel()] = np.add.reduceat(by_unit, first_of_player, axis=1)
        gap = max(gap, *(curve.gap for curve in curves))
        milp_clearings += sum(curve.milp_clearings for curve in curves)
        for _ in range(batch.size):
            advance()
    return NormalForm(stage, payoffs, gap, milp_clearings)
