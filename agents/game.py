"""The repeated auction as a Mesa model. One step is one round."""

from collections import deque
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, fields
from operator import attrgetter

import mesa
import numpy as np

from ..market.errors import InputError
from ..market.offers import Offers
from ..mechanisms.auction import Auction, Curve
from ..mechanisms.recovery.base import Recovery
from ..mechanisms.settlement import Figures, Settlement, settle
from .cycles import Cycle
from .generator import Generator
from .strategies.best_response import BestResponse


@dataclass(frozen=True, eq=False)
class Round:
    number: int  # from 1
    settlement: Settlement
    gap: float  # the largest of the round's own clearing and those behind its offers
    milp_clearings: int


class BiddingGame(mesa.Model):  # type: ignore[misc]
    """Generators answer each other's offers until these repeat, or the round limit is reached.

    Round 1 has the `opening` offers, truthful by default. `datacollector` holds the figures and offers of every round.
    """

    def __init__(
        self,
        auction: Auction,
        recovery: Recovery,
        *,
        rounds: int = 1000,
        opening: Offers | None = None,
        start: int = 0,
        seed: int = 0,
    ) -> None:
        if rounds < 1:
            raise InputError(f"A game needs at least 1 round, not {rounds}.")
        super().__init__(rng=seed)
        self.auction = auction
        self.case = auction.case
        self.recovery = recovery
        self.round_limit = rounds
        self.history: list[Round] = []
        self.cycle: Cycle | None = None
        self.generators = [
            Generator(self, index, BestResponse() if unit.strategic else None)
            for index, unit in enumerate(self.case.units)
        ]
        # Mesa 3.3 numbers agents in a global table that would keep every game alive.
        getattr(mesa.Agent, "_ids", {}).pop(self, None)
        self.datacollector = mesa.DataCollector(
            model_reporters={"round": "rounds_played"} | {field.name: _figure(field.name) for field in fields(Figures)},
            agent_reporters={
                "round": attrgetter("model.rounds_played"),
                "unit": attrgetter("unit.name"),
                "offer": "offer",
            },
        )
        self._known_offers = deque([self._opening(start, seed) if opening is None else opening])
        self._round_of: dict[bytes, int] = {}
        self._curves: list[Curve] = []

    @property
    def rounds_played(self) -> int:
        return len(self.history)

    @property
    def offers(self) -> Offers:
        """The generators' latest offers."""
        return Offers(np.array([generator.offer for generator in self.generators]), np.ones(len(self.generators)))

    @property
    def counted_rounds(self) -> list[Round]:
        """The rounds whose mean is the game's result: the cycle if there is one, otherwise all."""
        return self.history[self.cycle.first_round - 1 :] if self.cycle else self.history

    def curve(self, alternatives: Offers, units: Sequence[int]) -> Curve:
        """Ask the auction what these offers would bring, and note how exact the answer is."""
        self._curves.append(self.auction.curve(alternatives, units))
        return self._curves[-1]

    def step(self) -> None:
        if not self.running:
            return
        self._curves.clear()
        if self._known_offers:
            for generator, price in zip(self.generators, self._known_offers.popleft().price_per_mwh, strict=True):
                generator.offer = float(price)
        else:
            self.agents.do("respond", self.offers)
        offers = self.offers
        if first_round := self._round_of.get(offers.key()):
            self.cycle = Cycle(first_round, self.rounds_played + 1 - first_round)
        else:
            self._play(offers)
        self.running: bool = self.cycle is None and self.rounds_played < self.round_limit

    def replay(self, logged_offers: Iterable[Offers]) -> None:
        """Bring a new game to where an earlier one stopped, from the offers of its rounds, without choosing again."""
        if logged := deque(logged_offers):
            self._known_offers = logged
            while self._known_offers and self.running:
                self.step()

    def _opening(self, start: int, seed: int) -> Offers:
        offers, rng = Offers.truthful(self.case), np.random.default_rng([seed, start])
        for player in sorted(self.generators, key=lambda generator: generator.unit.name) if start else ():
            if player.strategy is not None:
                offers.price_per_mwh[player.index] = rng.choice(player.prices_per_mwh)
        return offers

    def _play(self, offers: Offers) -> None:
        day = self.auction.hold(offers)
        gap = max([float(day.schedule.gap), *(curve.gap for curve in self._curves)])
        milp_clearings = int(day.schedule.solved_by_milp) + sum(curve.milp_clearings for curve in self._curves)
        settlement = settle(self.auction, self.recovery, day)
        self.history.append(Round(self.rounds_played + 1, settlement, gap, milp_clearings))
        self._round_of[offers.key()] = self.rounds_played
        self.datacollector.collect(self)


def _figure(name: str) -> Callable[[BiddingGame], float]:
    return lambda game: float(getattr(game.history[-1].settlement.figures, name))
