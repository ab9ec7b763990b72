"""A factor on start and no-load costs. With 0 a unit commits itself: it asks nothing for being on."""

from __future__ import annotations

from typing import TYPE_CHECKING

from .base import Dial

if TYPE_CHECKING:
    from ...market.case import Case, Unit
    from ...market.offers import Offers


class FixedCosts(Dial):
    option, metavar = "overstate", "FACTORS"
    help = "Factors open to players on start and no-load costs, as 0+1.5+2. With 0 a unit commits itself."
    noun, column, label = "factor", "fixed_cost_factor", "factor"
    truth, usual_values = 1.0, (0.0, 2.0)

    def short(self, value: float) -> str:
        return f"x{value:.15g}"

    def matters(self, case: Case, unit: Unit, value: float) -> bool:
        return any((unit.no_load_cost, unit.start_cost, *(cold.cost for cold in unit.cold_starts)))

    def write(self, offers: Offers, units: list[int], value: float) -> None:
        offers.fixed_cost_factor[units] = value

    def read(self, offers: Offers) -> list[float]:
        return list(offers.fixed_cost_factor)
