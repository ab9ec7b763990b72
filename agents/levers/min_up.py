"""A declared minimum up time that is longer than the true one. It also holds a unit that is on already."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from .base import Limit

if TYPE_CHECKING:
    from ...market.case import Case, Unit


class MinUp(Limit):
    option, metavar = "min_up", "HOURS"
    help = "Longer minimum up times that a player may declare, as 8+24."
    noun, column, label = "time", "declared_min_up_h", "minimum up time"
    unit = "h"
    most, usual_values = 8760.0, (8.0, 24.0)

    def matters(self, case: Case, unit: Unit, value: float) -> bool:
        return not unit.is_convex and value > unit.min_up_h

    @staticmethod
    def declare(case: Case, unit: Unit, value: float) -> Unit:
        return unit if unit.is_convex else replace(unit, min_up_h=max(unit.min_up_h, value))
