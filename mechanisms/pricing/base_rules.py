"""The rules that take their prices from an LP's duals. Any of them can be the base that another rule adjusts."""

from collections.abc import Callable

from .aic import AverageIncrementalPricing
from .base import Pricing
from .convex_hull import ConvexHullPricing
from .fixed import FixedPricing
from .ip import IpPricing, PositiveIpPricing
from .partial_hull import PartialHullPricing
from .relaxed import LooseRelaxedPricing, RelaxedPricing
from .relaxed_min import RelaxedMinimumPricing
from .scalable import ScalablePricing

BASE_RULES: dict[str, Callable[..., Pricing]] = {
    "fixed": FixedPricing,
    "ip": IpPricing,
    "ip:positive": PositiveIpPricing,
    "convex-hull": ConvexHullPricing,
    "relaxed": RelaxedPricing,
    "relaxed:loose": LooseRelaxedPricing,
    "scalable": ScalablePricing,
    "partial-hull": PartialHullPricing,
    "relaxed-min": RelaxedMinimumPricing,
    "aic": AverageIncrementalPricing,
}
