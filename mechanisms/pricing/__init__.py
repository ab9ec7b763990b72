"""Pricing rules, one a file. A rule's parameters are those of its constructor.

Importing them loads no solver: what needs one is in `methods`, which a rule imports when it is put to work.
"""

from collections.abc import Callable

from .adder import AdderPricing
from .base import Pricing
from .base_rules import BASE_RULES
from .dual_pricing import DualPricing
from .limited import LimitedPricing, SquaredLimitedPricing
from .pay_as_bid import PayAsBid
from .sem import SemPricing
from .vcg import VcgPricing

PRICING_RULES: dict[str, Callable[..., Pricing]] = {
    **BASE_RULES,
    "adder": AdderPricing,
    "limited": LimitedPricing,
    "limited:l2": SquaredLimitedPricing,
    "dual-pricing": DualPricing,
    "sem": SemPricing,
}
# They pay by ticket alone, so they have no place in a comparison of prices.
YARDSTICKS: dict[str, Callable[..., Pricing]] = {"pay-as-bid": PayAsBid, "vcg": VcgPricing}
