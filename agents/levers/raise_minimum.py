"""A declared minimum output, some share of the way from the true one to the maximum that the unit offers."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from .base import Limit, output_range_mw

if TYPE_CHECKING:
    from ...market.case import Case, Unit


class RaiseMinimum(Limit):
    option, metavar = "raise_minimum", "SHARES"
    help = "Shares of the way to its maximum by which a player may raise its declared minimum, as 0.5+1."
    noun, column, label = "share", "raised_minimum_share", "raised minimum"
    most, usual_values, stage = 1.0, (0.5, 1.0), 1

    def matters(self, case: Case, unit: Unit, value: float) -> bool:
        return unit.max_mw > unit.min_mw

    @staticmethod
    def declare(case: Case, unit: Unit, value: float) -> Unit:
        range_mw = output_range_mw(case, unit)

        def true_edge_mw(stated_mw: float | None, ramp_mw_per_h: float | None) -> float | None:
            """Make the limit explicit.

            Its default would rise with the declared minimum, beyond what the unit can do.
            """
            if stated_mw is not None or ramp_mw_per_h is None:
                return stated_mw
            return max(case.period_h * ramp_mw_per_h, min(range_mw)[0])

        return replace(
            unit,
            floor_mw=tuple(max(low, high - (1 - value) * (high - low)) for low, high in range_mw),
            start_ramp_mw=true_edge_mw(unit.start_ramp_mw, unit.ramp_up_mw_per_h),
            stop_ramp_mw=true_edge_mw(unit.stop_ramp_mw, unit.ramp_down_mw_per_h),
        )
