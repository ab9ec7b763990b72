"""Which options go with which rules. A grid stands for every combination of its axes' values."""

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import product
from typing import Any

from ...market.errors import InputError
from .game import GAME_OPTIONS, GameOptions
from .parsing import flag
from .ranges import CASE, MAX_GAMES, REPEATS, Axes, nested, parameter_of, too_many
from .rules import build_rule, option_applies


def grids_of(blocks: Sequence[Axes], inherited: Axes) -> list[Axes]:
    """Split each block by its rules, and keep the axes that those rules have.

    An option that applies to no game is an error, unless it is `inherited` from a run folder.
    """
    grids = [grid for block in blocks for grid in _split(inherited | block)]
    for block in blocks:
        for name in block:
            if not any(name in grid for grid in grids):
                _refuse_idle(name, inherited | block)
    refuse_too_many(grids)
    return grids


def baseline_grids(blocks: Sequence[Axes], inherited: Axes, baseline: Mapping[str, Any]) -> list[Axes]:
    """Return the games of a baseline under the blocks' conditions. What it does not name, it takes from the blocks."""
    own = {name: [value] for name, value in baseline.items()}
    grids = [grid for block in blocks for grid in _split(inherited | block | own) if own.keys() <= grid.keys()]
    if not grids:
        grids_of([own], {name: values for name, values in (inherited | blocks[0]).items() if chooses_rule(name)})
        raise InputError("--baseline has options that no design has together.")
    return grids


def points(grid: Axes) -> Iterator[dict[str, Any]]:
    return (dict(zip(grid, values, strict=True)) for values in product(*grid.values()))


def in_order(axes: Collection[str]) -> list[str]:
    order = [CASE, *(name for name in GAME_OPTIONS if name not in REPEATS), *REPEATS]
    return sorted(axes, key=lambda axis: (order.index(axis.partition(".")[0]), axis))


def chooses_rule(axis: str) -> bool:
    """Return whether an axis chooses a rule, either for the whole game or for one player."""
    declared = GAME_OPTIONS.get(name := axis.partition(".")[0])
    return declared is not None and declared.kind in (object, dict) and not declared.parameter_of and name != "set"


def _split(block: Axes) -> Iterator[Axes]:
    refuse_too_many([rule_axes := _rule_axes(block)])
    for rules in points(rule_axes):
        chosen = GameOptions(**nested(rules))
        axes = {name: block[name] for name in in_order(block) if option_applies(name, chosen)}
        yield axes | {name: [rule] for name, rule in rules.items()}


def _rule_axes(block: Axes) -> Axes:
    return {name: block[name] for name in in_order(block) if chooses_rule(name)}


def refuse_too_many(grids: Sequence[Axes]) -> None:
    if (count := sum(math.prod(map(len, grid.values())) for grid in grids)) > MAX_GAMES:
        raise too_many(f"These options make {count:,} games")


def _refuse_idle(axis: str, block: Axes) -> None:
    if role := parameter_of(axis):
        point = next(points(_rule_axes(block) | {axis: block[axis]}))
        build_rule(GameOptions(**nested(point)), role)  # its refusal says which rules do have the option
    raise InputError(f"{flag(axis.partition('.')[0])} applies to none of the games of this sweep.")
