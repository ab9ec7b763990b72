"""Relaxed minimum output: `fixed`, but a unit held at its minimum can set the price. Fixed costs stay out."""

from dataclasses import dataclass

from ...market.clearing import Market
from .base import Pricer


@dataclass(frozen=True)
class RelaxedMinimumPricing:
    def pricer(self, market: Market) -> Pricer:
        from .methods.relaxation import CommittedPricer

        program = market.milp.program
        return CommittedPricer(program, program.problem(without=["minimum_output", "edge_floors"]))
