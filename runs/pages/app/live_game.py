"""A game that is watched while it is played."""

import copy
import time
import traceback
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from ....agents.game import Game
from ....agents.rounds import Round
from ....agents.stage import Profile
from ....market.errors import BidgameError, NoResultError
from ....mechanisms.outlook import Part, mean_settlement
from ....mechanisms.settlement import Settlement
from ...games.play import build_game
from ...games.result import RunResult
from ...games.summing_up import result_of
from ...games.truthful import REFUND, mean_of
from ...labels import outcome_label
from .command import title_of
from .launch import Setting

LONG_S = 2  # work that takes longer shows its progress


@dataclass(frozen=True, eq=False)
class Context:
    """What the app keeps of a round, besides the round itself."""

    faced: Mapping[str, Profile]  # by player that moved: the offers that it answered, with its own answer
    truthful_parts: Sequence[Part]  # the truthful market, in each scenario
    truthful: Settlement  # their weighted mean


class LiveGame:
    """A game of the app. Only the engine's thread calls `step`. Other threads read a `Snapshot`, and so never wait."""

    def __init__(self, number: int, setting: Setting, notices: list[str]) -> None:
        self.number, self.setting, self.notices = number, setting, notices
        self.title = title_of(setting)
        self.game = build_game(setting.case, setting.options, parallel_map=self._watched_map)
        self.contexts: list[Context] = []
        self.result: RunResult | None = None  # once it has ended
        self.error = ""
        self.last_wanted = 0  # the round after which play stops
        self.is_in_play = False  # whether a round is waiting for the engine, or has it
        self.is_removed = False
        self._batch = (0, 0, 0.0)  # of the work under way: the tasks that are done, all of them, and when it began

    @property
    def is_over(self) -> bool:
        return self.result is not None or bool(self.error)

    @property
    def wants_a_round(self) -> bool:
        return not self.is_over and len(self.contexts) < self.last_wanted

    def _watched_map(self, function: Callable[[Any], Any], tasks: list[Any]) -> list[Any]:
        """Do a round's tasks, which can take minutes. Record the progress, and stop if the game is removed."""
        answers: list[Any] = []
        began = time.monotonic()
        for task in tasks:
            if self.is_removed:
                raise NoResultError("The game was removed.")
            self._batch = (len(answers), len(tasks), began)
            answers.append(function(task))
        self._batch = (0, 0, 0.0)
        return answers

    def step(self) -> None:
        game = self.game
        game.step()
        if game.rounds_played > len(self.contexts):
            if self.contexts and not game.stage.outlook.is_sequence:
                parts, truthful = self.contexts[0].truthful_parts, self.contexts[0].truthful
            else:
                parts = game.stage.outlook.truthful_parts(game.history[-1].parts, REFUND)
                truthful = mean_settlement(parts)
            self.contexts.append(Context(game.faced, parts, truthful))
        if not game.running:
            self.result = result_of(game, self.setting.case, self.setting.options)

    def cut_short(self) -> None:
        """Make the next round the last. The result is then the same as that of `run` with this `--rounds`."""
        rounds = max(self.game.rounds_played, self.setting.options.burn_in or 0) + 1
        if not self.is_over:
            self.game.round_limit, self.setting = rounds, self.setting.with_rounds(rounds)
            self.title = title_of(self.setting)

    def status(self) -> dict[str, Any]:
        result, error, rounds = self.result, self.error, len(self.contexts)
        limit = self.game.round_limit
        if result:
            state, words = "finished", f"Ended: {outcome_label(result)}"
        elif error:
            state, words = "failed", f"Stopped after round {rounds:,}" if rounds else "Stopped before round 1"
        elif self.is_in_play:
            state = "playing" if self.last_wanted > rounds + 1 else "stepping"
            words = f"Playing round {rounds + 1:,}" + (f" of at most {limit:,}" if state == "playing" else "")
            done, tasks, began = self._batch
            if tasks and time.monotonic() - began > LONG_S:
                words += f" ({done:,} of {tasks:,} clearings and responses in this batch)"
        else:
            state, words = "paused", f"Paused after round {rounds:,}" if rounds else "Paused before round 1"
        known = {"number": self.number, "title": self.title, "choices": self.setting.choices}
        return known | {"state": state, "words": words, "rounds": rounds, "error": error, "notices": self.notices[:]}


class Snapshot:
    """The rounds that a game had played at one moment."""

    def __init__(self, live: LiveGame) -> None:
        self.live, self._final = live, live.result
        self.game: Game = copy.copy(live.game)  # copied first: if it has a cycle, all its rounds are stored
        self.contexts = live.contexts[:]
        self.game.history = live.game.history[: len(self.contexts)]
        self.rounds: Sequence[Round] = self.game.history
        self.case, self.currency = self.game.case, self.game.case.currency

    @property
    def is_final(self) -> bool:
        return self._final is not None

    @cached_property
    def result(self) -> RunResult:
        """The result so far. It is made from stored rounds alone, since the engine may be busy with the next."""
        if self._final:
            return self._final
        result = result_of(self.game, self.live.setting.case, self.live.setting.options, with_curves=False)
        counted = self.contexts[result.burn_in :] if self.game.stage.outlook.is_sequence else self.contexts[:1]
        return replace(result, truthful_market=mean_of(self.case, [context.truthful for context in counted]))


def message_of(error: Exception) -> str:
    """Return the message that `run` would print. An unexpected error also prints its traceback in the terminal."""
    if isinstance(error, MemoryError):
        return "Error: out of memory."
    if isinstance(error, BidgameError | OSError):
        return "\n".join([f"Error: {error}", *getattr(error, "__notes__", [])])
    traceback.print_exception(error)
    return f"Error: {type(error).__name__}: {error}. The terminal has the details."
