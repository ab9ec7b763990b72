"""Pricing rules, one a file. A rule's parameters are those of its constructor."""

from collections.abc import Callable

from .base import Pricing
from .fixed import FixedPricing

PRICING_RULES: dict[str, Callable[..., Pricing]] = {
    "fixed": FixedPricing,
}
