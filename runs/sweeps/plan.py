"""The games of a sweep, and what tells one from another."""

import gc
import uuid
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ...market.case import Case
from ...market.errors import InputError
from ..folders.documents import plain
from ..options.auction import recorded_options
from ..options.combinations import in_order, points, refuse_too_many
from ..options.game import GameOptions
from ..options.ranges import CASE, Axes, flattened, is_design, nested, parameter_of
from ..options.user_code import names_user_code, source_digest

# The options in which a game differs from the default one. So a new option in a later release changes no stored key.
Key = frozenset[tuple[str, Any]]


@dataclass(frozen=True, slots=True)
class PlannedGame:
    case: str  # its name
    options: GameOptions
    key: Key


class Plan:
    """The games of some grids, each once, in the order of their rows. Each grid names its case."""

    def __init__(
        self, cases: Sequence[Case], grids: Sequence[Axes], of_baseline: Sequence[Axes] = (), rank_by: str | None = None
    ) -> None:
        self.cases = {case.name: case for case in cases}
        self.case = cases[0]
        self.grids = sorted([*grids, *of_baseline], key=lambda grid: list(self.cases).index(grid[CASE][0]))
        refuse_too_many(self.grids)
        self.defaults = default_settings(cases)
        self.rank_by = rank_by
        self._labels = _labels(self.grids)
        self.baseline = self._one_design(of_baseline) if of_baseline else None
        games = (self._game(point) for grid in self.grids for point in points(grid))
        self.games = list({game.key: game for game in games}.values())

    @cached_property
    def values(self) -> dict[str, list[Any]]:
        """The values that each option takes. A rule's parameter takes none in the games of other rules."""
        names = in_order({*self.defaults, *(name for game in self.games for name, _ in game.key)})
        taken: dict[str, dict[Any, None]] = {name: {} for name in names}
        for settings in (self.defaults | dict(game.key) for game in self.games):
            for name in names:
                if settings.get(name) is not None or not parameter_of(name):
                    taken[name][settings.get(name)] = None
        return {name: list(values) for name, values in taken.items() if values}

    @cached_property
    def code(self) -> dict[str, str]:
        """A digest of each rule of the user's own. An object can depend on anything, so it never matches another."""
        files = {value for value in _all_values(self.grids) if isinstance(value, str) and names_user_code(value)}
        digests = {name: source_digest(name) for name in sorted(files)}
        return digests | {label: uuid.uuid4().hex for label in self._labels.values()}

    def samples(self) -> Iterator[PlannedGame]:
        """Yield a few games that show, between them, every choice and both ends of every range of numbers."""
        for grid in self.grids:
            first = {name: values[0] for name, values in grid.items()}
            yield self._game(first)
            for name, values in grid.items():
                if name == "scenario":  # their names were checked, and one that is infeasible stops nothing
                    continue
                is_numeric = all(isinstance(value, int | float) for value in values)
                for value in (min(values), max(values)) if is_numeric else values:
                    if value is not first[name]:
                        yield self._game(first | {name: value})

    def _game(self, point: Mapping[str, Any]) -> PlannedGame:
        options = GameOptions(**nested({name: value for name, value in point.items() if name != CASE}))
        settings = dict.fromkeys(self.defaults) | _settings(list(self.cases.values()), point[CASE], options)
        settings |= {name: self._labels[id(value)] for name, value in point.items() if id(value) in self._labels}
        gc.collect(0)  # reading the rules' signatures leaves some 100 kB a game in cycles of references
        key = frozenset(item for item in settings.items() if item[1] != self.defaults.get(item[0]))
        return PlannedGame(point[CASE], options, key)

    def _one_design(self, grids: Sequence[Axes]) -> dict[str, Any]:
        """Return the settings of the baseline's design."""
        designs = []
        for grid in grids:
            ends = {name: values[:2] if is_design(name) else values[:1] for name, values in grid.items()}
            for settings in (self.defaults | dict(self._game(point).key) for point in points(ends)):
                designs.append({name: value for name, value in settings.items() if is_design(name)})
        names = in_order({name for design in designs for name in design})
        if open_ := [name for name in names if len({design.get(name) for design in designs}) > 1]:
            raise InputError(f"--baseline fits several designs. Give it a value of {open_[0]} too.")
        return {name: value for name, value in designs[0].items() if value is not None}


def default_settings(cases: Sequence[Case]) -> dict[str, Any]:
    """Return the default options as plain data. Updated with a game's key, they are that game's options."""
    return _settings(cases, cases[0].name, GameOptions())


def _settings(cases: Sequence[Case], name: str, options: GameOptions) -> dict[str, Any]:
    settings = flattened(plain(recorded_options(cases[0], options)))
    if len(cases) == 1:
        return settings
    # Record only a cap and a step that were given, so that the cases' own price grids do not count as designs.
    return settings | {CASE: name, "price_cap": options.price_cap, "price_step": options.price_step}


def _labels(grids: Sequence[Axes]) -> dict[int, str]:
    """Return a name for each rule that is an object or a class, by its `id`. Those of the same name are numbered."""
    objects = (value for value in _all_values(grids) if not isinstance(value, str | int | float | None))
    names = {id(value): getattr(value, "__name__", type(value).__name__) for value in objects}
    namesakes, seen = Counter(names.values()), Counter[str]()
    labels = {}
    for identity, name in names.items():
        seen[name] += 1
        labels[identity] = f"{name} #{seen[name]}" if namesakes[name] > 1 else name
    return labels


def _all_values(grids: Sequence[Axes]) -> Iterator[Any]:
    return (value for grid in grids for values in grid.values() for value in values)
