"""The game as a Mesa user meets it: made from a case and the options of `run`."""

from typing import Unpack

import numpy as np

from ...agents.game import Game
from ...market.errors import InputError
from ..calls import CaseSource, read_call
from ..options.game import GAME_OPTIONS
from ..options.keywords import GameKeywords
from ..options.signatures import showing_keywords
from .play import game_settings, refuse_endless
from .result import RunResult
from .summing_up import result_of


class BiddingGame(Game):
    """The game of `run` as a Mesa model. One step is one round, and `result()` sums up the rounds so far.

    A subclass may set `generator_class`, add agents of its own, remove generators, and assign another `recovery`.
    """

    @showing_keywords(but="seed")  # `batch_run` would overwrite a parameter of that name
    def __init__(
        self, case: CaseSource, *, rng: int | np.random.Generator | None = None, **options: Unpack[GameKeywords]
    ) -> None:
        """`rng` is Mesa's name for `seed`. If it is a NumPy generator, the seed is drawn from it."""
        if rng is not None:
            if options.get("seed") is not None:
                raise InputError("Give either rng or seed, not both.")
            options["seed"] = int(rng.integers(2**53)) if isinstance(rng, np.random.Generator) else rng
        self._case_as_given, self.options = read_call(case, options, GAME_OPTIONS)
        super().__init__(**game_settings(self._case_as_given, self.options))
        refuse_endless(self)

    def result(self) -> RunResult:
        """Return what `run` would, had the game ended here. Its `options` are those that the game began with."""
        if not self.history:
            raise InputError("No round has been played yet. Call step() or run_model() first.")
        return result_of(self, self._case_as_given, self.options)
