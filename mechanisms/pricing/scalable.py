"""The scalable generator of Vazquez, Hallack and Vazquez: a unit 60 % on is one of 60 % the size in every respect."""

from dataclasses import dataclass

from ...market.clearing import Market
from .base import Pricer


@dataclass(frozen=True)
class ScalablePricing:
    """`relaxed` without the rows that tighten the first and the last period on. Without ramps the two are equal."""

    def pricer(self, market: Market) -> Pricer:
        from .methods.relaxation import LpPricer

        program = market.milp.program
        return LpPricer(program, program.problem(without=["start_limit", "stop_limit"]))
