"""Approximate convex hull prices: the duals of the clearing with every binary relaxed."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from ...market.clearing import Market
from .base import Pricer
from .declared import LpPricing, PricingLp

if TYPE_CHECKING:
    from ...market.model.unit import Rows, UnitModel


@dataclass(frozen=True)
class RelaxedPricing(LpPricing):
    """A unit that is off can set the price."""

    lp = PricingLp("relaxed")


@dataclass(frozen=True)
class LooseRelaxedPricing:
    """The dispatchable model of Gribik, Hogan and Pope: steps and ramps keep their full size in a unit partly on."""

    lp = PricingLp("relaxed", ("step_limit", "ramp_up", "ramp_down", "start_limit", "stop_limit"), only_untied=True)

    def pricer(self, market: Market) -> Pricer:
        from ...market.model.program import Program
        from .methods.relaxation import LpPricer

        ramped = any(unit.is_ramped for unit in market.case.units)
        program = Program(market.case, [loose_ramps], market.options.extend) if ramped else market.milp.program
        return LpPricer(program, program.problem(self.lp.without))


def loose_ramps(unit: UnitModel) -> Rows:
    """p(t) + r(t) − p(t−1) ≤ max(ramp_up, start_ramp), and likewise downward."""
    if unit.data.is_ramped:
        for t in unit.periods:
            if (before := unit.output_before(t)) is not None:
                rise = unit.output[t] - before
                yield rise + unit.reserve_up[t] <= max(unit.ramp_up_mw, unit.start_ramp_mw[t])
                yield unit.reserve_down[t] - rise <= max(unit.ramp_down_mw, unit.stop_ramp_before_mw(t))
