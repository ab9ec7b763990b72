"""Physical withholding: a unit does not offer a share of its maximum, but offers at least its minimum."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from .base import Limit, output_range_mw

if TYPE_CHECKING:
    from ...market.case import Case, Unit


class Withhold(Limit):
    option, metavar = "withhold", "SHARES"
    help = "Shares of its maximum that a player may leave out of its offer, as 0.1+0.3."
    noun, column, label = "share", "withheld_share", "withheld share"
    most, usual_values = 1.0, (0.1, 0.3)

    def matters(self, case: Case, unit: Unit, value: float) -> bool:
        return unit.max_mw > unit.min_mw

    @staticmethod
    def declare(case: Case, unit: Unit, value: float) -> Unit:
        offered_mw = (min(high, max(low, (1 - value) * high)) for low, high in output_range_mw(case, unit))
        return replace(unit, available_mw=tuple(offered_mw))
