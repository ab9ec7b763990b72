"""How a game ends."""

from dataclasses import dataclass
from typing import Literal

Ending = Literal["equilibrium", "cycle", "round-limit"]


@dataclass(frozen=True)
class Cycle:
    """The rounds from `first_round` on repeat for ever."""

    first_round: int
    period: int
