"""One opening of a search: where best responses lead from those offers."""

from dataclasses import dataclass, fields
from typing import Any, Self

import numpy as np

from ...agents.conduct import Conduct
from ...agents.game import Game
from ...agents.stage import Profile
from ...mechanisms.batches import ParallelMap
from ...mechanisms.outlook import Outlook
from ...mechanisms.recovery.base import Recovery
from ...mechanisms.settlement import Figures


@dataclass(frozen=True, kw_only=True)
class Opening:
    start: int  # the opening's number, as in --start
    rounds_played: int
    cycle: tuple[Profile, ...]  # rotated to begin at its least profile; empty if no cycle was reached
    figures: dict[str, float]  # with the Nash gap, as means over the cycle
    least_nash_gap: float
    least_profile: Profile
    gap: float
    milp_clearings: int

    @classmethod
    def from_log(cls, entry: dict[str, Any]) -> Self:
        cycle = tuple(map(tuple, entry["cycle"]))
        names = [*(figure.name for figure in fields(Figures)), "nash_gap"] if cycle else []
        logged = {"congestion_rent": 0.0} | entry["figures"]  # which older logs lack
        figures = {name: logged[name] for name in names}
        entry.update(cycle=cycle, figures=figures, least_profile=tuple(entry["least_profile"]))
        return cls(**entry)


@dataclass(frozen=True, eq=False)
class OpeningWorker:
    """Plays openings, in this process or in a worker. Their games share the auctions and their remembered curves."""

    outlook: Outlook
    recovery: Recovery
    conduct: Conduct
    rounds: int
    seed: int

    def game(self, start: int, parallel_map: ParallelMap = map) -> Game:
        return Game(
            self.outlook,
            self.recovery,
            self.conduct,
            rounds=self.rounds,
            start=start,
            seed=self.seed,
            parallel_map=parallel_map,
        )

    def __call__(self, start: int) -> Opening:
        game = self.game(start)
        game.run_model()
        cycle = game.counted_rounds() if game.cycle else []
        entry = min(range(len(cycle)), key=lambda step: cycle[step].profile, default=0)
        cycle = cycle[entry:] + cycle[:entry]
        rows = [vars(played.settlement.figures) | {"nash_gap": played.nash_gap} for played in cycle]
        nearest = min(reversed(game.history), key=lambda played: played.nash_gap)
        return Opening(
            start=start,
            rounds_played=game.rounds_played,
            cycle=tuple(played.profile for played in cycle),
            figures={name: float(np.mean([row[name] for row in rows])) for name in (rows[0] if rows else ())},
            least_nash_gap=nearest.nash_gap,
            least_profile=nearest.profile,
            gap=max(played.gap for played in game.history),
            milp_clearings=sum(played.milp_clearings for played in game.history),
        )
