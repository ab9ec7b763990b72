"""Who plays, and what they can choose from."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..market.case import Case, Unit
from ..market.offers import OfferLine, Offers, first_step_prices, markup_grid
from ..market.stack import Floats

# A line's schedules are in memory together, at about 50 bytes for each unit and period of each point.
UNIT_PERIODS_PER_LINE, LEAST_POINTS = 2_000_000, 8


@dataclass(frozen=True, eq=False)
class Menu:
    """The offers open to one unit, or to units that share a markup: every markup, under each factor in turn."""

    case: Case
    units: list[int]
    owned: list[int]  # the units whose profit counts, strategic or not
    grid_per_mwh: Floats
    factors: tuple[float, ...]  # on start and no-load costs; the first is 1

    def __len__(self) -> int:
        return len(self.factors) * len(self.grid_per_mwh)

    @cached_property
    def markups_per_mwh(self) -> Floats:
        return np.tile(self.grid_per_mwh, len(self.factors))

    @cached_property
    def fixed_cost_factors(self) -> Floats:
        return np.repeat(self.factors, len(self.grid_per_mwh))

    @cached_property
    def prices_per_mwh(self) -> Floats:
        """Choices × units."""
        return first_step_prices(self.case, self.units, self.markups_per_mwh[:, None])

    def alternatives(self, offers: Offers) -> list[OfferLine]:
        """Return the choices in order, as lines on which the others keep these offers. A long one comes in pieces."""
        size = max(LEAST_POINTS, UNIT_PERIODS_PER_LINE // (len(self.case.units) * self.case.periods))
        pieces = [self.grid_per_mwh[first : first + size] for first in range(0, len(self.grid_per_mwh), size)]
        return [offers.along(self.case, self.units, piece, factor) for factor in self.factors for piece in pieces]


@dataclass(frozen=True)
class Player:
    """A firm, or a unit on its own."""

    name: str
    menus: tuple[int, ...]  # positions among the game's menus


def owners(case: Case, *, by_firm: bool = True) -> dict[str, list[int]]:
    """Return each owner's units. A unit without a firm is a firm of its own name."""
    owned: dict[str, list[int]] = {}
    for index, unit in enumerate(case.units):
        owned.setdefault(unit.firm if by_firm and unit.firm else unit.name, []).append(index)
    return owned


def players_of(case: Case, firms: str, factors: Sequence[float]) -> tuple[list[Player], list[Menu]]:
    """Return the players, in order of the true cost of their cheapest strategic unit, and their menus in that order."""
    owned = owners(case, by_firm=firms != "ignore")
    strategic = {name: [index for index in units if case.units[index].strategic] for name, units in owned.items()}
    players: list[Player] = []
    menus: list[Menu] = []
    for name in sorted(filter(strategic.get, strategic), key=strategic.__getitem__):
        groups = [[index] for index in strategic[name]] if firms == "by-unit" else [strategic[name]]
        players.append(Player(name, tuple(range(len(menus), len(menus) + len(groups)))))
        for units in groups:
            overstated = factors if any(_can_overstate(case.units[index]) for index in units) else ()
            menus.append(Menu(case, units, owned[name], markup_grid(case, units), tuple(sorted({1.0, *overstated}))))
    return players, menus


def _can_overstate(unit: Unit) -> bool:
    return any((unit.no_load_cost, unit.start_cost, *(cold.cost for cold in unit.cold_starts)))
