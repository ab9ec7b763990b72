"""From the values of options to the games of a sweep."""

import math
from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import Any

from ...market.case import Case
from ...market.errors import InputError
from ..auctions import recorded_options
from ..documents import plain
from ..options import GAME_OPTIONS, GameOptions, flag
from ..rules import ROLES, build_rule, code_digests, option_applies, rule_name
from .result import REPEATS
from .values import MAX_GAMES, Axes, flattened, nested, too_many

# What tells a game from the default one. An option that a later release adds has no part in it, until it is used.
Key = frozenset[tuple[str, Any]]


@dataclass(frozen=True, slots=True)
class Game:
    options: GameOptions
    key: Key


class Design:
    """The games of some grids, each once, in the order of their rows."""

    def __init__(self, case: Case, grids: Sequence[Axes]) -> None:
        self.case = case
        self.grids = grids
        self.defaults = flattened(plain(recorded_options(case, GameOptions())))
        self._labels = _labels(grids)
        games = (self._game(point) for grid in grids for point in _points(grid))
        self.games = list({game.key: game for game in games}.values())

    def settings(self, game: Game) -> dict[str, Any]:
        """Return all of a game's options as plain data."""
        return self.defaults | dict(game.key)

    @cached_property
    def values(self) -> dict[str, list[Any]]:
        """The values that each option takes. A rule's parameter takes none in the games of other rules."""
        names = _in_order({*self.defaults, *(name for game in self.games for name, _ in game.key)})
        taken: dict[str, dict[Any, None]] = {name: {} for name in names}
        for settings in map(self.settings, self.games):
            for name in names:
                if settings.get(name) is not None or not is_parameter(name):
                    taken[name][settings.get(name)] = None
        return {name: list(values) for name, values in taken.items() if values}

    @cached_property
    def code(self) -> dict[str, str]:
        """The digest of each rule of the user's own, by its name."""
        digests: dict[str, str] = {}
        for game in self.samples():
            names = self.settings(game)
            digests |= {names.get(role) or role: digest for role, digest in code_digests(game.options).items()}
        return digests

    def samples(self) -> Iterator[Game]:
        """Yield a few games that show, between them, every choice and both ends of every range of numbers."""
        for grid in self.grids:
            first = {name: values[0] for name, values in grid.items()}
            yield self._game(first)
            for name, values in grid.items():
                is_numeric = all(isinstance(value, int | float) for value in values)
                for value in (min(values), max(values)) if is_numeric else values:
                    if value is not first[name]:
                        yield self._game(first | {name: value})

    def _game(self, point: Mapping[str, Any]) -> Game:
        options = GameOptions(**nested(point))
        settings = dict.fromkeys(self.defaults) | flattened(plain(recorded_options(self.case, options)))
        settings |= {name: self._labels[id(value)] for name, value in point.items() if id(value) in self._labels}
        return Game(options, frozenset(item for item in settings.items() if item[1] != self.defaults.get(item[0])))


def grids_of(blocks: Sequence[Axes], inherited: Axes) -> list[Axes]:
    """Split each block by its rules, and keep the axes that those rules have. A grid's games are all its combinations.

    An option that applies to no game is an error, unless it is `inherited` from a run folder.
    """
    grids = []
    for block in (inherited | block for block in blocks):
        for rules in _points({role: block[role] for role in ROLES if role in block}):
            chosen = GameOptions(**rules)
            axes = {name: block[name] for name in _in_order(block) if option_applies(name, chosen)}
            grids.append(axes | {role: [rule] for role, rule in rules.items()})
    for block in blocks:
        for name in block:
            if not any(name in grid for grid in grids):
                _refuse_idle(name, block)
    if (count := sum(math.prod(map(len, grid.values())) for grid in grids)) > MAX_GAMES:
        raise too_many(f"These options make {count:,} games")
    return grids


def is_parameter(name: str) -> bool:
    """Return whether an option, or one of its keys, belongs to a rule."""
    return GAME_OPTIONS[name.partition(".")[0]].parameter_of is not None


def _points(grid: Axes) -> Iterator[dict[str, Any]]:
    return (dict(zip(grid, values, strict=True)) for values in product(*grid.values()))


def _in_order(names: Collection[str]) -> list[str]:
    order = [*(name for name in GAME_OPTIONS if name not in REPEATS), *REPEATS]
    return sorted(names, key=lambda name: (order.index(name.partition(".")[0]), name))


def _refuse_idle(name: str, block: Axes) -> None:
    option = name.partition(".")[0]
    point = {axis: values[0] for axis, values in block.items() if axis == name or axis in ROLES}
    if role := GAME_OPTIONS[option].parameter_of:
        build_rule(GameOptions(**nested(point)), role)  # its refusal says which rules do have the option
    raise InputError(f"{flag(option)} applies to none of the games of this sweep.")


def _labels(grids: Sequence[Axes]) -> dict[int, str]:
    """Number the rule objects that share a name, since nothing else may tell them apart."""
    names = {
        id(rule): rule_name(GameOptions(**nested({role: rule})), role)
        for grid in grids
        for role in ROLES
        for rule in grid.get(role, [])
        if not isinstance(rule, str | None)
    }
    namesakes, seen = Counter(names.values()), Counter[str]()
    labels = {}
    for identity, name in names.items():
        seen[name] += 1
        if namesakes[name] > 1:
            labels[identity] = f"{name} #{seen[name]}"
    return labels
