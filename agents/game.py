"""The repeated auction as a Mesa model. One step is one round."""

from collections.abc import Callable, Container, Mapping
from dataclasses import fields, replace

import mesa
import numpy as np

from ..market.errors import InputError
from ..mechanisms.auction import Auction, Spread
from ..mechanisms.recovery.base import Recovery
from ..mechanisms.settlement import Figures, settle
from .conduct import Conduct
from .cycles import Cycle, Ending
from .generator import Generator
from .rounds import Round
from .stage import PayoffCurve, Profile, Response, StageGame
from .strategies.base import fresh_copy, is_informed, is_memoryless
from .updating import next_profile


class BiddingGame(mesa.Model):  # type: ignore[misc]
    """Generators answer each other's offers until these are bound to repeat, or the round limit is reached.

    Round 1 is truthful, or has the random offers number `start`. The Nash gap is measured in the first round, the last
    and `nash_rounds`; by default in all, unless a strategy does without the payoff curves that this takes.
    `datacollector` holds the figures and offers of every round.
    """

    def __init__(
        self,
        auction: Auction,
        recovery: Recovery,
        conduct: Conduct | None = None,
        *,
        rounds: int = 1000,
        start: int = 0,
        seed: int = 0,
        nash_rounds: Container[int] | None = None,
        spread: Spread = map,
    ) -> None:
        if rounds < 1:
            raise InputError(f"A game needs at least 1 round, not {rounds}.")
        super().__init__(rng=np.random.default_rng([seed, start]))
        self.auction, self.case, self.recovery = auction, auction.case, recovery
        self.conduct = conduct = conduct or Conduct()
        self.stage = stage = StageGame(auction, recovery, conduct.firms, conduct.fixed_cost_factors, spread)
        self.round_limit = rounds
        self.history: list[Round] = []
        self.cycle: Cycle | None = None
        self.faced: dict[str, Profile] = {}  # by player: its latest offers, among those that it answered with them
        self.logged: Mapping[Profile, PayoffCurve] = {}  # curves that the next step need not work out again
        opening_rng, *streams = self.rng.spawn(1 + len(stage.menus))
        self.generators = [
            Generator(self, player, at, fresh_copy(conduct.strategy_of.get(player.name, conduct.strategy)), streams[at])
            for player in stage.players
            for at in player.menus
        ]
        # Mesa 3.3 numbers agents in a global table that would keep every game alive.
        getattr(mesa.Agent, "_ids", {}).pop(self, None)
        self.datacollector = mesa.DataCollector(
            model_reporters={"round": "rounds_played"} | {field.name: _figure(field.name) for field in fields(Figures)},
            agent_reporters={"round": "rounds_played", "name": "name", "offer": _offer},
        )
        strategies = [generator.strategy for generator in self.generators]
        self._memoryless = all(map(is_memoryless, strategies))
        self.can_cycle = self._memoryless and not conduct.is_random
        if nash_rounds is None:
            affordable = all(is_memoryless(strategy) or is_informed(strategy) for strategy in strategies)
            nash_rounds = range(rounds) if affordable else ()
        self._nash_rounds = nash_rounds
        self._opening = tuple(int(opening_rng.integers(len(menu))) if start else 0 for menu in stage.menus)
        self._round_of: dict[Profile, int] = {}

    @property
    def rounds_played(self) -> int:
        return len(self.history)

    @property
    def ended(self) -> Ending:
        """Offers that stand still are an equilibrium only if nobody could gain, which bidders by rote may."""
        if self.cycle is None:
            return "round-limit"
        return "equilibrium" if self.cycle.period == 1 and self.history[-1].nash_gap == 0 else "cycle"

    def counted_rounds(self, burn_in: int | None = None) -> list[Round]:
        """Return the rounds whose mean is the game's result: the cycle if there is one, or else those after `burn_in`.

        By default that is all of them if play could have cycled, and otherwise the second half.
        """
        if self.cycle:
            return self.history[self.cycle.first_round - 1 :]
        if burn_in is None:
            burn_in = 0 if self.can_cycle else self.rounds_played // 2
        return self.history[min(burn_in, self.rounds_played - 1) :]

    def step(self) -> None:
        if not self.running:
            return
        self.stage.begin_round(self.logged)
        if not self.history:
            self._play(self._opening)
        elif self._memoryless and self.conduct.is_random and self._is_at_rest():
            self._end(self.rounds_played)
        else:
            profile, faced = next_profile(self)
            if self.can_cycle and profile in self._round_of:
                self._end(self._round_of[profile])
            else:
                self._play(profile)
                self.faced = faced
        self.logged = {}
        self.running: bool = self.cycle is None and self.rounds_played < self.round_limit

    def _is_at_rest(self) -> bool:
        """If nobody would move, chance in who moves no longer matters."""
        last = self.history[-1].profile
        return all(generator.choose(last) == generator.last_choice for generator in self.generators)

    def _play(self, profile: Profile) -> None:
        number = self.rounds_played + 1
        measured = number in (1, self.round_limit) or number in self._nash_rounds
        responses = self.stage.responses(profile, to_hold=True) if measured else None
        day = self.auction.hold(self.stage.offers(profile))
        played = Round(
            number=number,
            profile=profile,
            settlement=settle(self.auction, self.recovery, day),
            responses=None,
            gap=float(day.schedule.gap),
            milp_clearings=int(day.schedule.solved_by_milp),
            curves=self.stage.new_curves,
        )
        self.history.append(self._completed(played, responses))
        self._round_of[profile] = number
        self.datacollector.collect(self)

    def _end(self, first_round: int) -> None:
        """The repeat is not logged, so the last round answers for the clearings that found it."""
        last = self.history[-1]
        self.history[-1] = self._completed(last, self.stage.responses(last.profile))
        self.cycle = Cycle(first_round, self.rounds_played + 1 - first_round)

    def _completed(self, played: Round, responses: tuple[Response, ...] | None) -> Round:
        return replace(
            played,
            responses=responses,
            gap=max([played.gap, *(curve.gap for curve in self.stage.used.values())]),
            milp_clearings=played.milp_clearings + sum(c.milp_clearings for c in self.stage.new_curves.values()),
        )


def _figure(name: str) -> Callable[[BiddingGame], float]:
    return lambda game: float(getattr(game.history[-1].settlement.figures, name))


def _offer(generator: Generator) -> float:
    return float(generator.prices_per_mwh[generator.last_choice])
