"""Choosing which units of a case bid strategically."""

from collections.abc import Sequence
from dataclasses import replace

from ..case import Case, Unit
from ..errors import InputError
from ..faults import no_such, shown
from .options import names_in


def with_strategic(case: Case, choice: Sequence[str]) -> Case:
    """Make only the chosen units strategic. A unit's name is taken as such, even if it is a keyword or has commas."""
    names, chosen = set(case.unit_names), set()
    for entry in [choice] if isinstance(choice, str) else choice:
        for word in [entry] if entry in names else names_in([entry]):
            chosen |= {word} if word in names else _keyword(case, word)
    return replace(case, units=tuple(replace(unit, strategic=unit.name in chosen) for unit in case.units))


def _keyword(case: Case, word: str) -> set[str]:
    keyword, _, count = word.lower().partition(":")
    flexible = sorted(filter(is_flexible, case.units), key=lambda unit: (-unit.max_mw, unit.name))
    groups = {"all": case.units, "none": (), "flexible": flexible}
    if word.lower() in groups:
        return {unit.name for unit in groups[keyword]}
    if keyword != "largest":
        problem = no_such("unit", word, case.unit_names)
        raise InputError(f"--strategic: {problem} It takes unit names, all, none, flexible or largest:N.")
    if not (count.strip().isdecimal() and len(count) < 10 and 1 <= int(count) <= len(flexible)):
        raise InputError(f"--strategic {shown(word)}: give largest:N, for N of the {len(flexible)} flexible units.")
    return {unit.name for unit in flexible[: int(count)]}


def is_flexible(unit: Unit) -> bool:
    """Whether the market decides the unit's output, rather than the weather or a duty to run."""
    follows_weather = unit.is_convex and unit.available_mw and not unit.reservoir
    return unit.max_mw > 0 and not (unit.must_run or any(unit.floor_mw) or follows_weather)
