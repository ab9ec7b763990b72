"""The offers that a bidder can choose from."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..market.case import Case
from ..market.offers import OfferLine, Offers, first_step_prices, markup_grid
from ..market.stack import Flags, Floats, Ints
from ..market.tolerances import MONEY_TOLERANCE
from .levers.base import Dial, Freedom, Lever, Limit
from .levers.blocks import block_name

# A line's schedules are in memory together, at about 50 bytes for each unit and period of each point.
UNIT_PERIODS_PER_LINE, LEAST_POINTS = 2_000_000, 8
MOST_JOINT_CHOICES = 2000


@dataclass(frozen=True, eq=False)
class Menu:
    """The choices of one unit, or of units that bid together: a value of each dial, and a markup in each block.

    They are numbered like the digits of a counter, with the last block changing fastest. Number 0 is the truth.
    A menu need not have all the dials and blocks of its units: other menus then set the rest.
    """

    case: Case
    units: list[int]
    owned: list[int]  # the units whose profit counts, strategic or not
    grid_per_mwh: Floats  # from 0 up, and then any below 0, from the lowest up
    blocks: tuple[range, ...]
    dials: tuple[tuple[Dial, tuple[float, ...]], ...] = ()
    part: str = ""  # names its dial or block, if it has only a part of its units' choices

    def __len__(self) -> int:
        return math.prod(self._sizes)

    @cached_property
    def _sizes(self) -> tuple[int, ...]:
        return (*(len(values) for _, values in self.dials), *[len(self.grid_per_mwh)] * len(self.blocks))

    @cached_property
    def _digits(self) -> Ints:
        """Dials and blocks × choices."""
        return np.indices(self._sizes).reshape(len(self._sizes), -1)

    @cached_property
    def block_markups_per_mwh(self) -> Floats:
        """Choices × blocks."""
        return self.grid_per_mwh[self._digits[len(self.dials) :].T]

    @cached_property
    def settings(self) -> dict[str, Floats]:
        """Each dial's value in each choice, by the name of its column."""
        return {dial.column: np.array(values)[at] for (dial, values), at in zip(self.dials, self._digits, strict=False)}

    @cached_property
    def markups_per_mwh(self) -> Floats:
        """Of each choice, as a mean over the periods of the menu's blocks."""
        return self._mean(self.block_markups_per_mwh) if self.blocks else np.zeros(len(self))

    @cached_property
    def fixed_cost_factors(self) -> Floats:
        return self.settings.get("fixed_cost_factor", np.ones(len(self)))

    @cached_property
    def prices_per_mwh(self) -> Floats:
        """Choices × units, as a mean over the periods of the menu's blocks."""
        markups = self.block_markups_per_mwh if self.blocks else np.zeros((len(self), 1))
        return self._mean(first_step_prices(self.case, self.units, markups[..., None]))

    def _mean(self, by_block: Floats) -> Floats:
        if by_block.shape[1] == 1:
            return by_block[:, 0]
        return np.asarray(np.average(by_block, axis=1, weights=[len(block) for block in self.blocks]))

    @cached_property
    def _nearest_truth_first(self) -> Ints:
        """The choices in the order of the tie rule. Dials' values are in that order already."""
        by_block = [key for markups in self.block_markups_per_mwh.T for key in (np.abs(markups), -markups)]
        return np.lexsort([*self._digits[: len(self.dials)], *by_block][::-1])

    def best(self, payoffs: Floats) -> int:
        """Return the choice nearest the truth of those whose payoff is within the money tolerance of the best."""
        order = self._nearest_truth_first
        return int(order[np.argmax(payoffs[order] >= payoffs.max() - MONEY_TOLERANCE)])

    def departures(self, choice: int) -> list[tuple[Dial, float]]:
        """Return the dials to which this choice gives an untruthful value."""
        values = ((dial, float(self.settings[dial.column][choice])) for dial, _ in self.dials)
        return [(dial, value) for dial, value in values if value != dial.truth]

    def describe(self, choice: int) -> str:
        words = [
            f"markup {markup:.15g}" + (f" in {block_name(block)}" if len(block) < self.case.periods else "")
            for block, markup in zip(self.blocks, self.block_markups_per_mwh[choice], strict=True)
        ]
        return ", ".join([*words, *(f"{dial.label} {value:.15g}" for dial, value in self.departures(choice))]) or "true"

    def without_limits(self, choice: int) -> int:
        """Return the choice that has the same prices, and declares the true limits."""
        digits = self._digits[:, choice].copy()
        digits[[at for at, (dial, _) in enumerate(self.dials) if isinstance(dial, Limit)]] = 0
        return int(np.ravel_multi_index(tuple(digits), self._sizes))

    def alternatives(self, offers: Offers) -> list[OfferLine]:
        """Return the choices in order, as lines on which all else stays as in these offers.

        A line runs over the markups of the last block. A long one comes in pieces.
        """
        case, units, lines = self.case, self.units, []
        for values in itertools.product(*(values for _, values in self.dials)):
            dialled = offers.repeated(1)[0] if self.dials else offers
            for (dial, _), value in zip(self.dials, values, strict=True):
                dial.write(dialled, units, value)
            if not self.blocks:
                lines.append(dialled.along(case, [], np.zeros(1)))
                continue
            *earlier, last = self._periods
            for markups in itertools.product(self.grid_per_mwh, repeat=len(earlier)):
                base = dialled
                for periods, markup in zip(earlier, markups, strict=True):
                    base = base.along(case, units, np.array([markup]), periods=periods).offers[0]
                lines += [base.along(case, units, piece, periods=last) for piece in self._pieces]
        return lines

    @cached_property
    def _periods(self) -> list[Flags]:
        return [np.isin(np.arange(self.case.periods), block) for block in self.blocks]

    @cached_property
    def _pieces(self) -> list[Floats]:
        size = max(LEAST_POINTS, UNIT_PERIODS_PER_LINE // (len(self.case.units) * self.case.periods))
        halves = (self.grid_per_mwh[self.grid_per_mwh >= 0], self.grid_per_mwh[self.grid_per_mwh < 0])
        return [half[first : first + size] for half in halves for first in range(0, len(half), size)]


def menus_of(case: Case, units: list[int], owned: list[int], levers: Sequence[Lever]) -> list[Menu]:
    """Return one menu of all joint choices; or, if those are too many, one for each block and each dial."""
    freedom = Freedom(blocks=(range(case.periods),))
    for lever in levers:
        freedom = lever.widen(freedom, case, units)
    grid, blocks, dials = markup_grid(case, units, freedom.least_markup_per_mwh), freedom.blocks, freedom.dials
    if len(grid) == 1:
        blocks = (range(case.periods),)
    choices = len(grid) ** len(blocks) * math.prod(len(values) for _, values in dials)
    if choices <= MOST_JOINT_CHOICES or (len(blocks) == 1 and len(dials) <= 1):
        return [Menu(case, units, owned, grid, blocks, dials)]
    names = [f"markup {block_name(block)}" for block in blocks] if len(blocks) > 1 else ["markup"]
    return [
        *(Menu(case, units, owned, grid, (block,), part=name) for block, name in zip(blocks, names, strict=True)),
        *(Menu(case, units, owned, grid, (), (dial,), dial[0].column) for dial in dials),
    ]


def offers_of(case: Case, menus: Sequence[Menu], choices: Sequence[int]) -> Offers:
    """Return the offers of one choice from each menu. Other units offer the truth."""
    flat = all(len(block) == case.periods for menu in menus for block in menu.blocks)
    markup_per_mwh = np.zeros((len(case.units), 1 if flat else case.periods))
    chosen = [(menu, choice) for menu, choice in zip(menus, choices, strict=True) if choice]
    for menu, choice in chosen:
        for block, markup in zip(menu.blocks, menu.block_markups_per_mwh[choice].tolist(), strict=True):
            for unit in menu.units:
                markup_per_mwh[unit, block.start : block.stop] = markup
    offers = Offers.marked_up(case, markup_per_mwh)
    for menu, choice in chosen:
        for dial, _ in menu.dials:
            dial.write(offers, menu.units, float(menu.settings[dial.column][choice]))
    return offers
