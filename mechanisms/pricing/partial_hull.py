"""Partial convex hull prices: `relaxed`, but a unit can set the price only in the periods in which it runs."""

from dataclasses import dataclass

from .declared import LpPricing, PricingLp


@dataclass(frozen=True)
class PartialHullPricing(LpPricing):
    lp = PricingLp("running")
