"""A markup on every reserve offer of a unit, per MW and hour."""

from __future__ import annotations

from typing import TYPE_CHECKING

from .base import Dial

if TYPE_CHECKING:
    from ...market.case import Case, Unit
    from ...market.offers import Offers


class ReserveMarkups(Dial):
    option, metavar = "reserve_markups", "MARKUPS"
    help = "Markups that a player may add to its reserve offers, as 2+5."
    noun, column, label = "markup", "reserve_markup_per_mwh", "reserve markup"
    unit = "{money}/MWh"
    most = 1e6

    @classmethod
    def usual(cls, case: Case) -> list[float]:
        return [2 * case.price_step, 5 * case.price_step]

    def matters(self, case: Case, unit: Unit, value: float) -> bool:
        return any(offer.unit == unit.name and offer.max_mw for kind in case.reserve_products for offer in kind.offers)

    def write(self, offers: Offers, units: list[int], value: float) -> None:
        offers.reserve_markup_per_mwh[units] = value

    def read(self, offers: Offers) -> list[float]:
        return list(offers.reserve_markup_per_mwh)
