"""How a game ends."""

from dataclasses import dataclass
from typing import Literal

Ending = Literal["equilibrium", "cycle", "round-limit"]


@dataclass(frozen=True)
class Cycle:
    """The rounds from `first_round` on repeat for ever. A period of 1 is a Nash equilibrium on the grid."""

    first_round: int
    period: int


def ending(cycle: Cycle | None) -> Ending:
    if cycle is None:
        return "round-limit"
    return "equilibrium" if cycle.period == 1 else "cycle"
