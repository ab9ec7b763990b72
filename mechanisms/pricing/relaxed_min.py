"""Relaxed minimum output: `fixed`, but a unit held at its minimum can set the price. Fixed costs stay out."""

from dataclasses import dataclass

from .declared import LpPricing, PricingLp


@dataclass(frozen=True)
class RelaxedMinimumPricing(LpPricing):
    lp = PricingLp("fixed", without=("minimum_output", "edge_floors"))
