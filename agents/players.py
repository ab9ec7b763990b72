"""Who plays, and from which menus they choose."""

from collections.abc import Sequence
from dataclasses import dataclass

from ..market.case import Case
from ..market.supply import owners
from .levers.base import Lever
from .menus import Menu, menus_of


@dataclass(frozen=True)
class Player:
    """A firm, or a unit on its own."""

    name: str
    menus: tuple[int, ...]  # positions among the game's menus


def players_of(case: Case, firms: str, levers: Sequence[Lever] = ()) -> tuple[list[Player], list[Menu]]:
    """Return the players, in order of the true cost of their cheapest strategic unit, and their menus in that order."""
    owned = owners(case, by_firm=firms != "ignore")
    strategic = {name: [index for index in units if case.units[index].strategic] for name, units in owned.items()}
    players: list[Player] = []
    menus: list[Menu] = []
    for name in sorted(filter(strategic.get, strategic), key=strategic.__getitem__):
        groups = [[index] for index in strategic[name]] if firms == "by-unit" else [strategic[name]]
        own = [menu for units in groups for menu in menus_of(case, units, owned[name], levers)]
        players.append(Player(name, tuple(range(len(menus), len(menus) + len(own)))))
        menus += own
    return players, menus
