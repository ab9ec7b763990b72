"""The scalable generator of Vazquez, Hallack and Vazquez: a unit 60 % on is one of 60 % the size in every respect."""

from dataclasses import dataclass

from .declared import LpPricing, PricingLp


@dataclass(frozen=True)
class ScalablePricing(LpPricing):
    """`relaxed` without the rows that tighten the first and the last period on. Without ramps the two are equal."""

    lp = PricingLp("relaxed", without=("start_limit", "stop_limit"))
