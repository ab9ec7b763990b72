"""Entry and exit: units leave while they lose more than a band allows, and enter while they would make money."""

from dataclasses import dataclass
from typing import Literal

from .score import Score
from .study import Mix, changed
from .trials import Trials

SHARE_TOLERANCE = 1e-9

Ending = Literal["in-band", "stable", "loop"]


@dataclass(frozen=True)
class Adaptation:
    """It ends with every unit in the band, with no move left though some are outside it, or in a loop."""

    path: list[Score]  # the first mix, and each one that a unit's entry or exit made
    ended: Ending
    loop_from: int | None = None  # where on the path the last mix was before


def adapt(trials: Trials, rules: str, start: Mix, band: float = 0.0) -> Adaptation:
    """Each pass goes through the technologies from the cheapest to run: first all exits, and then entries in turn."""
    market = _Adapting(trials, rules, start, band + SHARE_TOLERANCE)
    passes: dict[Mix, int] = {}
    while not market.in_band():
        if (mix := market.path[-1].mix) in passes:
            moved = passes[mix] < len(market.path) - 1
            return Adaptation(market.path, "loop", passes[mix]) if moved else Adaptation(market.path, "stable")
        passes[mix] = len(market.path) - 1
        for technology in trials.study.thermal:
            while market.leave(technology):
                pass
        still_open = trials.study.thermal
        while still_open:
            still_open = [technology for technology in still_open if market.enter(technology)]
    return Adaptation(market.path, "in-band")


class _Adapting:
    def __init__(self, trials: Trials, rules: str, start: Mix, band: float) -> None:
        self._trials, self._study, self._rules, self._band = trials, trials.study, rules, band
        self.path = list(trials.scores([start], rules).values())
        if not self.path:
            trials.operator.operate(start)  # raises, with the reason

    def in_band(self) -> bool:
        built = [self.path[-1].earnings[k] for k in self._study.thermal if self.path[-1].mix[k]]
        return bool(built) and all(
            max(-each.worst_profit_share, each.best_profit_share) <= self._band for each in built
        )

    def leave(self, technology: int) -> bool:
        now = self.path[-1]
        if now.mix[technology] <= self._study.fewest[technology]:
            return False
        losing = now.earnings[technology].worst_profit_share < -self._band
        return self._move(self._try(technology, -1) if losing else None)

    def enter(self, technology: int) -> bool:
        has_room = self.path[-1].mix[technology] < self._study.most[technology]
        larger = self._try(technology, 1) if has_room else None
        if larger is None:
            return False
        own = larger.earnings[technology]
        return own.last_profit_share > SHARE_TOLERANCE and own.worst_profit_share > -self._band and self._move(larger)

    def _try(self, technology: int, units: int) -> Score | None:
        mix = changed(self.path[-1].mix, technology, units)
        return self._trials.scores([mix], self._rules).get(mix)

    def _move(self, score: Score | None) -> bool:
        if score is not None:
            self.path.append(score)
        return score is not None
