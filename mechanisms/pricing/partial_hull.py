"""Partial convex hull prices: `relaxed`, but a unit can set the price only in the periods in which it runs."""

from dataclasses import dataclass

from ...market.clearing import Market
from .base import Pricer


@dataclass(frozen=True)
class PartialHullPricing:
    def pricer(self, market: Market) -> Pricer:
        from .methods.relaxation import RunningPricer

        program = market.milp.program
        return RunningPricer(program, program.problem())
