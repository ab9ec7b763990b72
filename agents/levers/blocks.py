"""A markup for each block of periods."""

from __future__ import annotations

import re
from dataclasses import replace
from itertools import pairwise
from typing import TYPE_CHECKING, Any

from ...market.errors import InputError
from .base import Freedom, Lever

if TYPE_CHECKING:
    from ...market.case import Case

HOURLY = "hourly"


class Blocks(Lever):
    option, metavar = "blocks", "BLOCKS"
    by_period = True
    help = "Blocks of periods that each get a markup of their own, as 1-7+8-22+23-24, or hourly."

    def __init__(self, given: Any) -> None:
        items = self.items(given)
        self.hourly = items == [HOURLY]
        self.blocks = [] if self.hourly else sorted(map(self._block, items), key=lambda block: block.start)
        self.value = HOURLY if self.hourly else "+".join(map(block_name, self.blocks))
        for before, block in pairwise([range(0), *self.blocks]):
            if block.start < before.stop:
                raise InputError(f"{self.flag}: the blocks {block_name(before)} and {block_name(block)} overlap.")
            self._refuse_gap(range(before.stop, block.start))

    @classmethod
    def usual(cls, case: Case) -> list[str]:
        """Thirds of the horizon."""
        edges = sorted({round(case.periods * third / 3) for third in range(4)})
        return [block_name(range(*pair)) for pair in pairwise(edges)]

    def widen(self, freedom: Freedom, case: Case, units: list[int]) -> Freedom:
        if self.hourly:
            return replace(freedom, blocks=tuple(range(period, period + 1) for period in range(case.periods)))
        if (last := self.blocks[-1]).stop > case.periods:
            raise InputError(f"{self.flag}: the block {block_name(last)} goes past the last period, {case.periods}.")
        self._refuse_gap(range(last.stop, case.periods))
        return replace(freedom, blocks=tuple(self.blocks))

    def _block(self, item: str) -> range:
        found = re.fullmatch(r"([0-9]{1,9})(?:\s*[-–]\s*([0-9]{1,9}))?", item)
        if not found or not 1 <= int(found[1]) <= int(found[2] or found[1]):
            raise InputError(f"{self.flag} takes {HOURLY}, or blocks of periods from 1 as in 1-7+8-24, not {item!r}.")
        return range(int(found[1]) - 1, int(found[2] or found[1]))

    def _refuse_gap(self, gap: range) -> None:
        if gap:
            periods = f"period{'s' * (len(gap) > 1)} {block_name(gap)}"
            hint = " In a sweep, join the blocks of one game with +." * (len(self.blocks) == 1)
            raise InputError(f"{self.flag} leaves a gap: no block has {periods}.{hint}")


def block_name(block: range) -> str:
    return str(block.stop) if len(block) == 1 else f"{block.start + 1}-{block.stop}"
