"""One start of a search: where best responses lead from its opening offers."""

import json
from dataclasses import asdict, dataclass, fields
from pathlib import Path

import numpy as np

from ...agents.conduct import Conduct
from ...agents.game import BiddingGame
from ...agents.stage import Profile
from ...mechanisms.auction import Auction, Spread
from ...mechanisms.recovery.base import Recovery
from ...mechanisms.settlement import Figures
from ..folders.files import naming

STARTS = "starts.jsonl"


@dataclass(frozen=True, kw_only=True)
class Start:
    start: int
    rounds_played: int
    cycle: tuple[Profile, ...]  # from its least profile on, wherever it was entered; empty if none was reached
    figures: dict[str, float]  # with the Nash gap, as means over the cycle
    least_nash_gap: float
    least_profile: Profile
    gap: float
    milp_clearings: int


@dataclass(frozen=True, eq=False)
class Search:
    """Plays starts, in this process or in a worker. They share one auction, and so the curves that it remembers."""

    auction: Auction
    recovery: Recovery
    conduct: Conduct
    rounds: int
    seed: int

    def game(self, start: int, spread: Spread = map) -> BiddingGame:
        return BiddingGame(
            self.auction, self.recovery, self.conduct, rounds=self.rounds, start=start, seed=self.seed, spread=spread
        )

    def __call__(self, start: int) -> Start:
        game = self.game(start)
        game.run_model()
        cycle = game.counted_rounds() if game.cycle else []
        entry = min(range(len(cycle)), key=lambda step: cycle[step].profile, default=0)
        cycle = cycle[entry:] + cycle[:entry]
        rows = [vars(played.settlement.figures) | {"nash_gap": played.nash_gap} for played in cycle]
        nearest = min(reversed(game.history), key=lambda played: played.nash_gap)
        return Start(
            start=start,
            rounds_played=game.rounds_played,
            cycle=tuple(played.profile for played in cycle),
            figures={name: float(np.mean([row[name] for row in rows])) for name in (rows[0] if rows else ())},
            least_nash_gap=nearest.nash_gap,
            least_profile=nearest.profile,
            gap=max(played.gap for played in game.history),
            milp_clearings=sum(played.milp_clearings for played in game.history),
        )


def append_start(folder: Path, start: Start) -> None:
    # The line break comes first, so that a line cut short spoils no other.
    with naming(folder / STARTS), (folder / STARTS).open("a", encoding="utf-8") as file:
        file.write("\n" + json.dumps(asdict(start)))


def read_starts(folder: Path) -> dict[int, Start]:
    """Return the starts whose lines are whole. The others are played again."""
    starts, figures = {}, ["nash_gap", *(entry.name for entry in fields(Figures))]
    for line in (folder / STARTS).read_bytes().splitlines() if (folder / STARTS).exists() else []:
        try:
            entry = json.loads(line)
            entry["cycle"], entry["least_profile"] = tuple(map(tuple, entry["cycle"])), tuple(entry["least_profile"])
            if not entry["cycle"] or all(name in entry["figures"] for name in figures):
                starts[entry["start"]] = Start(**entry)
        except (ValueError, KeyError, TypeError):
            continue
    return starts
