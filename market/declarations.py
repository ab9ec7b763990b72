"""Limits that a unit declares in place of its true ones. A day clears as declared, and is settled on true costs."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Protocol

from .case import Case, Unit
from .stack import Floats


class Declaration(Protocol):
    """A frozen dataclass. It only narrows what a unit can do, and changes no cost."""

    def of(self, case: Case, unit: Unit) -> Unit:
        """Return the unit as declared."""


def declared_case(case: Case, declarations: Sequence[Sequence[Declaration]], reserve_markup_per_mwh: Floats) -> Case:
    """Return the case as the auction is told it. Its units keep their order, their steps and their convexity."""
    markup_of = dict(zip(case.unit_names, reserve_markup_per_mwh.tolist(), strict=True))
    units = []
    for unit, own in zip(case.units, declarations, strict=True):
        for declaration in own:
            unit = declaration.of(case, unit)
        if markup_of[unit.name] and unit.reserve_max_mw:
            unit = replace(unit, reserve_cost_per_mwh=unit.reserve_cost_per_mwh + markup_of[unit.name])
        units.append(unit)
    products = tuple(
        replace(
            product,
            offers=tuple(replace(o, cost_per_mwh=o.cost_per_mwh + markup_of[o.unit]) for o in product.offers),
        )
        for product in case.other_reserves
    )
    return replace(case, units=tuple(units), other_reserves=products)
