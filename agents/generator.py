"""A generator as a Mesa agent, and all that its strategy may know."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import mesa
import numpy as np

from ..market.errors import BidgameError, InputError
from ..market.stack import Floats
from ..mechanisms.recovery.base import is_anticipated
from .players import Player
from .stage import Profile

if TYPE_CHECKING:
    from .game import BiddingGame
    from .strategies.base import Strategy


class Generator(mesa.Agent):  # type: ignore[misc]
    """A strategic unit, or the units of a firm that share a markup. Its choice number 0 is the truthful one."""

    model: BiddingGame

    def __init__(
        self, model: BiddingGame, player: Player, position: int, strategy: Strategy, rng: np.random.Generator
    ) -> None:
        super().__init__(model)
        self.player = player
        self.position = position
        self.strategy = strategy
        self._rng = rng
        self._menu = menu = model.stage.menus[position]
        self._facing: Profile = ()
        self.units = tuple(model.case.units[index] for index in menu.units)
        self.name = player.name if len(player.menus) == 1 else self.units[0].name
        self.markups_per_mwh = menu.markups_per_mwh.copy()
        self.prices_per_mwh = menu.prices_per_mwh[:, 0].copy()  # of its cheapest unit
        self.fixed_cost_factors = menu.fixed_cost_factors.copy()

    @property
    def rng(self) -> np.random.Generator:
        """A stream of its own, so that one generator's draws never shift another's."""
        return self._rng

    @property
    def rounds_played(self) -> int:
        return self.model.rounds_played

    @property
    def last_choice(self) -> int:
        return self.model.history[-1].profile[self.position]

    @property
    def last_payoff(self) -> float:
        """What it maximises, as that came out in the last round."""
        settlement = self.model.history[-1].settlement
        earned = settlement.profit if is_anticipated(self.model.recovery) else settlement.day.accounts.market_profit
        return float(earned[self._menu.owned].sum())

    @property
    def last_energy_prices(self) -> Floats:
        return self.model.history[-1].settlement.day.prices.energy_per_mwh.copy()

    def payoffs(self) -> Floats:
        """Return what each choice would pay against the others' latest offers."""
        return self.model.stage.payoffs([self.position], self._facing)[0].copy()

    def best_response(self) -> int:
        return self.model.stage.response(self.player, self._facing).profile[self.position]

    def learn(self, played: Profile) -> None:
        if hasattr(self.strategy, "learn"):
            self._ask("learn", played)

    def choose(self, facing: Profile) -> int:
        choice = self._ask("choose", facing)
        if isinstance(choice, bool) or not isinstance(choice, int | np.integer) or not 0 <= choice < len(self._menu):
            raise InputError(
                f"{type(self.strategy).__name__}.choose must return the number of one of {self.name}'s choices, "
                f"a whole number from 0 to {len(self._menu) - 1}, not {choice!r}."
            )
        return int(choice)

    def _ask(self, method: str, facing: Profile) -> Any:
        """Call the strategy, which may be a user's own."""
        self._facing = facing
        try:
            return getattr(self.strategy, method)(self)
        except (BidgameError, OSError, MemoryError):
            raise
        except Exception as error:
            raise InputError(
                f"{type(self.strategy).__name__}.{method} failed for {self.name} after round {self.rounds_played} "
                f"with {type(error).__name__}: {error}"
            ) from error
