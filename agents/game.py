"""The repeated auction as a Mesa model. One step is one round."""

from collections.abc import Callable, Container, Mapping, Sequence
from dataclasses import fields, replace
from typing import Any

import mesa
import numpy as np

from ..market.errors import InputError
from ..market.offers import Offers
from ..market.schedule import Schedule
from ..mechanisms.auction import Auction
from ..mechanisms.batches import ParallelMap
from ..mechanisms.outlook import Outlook, mean_settlement
from ..mechanisms.recovery.base import Recovery
from ..mechanisms.settlement import Figures, Settlement, reported
from .conduct import Conduct
from .generator import Generator
from .mesa_model import Model
from .players import Player
from .rounds import Cycle, Ending, Round
from .stage import PayoffCurve, Profile, Response, StageGame, changed
from .strategies.base import fresh_copy


class Game(Model):
    """Generators answer each other's offers until these are bound to repeat, or the round limit is reached.

    Round 1 is truthful, or has the random offers number `start`. The Nash gap is measured in the first round, the last
    and `nash_rounds`; by default in all, unless a strategy does without the payoff curves that this takes.
    After each round every agent's `step` is called, and then `datacollector` collects a row.
    """

    generator_class: type[Generator] = Generator
    stops_at_cycle = True  # a subclass that changes the game as it goes may want all its rounds
    measures_nash_gap = True

    def __init__(
        self,
        auction: Auction | Outlook,
        recovery: Recovery,
        conduct: Conduct | None = None,
        *,
        rounds: int = 1000,
        start: int = 0,
        seed: int = 0,
        nash_rounds: Container[int] | None = None,
        parallel_map: ParallelMap = map,
    ) -> None:
        if rounds < 1:
            raise InputError(f"A game needs at least 1 round, not {rounds}.")
        super().__init__(np.random.default_rng([seed, start]))
        self.conduct = conduct = conduct or Conduct()
        self.stage = stage = StageGame(auction, recovery, conduct.firms, conduct.levers, parallel_map)
        self.case = stage.auction.case  # of the first scenario
        self.round_limit, self.start = rounds, start
        self.history: list[Round] = []
        self.cycle: Cycle | None = None
        self.faced: dict[str, Profile] = {}  # by player: its latest offers, among those that it answered with them
        self._round_of: dict[tuple[Profile, Any], int] = {}  # by offers and state: those that play could come back to
        self._replayed: tuple[Mapping[Profile, PayoffCurve], Sequence[Schedule | None], Profile] | None = None
        self._rules: list[object] = []  # what those were played under
        self._dictated: Profile | None = None
        opening_rng, *streams = self.rng.spawn(1 + len(stage.menus))
        self.generators = [  # one for each place in a profile, removed or not
            self.generator_class(
                self, player, at, fresh_copy(conduct.strategy_of.get(player.name, conduct.strategy)), streams[at]
            )
            for player in stage.players
            for at in player.menus
        ]
        figures = reported(self.case, (field.name for field in fields(Figures)))
        self.datacollector = mesa.DataCollector(
            model_reporters={"round": "rounds_played"} | {name: _figure(name) for name in figures},
            agent_reporters={"round": lambda agent: agent.model.rounds_played}
            | {"name": _if_any("name"), "offer": _if_any("last_offer"), "payoff": _if_any("last_payoff")},
        )
        if nash_rounds is None:
            affordable = all(generator.memoryless or generator.informed for generator in self.generators)
            nash_rounds = range(rounds) if affordable else ()
        self._nash_rounds = nash_rounds
        self._opening = [int(opening_rng.integers(len(menu))) if start else 0 for menu in stage.menus]

    @property
    def auction(self) -> Auction:
        """The auction of the first scenario, or of the latest day of a sequence."""
        return self.stage.auction

    @property
    def recovery(self) -> Recovery:
        """The mechanism of the next round. Assign another to change it; bidders know it at once."""
        return self.stage.recovery

    @recovery.setter
    def recovery(self, recovery: Recovery) -> None:
        self.stage.change_recovery(recovery)

    @property
    def rounds_played(self) -> int:
        return len(self.history)

    @property
    def can_cycle(self) -> bool:
        return self._can_rest and not self.conduct.is_random

    @property
    def ended(self) -> Ending:
        """Say how the game ended.

        Offers that stand still are an equilibrium only if nobody could gain. A truthful or fixed-markup bidder can
        stand still although it could.
        """
        if self.cycle is None:
            return "round-limit"
        return "equilibrium" if self.cycle.period == 1 and self.history[-1].nash_gap == 0 else "cycle"

    def counted_rounds(self, burn_in: int | None = None) -> list[Round]:
        """Return the rounds whose mean is the game's result: the cycle if there is one, or else those after `burn_in`.

        By default, a game that could have cycled leaves out only a random opening, and any other game leaves out its
        first half. A sequence leaves out further rounds if that makes every day count equally often.
        """
        if self.cycle:
            return self.history[self.cycle.first_round - 1 :]
        if burn_in is None:
            burn_in = int(self.start > 0) if self.can_cycle else self.rounds_played // 2
            if (rest := self.rounds_played - burn_in) > self.stage.outlook.rounds_per_lap:
                burn_in += rest % self.stage.outlook.rounds_per_lap
        return self.history[min(burn_in, self.rounds_played - 1) :]

    def truthful_settlements(self, recovery: Recovery, burn_in: int | None = None) -> list[Settlement]:
        """Return what truthful offers come to: one settlement, or in a sequence one for each round that counts."""
        outlook = self.stage.outlook
        rounds = self.counted_rounds(burn_in) if outlook.is_sequence else self.history[:1]
        return [mean_settlement(outlook.truthful_parts(played.parts, recovery)) for played in rounds]

    def step(self) -> None:
        """Play a round, or end the game if that round would repeat an earlier one."""
        try:
            if self.running:
                self._advance()
        finally:
            if not self.running and self.steps == self.rounds_played + 1:
                self.steps -= 1  # Mesa 3.3's `batch_run` expects a row of every step

    def play(self, choices: Sequence[int]) -> Round:
        """Take a step in which each of `generators` makes the choice of this number, whatever its strategy."""
        if not self.running:
            raise InputError(f"The game has ended, after round {self.rounds_played}.")
        if len(choices) != len(self.generators):
            raise InputError(f"play takes a choice for each of {len(self.generators)} generators, not {len(choices)}.")
        self._dictated = tuple(g.checked(c, "play needs") for g, c in zip(self.generators, choices, strict=True))
        try:
            self._advance() if self.is_stepping else self.step()
        finally:
            self._dictated = None
        return self.history[-1]

    def replay(
        self, profile: Profile, curves: Mapping[Profile, PayoffCurve], schedules: Sequence[Schedule | None]
    ) -> bool:
        """Replay a round from an earlier run's curves and schedules. Return whether it leads to the same offers.

        `schedules` are those of the scenarios, and then those of their truthful days.
        """
        self._replayed = curves, schedules, profile
        try:
            self.step()
        finally:
            self._replayed = None
        return self.history[-1].profile == profile

    @property
    def _active(self) -> list[Generator]:
        return [generator for generator in self.generators if not generator.is_removed]

    @property
    def _can_rest(self) -> bool:
        return self.stops_at_cycle and all(generator.memoryless for generator in self._active)

    def _advance(self) -> None:
        self._forget_rounds_under_other_rules()
        before, is_answer = self.stage.outlook, bool(self.history) and self._dictated is None
        try:
            if before.is_sequence and self.history:
                self._go_to_next_day(learning=is_answer)
            self._recall()
            if self._dictated is not None:
                self._round_of.clear()
                self._play(self._dictated, {})
            elif not self.history:
                self._play(tuple(0 if g.is_removed else self._opening[g.position] for g in self.generators), {})
            elif self._is_at_rest():
                self._end(self.rounds_played, before)
            else:
                profile, faced = self._next_profile()
                state = (self.stage.admitted(profile), self.stage.outlook.state)
                if self.can_cycle and (first_round := self._round_of.get(state)):
                    self._end(first_round, before)
                else:
                    self._play(profile, faced)
        except BaseException:
            if self.stage.outlook.number > self.rounds_played and self.stage.outlook is not before:
                self.stage.move_to(before)  # so that the same day can be tried again
            raise

    def _go_to_next_day(self, *, learning: bool) -> None:
        """Bidders learn from the day that they played, and only then see the next."""
        last = self.history[-1]
        if learning:
            self._review(last.profile)
            self.history[-1] = self._completed(last, last.responses)
        self.stage.move_to(self.stage.outlook.following(last.parts))

    def _recall(self) -> None:
        if self._replayed:
            (curves, schedules, profile), outlook = self._replayed, self.stage.outlook
            self.stage.used.update(curves)
            for position, schedule in enumerate(schedules):
                is_truthful, at = divmod(position, len(outlook))
                if schedule is not None and is_truthful:
                    outlook.truthful(at).recall(Offers.truthful(outlook.truthful(at).case), schedule)
                elif schedule is not None:
                    outlook[at].recall(self.stage.offers(profile, at), schedule)

    def _forget_rounds_under_other_rules(self) -> None:
        """After a change of mechanism, bidders or strategy, a repeat of earlier offers no longer proves a cycle."""
        rules = [self.recovery, *(generator.strategy for generator in self._active)]
        if list(map(id, rules)) != list(map(id, self._rules)):
            self._rules, self._round_of = rules, {}

    def _is_at_rest(self) -> bool:
        """Return whether nobody would move. A game with a random order or inertia can then end."""
        if not (self.conduct.is_random and self._round_of and self._can_rest) or self.stage.outlook.is_sequence:
            return False
        last = self.history[-1].profile
        return all(generator.answer(last) == generator.last_choice for generator in self._active)

    def _next_profile(self) -> tuple[Profile, dict[str, Profile]]:
        """Let the bidders learn and then choose. Also return, for each mover, its choices with the offers it saw."""
        last, at_once = self.stage.admitted(self.history[-1].profile), self.conduct.update == "simultaneous"
        if at_once:  # as one batch, which workers can share
            leaders = [generator for generator in self._active if generator.position == generator.player.menus[0]]
            self.stage.payoffs([generator.position for generator in leaders if generator.informed], last)
        if not self.stage.outlook.is_sequence:
            self._review(last)
        profile = tuple(0 if generator.is_removed else last[generator.position] for generator in self.generators)
        faced = {}
        for player in self._movers():
            seen = answered = last if at_once else profile
            for position in player.menus:
                choice = self.generators[position].answer(seen)
                profile, answered = changed(profile, position, choice), changed(answered, position, choice)
            faced[player.name] = answered
        return profile, faced

    def _review(self, played: Profile) -> None:
        for generator in self._active:
            generator.review(played)

    def _movers(self) -> list[Player]:
        players, conduct = self.stage.players, self.conduct
        if conduct.update == "random":
            players = [players[position] for position in self.rng.permutation(len(players))]
        return [player for player in players if not conduct.inertia or self.rng.random() >= conduct.inertia]

    def _play(self, wanted: Profile, faced: dict[str, Profile]) -> None:
        profile = self.stage.admitted(wanted)
        number, offers = self.rounds_played + 1, self.stage.offers_by_scenario(profile)
        measured = self.measures_nash_gap and (number in (1, self.round_limit) or number in self._nash_rounds)
        with self.stage.batches.beside(offers):
            responses = self.stage.responses(profile) if measured else None
        parts = self.stage.settled(offers)
        played = Round(
            number=number,
            profile=profile,
            wanted=wanted,
            settlement=mean_settlement(parts),
            parts=parts,
            responses=None,
            gap=max(float(part.settlement.day.schedule.gap) for part in parts),
            milp_clearings=sum(int(part.settlement.day.schedule.solved_by_milp) for part in parts),
            curves=self.stage.new_curves,
        )
        if self.conduct.levers and self.history:  # with many levers, the curves of all rounds would fill the memory
            self.history[-1] = replace(self.history[-1], curves={})
        self.history.append(self._completed(played, responses))
        self.stage.end_round()
        self.faced, self._round_of[profile, self.stage.outlook.state] = faced, number
        self.running: bool = number < self.round_limit
        try:
            self.agents.do("step")
        finally:
            self.collect(number - 1)

    def _end(self, first_round: int, last_outlook: Outlook) -> None:
        """End in a cycle. The repeat is not recorded, so its MIP gap and MILP count go to the last recorded round."""
        last = self.history[-1]
        if self.stage.outlook is not last_outlook:
            last = self._completed(last, last.responses)
            self.stage.move_to(last_outlook)
        if last.responses is None or not last_outlook.is_sequence:
            last = self._completed(last, self.stage.responses(last.profile))
        self.history[-1] = last
        self.cycle, self.running = Cycle(first_round, self.rounds_played + 1 - first_round), False

    def _completed(self, played: Round, responses: tuple[Response, ...] | None) -> Round:
        return replace(
            played,
            responses=responses,
            closed_choices=max(played.closed_choices, self.stage.closed_choices),
            gap=max([played.gap, *(curve.gap for curve in self.stage.used.values())]),
            milp_clearings=played.milp_clearings + sum(c.milp_clearings for c in self.stage.new_curves.values()),
        )


def _figure(name: str) -> Callable[[Game], float]:
    return lambda game: float(getattr(game.history[-1].settlement.figures, name))


def _if_any(attribute: str) -> Callable[[mesa.Agent], object]:
    """Return a reporter that gives None for an agent without this attribute, such as an observer."""
    return lambda agent: getattr(agent, attribute, None)
