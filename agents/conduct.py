"""How the players of a game behave."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from .levers.base import Lever
from .strategies.base import Strategy
from .strategies.best_response import BestResponse


@dataclass(frozen=True, kw_only=True)
class Conduct:
    """The defaults are those of the Greek study."""

    strategy: Strategy = field(default_factory=BestResponse)
    strategy_of: Mapping[str, Strategy] = field(default_factory=dict)  # the exceptions, by player
    update: str = "simultaneous"  # or "sequential", or "random" for a new order in each round
    inertia: float = 0.0  # the chance that a player sits a round out
    firms: str = "common"  # one markup for a firm; or "by-unit"; or "ignore"
    levers: tuple[Lever, ...] = ()  # open to every player, besides a markup

    disclose_offers: bool = False  # whether a player may read its rivals' last offers

    @property
    def is_random(self) -> bool:
        return self.update == "random" or self.inertia > 0
