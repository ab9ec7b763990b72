"""The app's games, and the one thread that plays them."""

import gc
import itertools
import math
import queue
import threading
import warnings
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import Future
from contextlib import contextmanager, suppress
from typing import Any, TypeVar

from ....market.errors import BidgameWarning, InputError, SolverLimitError
from .launch import Launch
from .live_game import LiveGame, message_of

MOST_GAMES, MOST_NOTICES = 24, 10
WAKE_S = 0.5  # on Windows, Ctrl-C cannot end a wait
Answer = TypeVar("Answer")


class Workbench:
    """Auctions and solvers take one caller at a time, so all their work is queued for the thread that calls `work`.

    A game in play queues one round at a time. Games therefore take turns, and a pause needs no more than a flag.
    """

    def __init__(self, launch: Launch) -> None:
        self.launch = launch
        self._games: dict[int, LiveGame] = {}
        self._numbers = itertools.count(1)
        self._jobs: queue.SimpleQueue[Callable[[], object]] = queue.SimpleQueue()
        self._pace = threading.Lock()
        self._notices: list[str] = []  # of the game that has the engine

    def open(self) -> None:
        """Play the first round of the opening game. Bad options and an infeasible case fail here, before the page."""
        with self._collecting_notices():
            live = self._add(self.launch.opening)
            try:
                live.step()
            except SolverLimitError as error:  # the limit can be raised on the page
                live.error = message_of(error)

    def work(self) -> None:
        """Do what the page asks for, until Ctrl-C."""
        with self._collecting_notices():
            while True:
                with suppress(queue.Empty):
                    self._jobs.get(timeout=WAKE_S)()

    def ask(self, job: Callable[[], Answer]) -> Answer:
        """Have the engine's thread do something between two rounds, and wait for it."""
        answer: Future[Answer] = Future()

        def answering() -> None:
            self._notices = []
            try:
                answer.set_result(job())
            except Exception as error:
                answer.set_exception(error)

        self._jobs.put(answering)
        return answer.result()

    def add(self, choices: Mapping[str, str]) -> LiveGame:
        return self.ask(lambda: self._add(choices))

    def _add(self, choices: Mapping[str, str]) -> LiveGame:
        if len(self._games) >= MOST_GAMES:
            raise InputError(f"The app keeps at most {MOST_GAMES} games. Remove one first.")
        live = LiveGame(0, self.launch.setting(choices), self._notices)
        live.number = next(self._numbers)  # only a game that could be made takes one
        self._games[live.number] = live
        return live

    @property
    def games(self) -> list[LiveGame]:
        return list(self._games.values())

    def game(self, number: int) -> LiveGame:
        if (live := self._games.get(number)) is None:
            raise InputError(f"There is no game {number}. It may have been removed in another tab.")
        return live

    def play(self, live: LiveGame, rounds: float = math.inf) -> None:
        with self._pace:
            live.last_wanted = len(live.contexts) + int(min(rounds, live.game.round_limit + 1))
            if not live.is_in_play:
                self._queue_a_round(live)

    def step(self, live: LiveGame) -> None:
        self.play(live, 1)

    def pause(self, live: LiveGame) -> None:
        """Stop a game once the round under way has ended."""
        self.play(live, 0)

    def end(self, live: LiveGame) -> None:
        self.ask(live.cut_short)
        self.play(live)

    def remove(self, live: LiveGame) -> None:
        self.pause(live)
        live.is_removed = True
        self._games.pop(live.number, None)
        self._jobs.put(gc.collect)  # a Mesa model is a cycle of references, and holds its engine

    def _queue_a_round(self, live: LiveGame) -> None:
        live.is_in_play = live.wants_a_round
        if live.is_in_play:
            self._jobs.put(lambda: self._play_a_round(live))

    def _play_a_round(self, live: LiveGame) -> None:
        self._notices = live.notices
        try:
            if live.wants_a_round:
                live.step()
        except Exception as error:
            live.error = message_of(error)
        with self._pace:
            self._queue_a_round(live)

    def state(self) -> list[dict[str, Any]]:
        stamp = self.launch.stamp()
        return [live.status() | {"edited": live.setting.stamp not in ((), stamp)} for live in self.games]

    @contextmanager
    def _collecting_notices(self) -> Iterator[None]:
        engine, show = threading.current_thread(), warnings.showwarning

        def collect(message: Warning | str, category: type[Warning], *where: Any, **more: Any) -> None:
            if not issubclass(category, BidgameWarning):
                show(message, category, *where, **more)
            elif threading.current_thread() is engine and str(message) not in self._notices:
                self._notices[MOST_NOTICES - 1 :] = [str(message)]

        with warnings.catch_warnings():
            warnings.simplefilter("always", BidgameWarning)
            warnings.showwarning = collect
            yield
