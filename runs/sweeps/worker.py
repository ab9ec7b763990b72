"""The worker's part of a sweep: a game in, a row out."""

import gc
import hashlib
import time
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from ...market.case import Case
from ...market.changes import with_changes
from ...market.errors import BidgameError
from ...mechanisms.outlook import Outlook
from ..games.play import play
from ..games.result import RunResult
from ..options.auction import adjusted_case, build_outlook
from ..options.game import GAME_OPTIONS, GameOptions
from ..options.ranges import CASE
from ..options.user_code import load_user_class, names_user_code
from .columns import FAILED, INTERVAL_ENDS, TRUTHFUL_PREFIX, Row
from .plan import PlannedGame

FULL_COLLECTION_EVERY_S = 3.0  # of CPU time; one takes about a tenth of a second

# The keys of a run's summary that a row leaves out. There, `engine` and `gap` are results and not options.
NOT_RESULTS = {*GAME_OPTIONS, "case", "options", "folder", "can_cycle", "engine_reason", "milp_clearings"}
NOT_RESULTS -= {"engine", "gap"}
# The options that an auction is built from. Others reach it only through the case.
AUCTION_OPTIONS = {CASE} | {
    name
    for name, declared in GAME_OPTIONS.items()
    if not declared.game_only and "recovery" not in (name, declared.parameter_of)
}


@dataclass(frozen=True)
class Assignment:
    """A game as a worker gets it: with the user's classes themselves, since it may not see their files."""

    case: str
    options: GameOptions
    auction_key: str

    @classmethod
    def of(cls, game: PlannedGame) -> "Assignment":
        loaded = {name: _loaded(value) for name, value in vars(game.options).items()}
        return cls(game.case, replace(game.options, **loaded), _described(game, AUCTION_OPTIONS))


class SweepWorker:
    """Keeps its latest auction, and so the curves that it remembers, for the next game that can use it."""

    def __init__(self, cases: Mapping[str, Case]) -> None:
        self._cases = cases
        self._outlook: Outlook | None = None
        self._built_for: tuple[str, Case] | None = None
        self._collected_at_s = 0.0

    def __call__(self, assignment: Assignment) -> Row:
        case = with_changes(self._cases[assignment.case], assignment.options.set)
        wanted = assignment.auction_key, adjusted_case(case, assignment.options)
        if wanted != self._built_for:
            self._outlook, self._built_for = build_outlook(case, assignment.options), wanted
        row = _row(play(case, assignment.options, self._outlook))
        self._collect_garbage()
        return row

    def _collect_garbage(self) -> None:
        """Free old games and auctions. They are reference cycles, and Python does not see how large they are."""
        if time.process_time() - self._collected_at_s < FULL_COLLECTION_EVERY_S:
            gc.collect(1)
        else:
            gc.collect()
            self._collected_at_s = time.process_time()


def playing_order(game: PlannedGame) -> tuple[str, int]:
    """Return a sorting key. Games with the same auction and opening can share curves, so they are played in a row."""
    return _described(game, AUCTION_OPTIONS | {"price_cap", "price_step"}), game.options.start


def failed_row(error: BaseException) -> Row:
    return {"ended": FAILED, "error": str(error) if isinstance(error, BidgameError) else repr(error)}


def _row(result: RunResult) -> Row:
    """Take every figure that a run reports, so that a new figure reaches sweeps without a change here."""
    row = {name: value for name, value in result.summary.items() if name not in NOT_RESULTS}
    if cycle := row.pop("cycle"):
        row |= {f"cycle_{name}": value for name, value in cycle.items()} | {"cycle_id": _cycle_id(result, cycle)}
    for name, interval in row.pop("intervals").items():
        row |= {name + suffix: end for suffix, end in zip(INTERVAL_ENDS, interval, strict=True)}
    truthful = row.pop("truthful_market")
    return row | {TRUTHFUL_PREFIX + name: value for name, value in truthful.items()}


def _cycle_id(result: RunResult, cycle: Mapping[str, int]) -> str:
    """Name a cycle by its offers. The name does not depend on the round at which the game entered the cycle."""
    offers = result.offers[result.offers["round"] >= cycle["first_round"]].drop(columns="round").select_dtypes("number")
    rounds = sorted(offers.to_numpy(float).reshape(cycle["period"], -1).tolist())
    return "c" + hashlib.sha256(repr(rounds).encode()).hexdigest()[:12]


def _described(game: PlannedGame, options: set[str]) -> str:
    return repr(sorted(item for item in game.key if item[0].partition(".")[0] in options))


def _loaded(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _loaded(one) for key, one in value.items()}
    return load_user_class(value) if isinstance(value, str) and names_user_code(value) else value
