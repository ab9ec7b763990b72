"""What a game keeps of each round."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from ..mechanisms.settlement import Settlement
from .stage import PayoffCurve, Profile, Response


@dataclass(frozen=True, eq=False, kw_only=True)
class Round:
    number: int  # from 1
    profile: Profile
    settlement: Settlement
    responses: tuple[Response, ...] | None  # each player's to this round's offers, if the Nash gap was measured
    gap: float  # the largest of its own clearing and those behind its offers and its Nash gap
    milp_clearings: int
    curves: Mapping[Profile, PayoffCurve]  # those worked out for it, with which it can be played again cheaply

    @property
    def nash_gap(self) -> float:
        return math.nan if self.responses is None else math.fsum(response.gain for response in self.responses)
