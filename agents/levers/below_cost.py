"""Markups below 0, in the steps of the price grid."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from .base import Freedom, Lever

if TYPE_CHECKING:
    from ...market.case import Case


class BelowCost(Lever):
    option, metavar, kind = "min_markup", "MARKUP", float
    help = "Let players offer below cost, down to this markup, as --min-markup=-20."

    def __init__(self, given: Any) -> None:
        self.value = self.number("The markup", str(given), -math.inf, 0)

    @classmethod
    def usual(cls, case: Case) -> float:
        return -20 * case.price_step

    def widen(self, freedom: Freedom, case: Case, units: list[int]) -> Freedom:
        return replace(freedom, least_markup_per_mwh=float(self.value))
