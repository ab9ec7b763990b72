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
    from .game import Game
    from .strategies.base import Strategy


class Generator(mesa.Agent):  # type: ignore[misc]
    """A strategic unit, or the units of a firm that share a markup. Its choice number 0 is the truthful one.

    A bidder with too many joint choices has one generator for each block and each lever.
    It follows its `strategy`, unless a subclass overrides `choose`. Its arrays are its own copies.
    """

    model: Game

    def __init__(
        self, model: Game, player: Player, position: int, strategy: Strategy, rng: np.random.Generator
    ) -> None:
        super().__init__(model)
        self.player = player
        self.position = position
        self.strategy = strategy
        self._rng = rng
        self._menu = menu = model.stage.menus[position]
        self._facing: Profile = (0,) * len(model.stage.menus)
        self.units = tuple(model.case.units[index] for index in menu.units)
        self.owned_units = tuple(model.case.units[index] for index in menu.owned)  # whose profits count
        bids_as_one = model.stage.menus[player.menus[0]].units == model.stage.menus[player.menus[-1]].units
        self.name = (player.name if bids_as_one else self.units[0].name) + (f" ({menu.part})" if menu.part else "")
        self.markups_per_mwh = menu.markups_per_mwh.copy()
        self.prices_per_mwh = menu.prices_per_mwh[:, 0].copy()  # of its cheapest unit
        self.fixed_cost_factors = menu.fixed_cost_factors.copy()
        self.blocks = tuple(range(block.start + 1, block.stop + 1) for block in menu.blocks)  # of hours, from 1
        self.block_markups_per_mwh = menu.block_markups_per_mwh.copy()  # choices × blocks
        self.lever_values = {column: values.copy() for column, values in menu.settings.items()}

    @property
    def rng(self) -> np.random.Generator:
        """A stream of its own, so that one generator's draws never shift another's."""
        return self._rng

    @property
    def memoryless(self) -> bool:
        """Whether its choice follows from the latest offers alone. A subclass with its own `choose` may set it."""
        return self._follows_strategy and bool(getattr(self.strategy, "memoryless", False))

    @property
    def informed(self) -> bool:
        """Whether it asks for payoffs in every round."""
        return self._follows_strategy and bool(getattr(self.strategy, "informed", False))

    @property
    def is_removed(self) -> bool:
        return self.position in self.model.stage.retired

    @property
    def rounds_played(self) -> int:
        return self.model.rounds_played

    @property
    def last_choice(self) -> int:
        return self.model.history[-1].profile[self.position]

    @property
    def last_wanted(self) -> int:
        """The choice that it made. That is `last_choice`, unless its declared limits were refused."""
        return self.model.history[-1].wanted[self.position]

    @property
    def last_offer(self) -> float:
        """The last offer per MWh of its cheapest unit, as a mean over its blocks."""
        if not self.blocks:
            return float(self.model.stage.offers(self.model.history[-1].profile).price_per_mwh[self._menu.units[0]])
        return float(self._menu.prices_per_mwh[self.last_choice, 0])

    @property
    def last_payoff(self) -> float:
        """What it maximises, as that came out in the last round."""
        settlement = self.model.history[-1].settlement
        earned = settlement.profit if is_anticipated(self.model.recovery) else settlement.day.accounts.market_profit
        return float(earned[self._menu.owned].sum())

    @property
    def last_energy_prices(self) -> Floats:
        return self.model.history[-1].settlement.day.prices.energy_per_mwh.copy()

    @property
    def last_bus_prices(self) -> Floats:
        """By bus and period. A case without lines is one bus."""
        played = self.model.history[-1]
        return played.settlement.day.prices.at_buses(played.parts[0].case).copy()

    @property
    def last_reserve_prices(self) -> Floats:
        """By product and period."""
        return self.model.history[-1].settlement.day.prices.reserve_per_mwh.copy()

    @property
    def last_output_mw(self) -> Floats:
        """Of `owned_units`, by unit and period."""
        return self.model.history[-1].settlement.day.schedule.output_mw[self._menu.owned]

    @property
    def coming_demand_mw(self) -> Floats:
        """By period of the next round. If the scenario is not known, it is the weighted mean."""
        return self.model.stage.outlook.demand_mw(self.rounds_played + 1).copy()

    @property
    def last_rival_offers(self) -> dict[str, float]:
        """By unit, as they were submitted."""
        if not self.model.conduct.disclose_offers:
            raise InputError(f"{self.name} may read its rivals' offers only with --disclose-offers.")
        offers = self.model.history[-1].settlement.day.submitted.price_per_mwh.tolist()
        names, owned = self.model.case.unit_names, set(self._menu.owned)
        return {name: offers[index] for index, name in enumerate(names) if index not in owned}

    def payoffs(self) -> Floats:
        """Return what each choice would pay against the others' latest offers; −∞ if the day could not clear."""
        return self.model.stage.payoffs([self.position], self._facing)[0].copy()

    def best_of(self, values: Floats) -> int:
        """Return the choice of the highest value. Of those within 0.001 of it, that is the one nearest the truth."""
        return self._menu.best(values)

    def best_response(self) -> int:
        return self.model.stage.response(self.player, self._facing).profile[self.position]

    def learn(self) -> None:
        """Called after each round, before anyone chooses."""
        if hasattr(self.strategy, "learn"):
            self._ask("learn")

    def choose(self) -> int:
        """Return the number of the next choice."""
        return self._ask("choose")  # type: ignore[no-any-return]

    def remove(self) -> None:
        """Stop playing. Its units stay in the market, and offer their true costs from the next round on."""
        super().remove()
        self.model.stage.retired.add(self.position)

    def review(self, played: Profile) -> None:
        self._facing = played
        self.learn()

    def answer(self, facing: Profile) -> int:
        if self.is_removed:
            return 0
        self._facing = facing
        chooser = self.strategy if self._follows_strategy else self
        return self.checked(self.choose(), f"{type(chooser).__name__}.choose must return")

    def checked(self, choice: Any, demand: str) -> int:
        """Return the choice if it is valid. Otherwise raise an error whose message begins with `demand`."""
        most = 0 if self.is_removed else len(self._menu) - 1
        if isinstance(choice, bool) or not isinstance(choice, int | np.integer) or not 0 <= choice <= most:
            raise InputError(
                f"{demand} the number of one of {self.name}'s choices, a whole number from 0 to {most}, not {choice!r}."
            )
        return int(choice)

    @property
    def _follows_strategy(self) -> bool:
        return getattr(self.choose, "__func__", None) is Generator.choose

    def _ask(self, method: str) -> Any:
        """Call the strategy, which may be a user's own."""
        try:
            return getattr(self.strategy, method)(self)
        except (BidgameError, OSError, MemoryError):
            raise
        except Exception as error:
            raise InputError(
                f"{type(self.strategy).__name__}.{method} failed for {self.name} after round {self.rounds_played} "
                f"with {type(error).__name__}: {error}"
            ) from error
