"""Convex hull prices (Gribik, Hogan and Pope): those that leave the least lost opportunity in total."""

from dataclasses import dataclass

from ...market.clearing import Market
from ...market.errors import InputError, NoResultError
from ...market.features import units_beyond_relaxation
from .base import DualPricer, check_number
from .declared import PricingLp


@dataclass(frozen=True)
class ConvexHullPricing:
    """Exact. A day that needs more than `max_iterations` of column generation is an error, never a price."""

    lp = PricingLp("relaxed", only_untied=True)

    max_iterations: int = 2000

    def __post_init__(self) -> None:
        check_number("max_iterations", self.max_iterations, least=1)
        if self.max_iterations % 1:
            raise InputError(f"The pricing parameter max_iterations must be whole, not {self.max_iterations}.")

    def pricer(self, market: Market) -> DualPricer:
        from .methods.hull import hull_pricer

        if market.options.extend and (beyond := units_beyond_relaxation(market.case)):
            raise NoResultError(
                "Convex hull prices of an extended model need units without ramp limits, cold starts or reservoirs, "
                f"unlike {market.case.unit_names[beyond[0]]}. The rule relaxed approximates them."
            )
        program = market.milp.program
        return hull_pricer(program, program.problem(), int(self.max_iterations))
