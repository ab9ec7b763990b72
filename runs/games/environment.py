"""The game as a PettingZoo environment. Outside agents take the place of strategies in the one game loop."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any, ClassVar

import numpy as np
from gymnasium import spaces
from pettingzoo import ParallelEnv

from ...agents.game import Game
from ...agents.generator import Generator
from ...market.case import Case
from ...market.errors import InputError
from ...market.stack import Floats
from ..options.game import GameOptions
from ..options.parsing import refuse_unknown
from .play import game_settings

Observation = dict[str, Any]
Infos = dict[str, dict[str, Any]]


@dataclass
class Dictated:
    """The strategy of an outside agent."""

    choice: int = 0

    def choose(self, generator: Generator) -> int:
        return self.choice


class Episode(Game):
    """A game that measures no Nash gap and collects no table, since training needs neither."""

    measures_nash_gap = False

    def collect(self, row: int) -> None:
        self.steps = row + 1


class BiddingEnv(ParallelEnv):  # type: ignore[misc]
    """`reset` plays the opening round, and each `step` one more. An agent is a player, and its reward is its payoff."""

    metadata: ClassVar[dict[str, Any]] = {"name": "bidgame_v0", "render_modes": []}
    render_mode = None

    def __init__(self, case: Case, options: GameOptions, players: Iterable[str] | None = None) -> None:
        self._settings = settings = game_settings(case, options)
        settings["rounds"] += 1
        self.game = game = Episode(**settings)
        known = [player.name for player in game.stage.players]
        wanted = known if players is None else list(players)
        refuse_unknown("player", wanted, known)
        if not wanted:
            raise InputError("An environment needs at least one strategic player.")
        self.possible_agents = [name for name in known if name in wanted]
        self.agents: list[str] = []
        conduct = settings["conduct"]
        settings["conduct"] = replace(conduct, strategy_of={**conduct.strategy_of, **dict.fromkeys(wanted, Dictated())})
        settings["auction"] = outlook = game.stage.outlook  # episodes share their engines
        settings["seed"] -= 1  # as if an episode had come before
        self._periods = outlook.longest_periods
        self._bidders = self._generators_by_agent()
        self.action_spaces = {name: _action_space(own) for name, own in self._bidders.items()}
        self.observation_spaces = {name: self._observation_space(own[0]) for name, own in self._bidders.items()}

    def action_space(self, agent: str) -> Any:
        return self.action_spaces[agent]

    def observation_space(self, agent: str) -> Any:
        return self.observation_spaces[agent]

    def generators(self, agent: str) -> list[Generator]:
        """Return a generator for each number in an agent's action. It says what the choices mean."""
        return self._bidders[agent]

    def reset(self, seed: int | None = None, options: object = None) -> tuple[dict[str, Observation], Infos]:
        """Begin an episode. Without a seed, it takes the last episode's seed plus one."""
        self._settings["seed"] = self._settings["seed"] + 1 if seed is None else seed
        self.game = Episode(**self._settings)
        self._bidders, self.agents = self._generators_by_agent(), list(self.possible_agents)
        self.game.step()
        return self._observations(), self._infos()

    def step(
        self, actions: Mapping[str, Any]
    ) -> tuple[dict[str, Observation], dict[str, float], dict[str, bool], dict[str, bool], Infos]:
        if not self.agents:
            raise InputError("No episode is under way. Call reset() first.")
        if actions.keys() != self._bidders.keys():
            refuse_unknown("agent", actions, self.agents)
            raise InputError(f"step needs an action for {next(name for name in self.agents if name not in actions)!r}.")
        for name, own in self._bidders.items():
            choices = np.ravel(actions[name]).tolist()
            if len(choices) != len(own):
                raise InputError(f"An action of {name!r} is in {self.action_spaces[name]}, unlike {actions[name]!r}.")
            for generator, choice in zip(own, choices, strict=True):
                generator.strategy.choice = generator.checked(choice, "An action must be")  # type: ignore[attr-defined]
        self.game.step()
        rewards = {name: own[0].last_payoff for name, own in self._bidders.items()}
        is_over, agents = not self.game.running, self.possible_agents
        self.agents = [] if is_over else self.agents
        return (
            self._observations(),
            rewards,
            dict.fromkeys(agents, False),
            dict.fromkeys(agents, is_over),
            self._infos(),
        )

    def _generators_by_agent(self) -> dict[str, list[Generator]]:
        return {name: [g for g in self.game.generators if g.player.name == name] for name in self.possible_agents}

    def _observations(self) -> dict[str, Observation]:
        anyone = self.game.generators[0]
        public = {
            "energy_price": self._padded(anyone.last_bus_prices),
            "reserve_price": self._padded(anyone.last_reserve_prices),
            "demand_mw": self._padded(anyone.coming_demand_mw),
        }
        observations = {}
        for name, (generator, *_) in self._bidders.items():
            seen = {key: values.copy() for key, values in public.items()}
            seen["output_mw"] = self._padded(generator.last_output_mw)
            if self.game.conduct.disclose_offers:
                seen["rival_offers"] = np.array(list(generator.last_rival_offers.values()), np.float32)
            observations[name] = seen
        return observations

    def _observation_space(self, generator: Generator) -> Any:
        case, periods, owned = self.game.case, self._periods, len(generator.owned_units)
        shapes: dict[str, tuple[int, ...]] = {
            "energy_price": (case.network.buses, periods),
            "reserve_price": (len(case.reserve_products), periods),
            "demand_mw": (periods,),
            "output_mw": (owned, periods),
        }
        if self.game.conduct.disclose_offers:
            shapes["rival_offers"] = (len(case.units) - owned,)
        return spaces.Dict({key: spaces.Box(-np.inf, np.inf, shape, np.float32) for key, shape in shapes.items()})

    def _padded(self, by_period: Floats) -> Any:
        """Fill a series up with zeros, to the length of the longest horizon."""
        if missing := self._periods - by_period.shape[-1]:
            by_period = np.concatenate([by_period, np.zeros((*by_period.shape[:-1], missing))], axis=-1)
        return by_period.astype(np.float32)

    def _infos(self) -> Infos:
        played = self.game.history[-1]
        return {name: {"round": played.number, "gap": played.gap} for name in self.possible_agents}


def _action_space(generators: list[Generator]) -> Any:
    sizes = [len(generator.markups_per_mwh) for generator in generators]
    return spaces.Discrete(sizes[0]) if len(sizes) == 1 else spaces.MultiDiscrete(sizes)
