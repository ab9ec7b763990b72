"""What a game keeps of each round, and how it ends."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from ..mechanisms.outlook import Part
from ..mechanisms.settlement import Settlement
from .stage import PayoffCurve, Profile, Response

Ending = Literal["equilibrium", "cycle", "round-limit"]


@dataclass(frozen=True)
class Cycle:
    """The rounds from `first_round` on repeat for ever."""

    first_round: int
    period: int


@dataclass(frozen=True, eq=False, kw_only=True)
class Round:
    number: int  # from 1
    profile: Profile
    wanted: Profile  # differs where a player's declared limits were refused
    settlement: Settlement  # with several scenarios, their weighted mean
    parts: tuple[Part, ...]  # one for each scenario
    responses: tuple[Response, ...] | None  # each player's to this round's offers, if the Nash gap was measured
    gap: float  # the largest of its own clearing and those behind its offers and its Nash gap
    milp_clearings: int
    closed_choices: int = 0  # the infeasible ones in the payoff curves that it used
    curves: Mapping[Profile, PayoffCurve]  # those worked out for it, with which it can be played again cheaply

    @property
    def refused_choices(self) -> int:
        """The choices that were refused, because their declared limits left no schedule together with the others'."""
        return sum(played != wanted for played, wanted in zip(self.profile, self.wanted, strict=True))

    @property
    def nash_gap(self) -> float:
        return math.nan if self.responses is None else math.fsum(response.gain for response in self.responses)
