"""Writes runs/options/keywords.py from the options' declarations. Run it, or `make keywords`, after changing one."""

import json
import textwrap
from dataclasses import fields
from pathlib import Path

from bidgame.agents.levers import LEVERS
from bidgame.runs.options import game, invest

TARGET = Path(__file__).parents[2] / "runs" / "options" / "keywords.py"
HEADER = '''"""Each call's keywords, for editors and type checkers. `make keywords` writes this file: do not edit it."""

# ruff: noqa
# fmt: off

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal, TypedDict

if TYPE_CHECKING:
    from ...agents.strategies.base import Strategy
    from ...mechanisms.mitigation.base import Mitigation
    from ...mechanisms.pricing.base import Pricing
    from ...mechanisms.recovery.base import Recovery
'''
READING = list(game.CASE_OPTIONS)
DAY = [*READING, *game.DAY_OPTIONS]
DECLARED = game.CASE_OPTIONS | game.GAME_OPTIONS
RULES = {
    field.name: field.type
    for field in fields(game.GameOptions)
    if field.name in ("recovery", "pricing", "mitigation", "strategy")
}

# Each derives from the last one before it whose keywords it has.
CALLS = {
    "Case": READING,
    "Import": [*READING, *game.IMPORT_OPTIONS],
    "Check": [*READING, *game.CHECK_OPTIONS],
    "Prices": [name for name in DAY if not name.startswith(("pricing", "mitigation"))],
    "Day": DAY,
    "Search": [*READING, *game.SEARCH_OPTIONS],
    "Game": [*READING, *game.GAME_OPTIONS],
}


def annotation(name, option):
    if option.choices:
        return f"Literal[{', '.join(map(json.dumps, option.choices))}]"
    if option.kind is object:
        return f"{RULES[name]} | type" if name in RULES else "str | Callable[..., Any]"
    if option.kind is list or (name in LEVERS and option.kind is str) or option.metavar in ("ROUNDS", "DAYS", "DATES"):
        return "str | float | Iterable[Any]"
    return "Mapping[str, Any] | Iterable[str]" if option.kind is dict else option.kind.__name__


def typed_dict(title, base, kinds, declared):
    lines = ["", "", f"class {title}Keywords({base}, total=False):"]
    for name, kind in kinds.items():
        lines += [f"    {name}: {' | '.join(dict.fromkeys([*kind.split(' | '), 'None']))}"]
        lines += [textwrap.indent(f'"""{declared[name].help}"""', "    ")]
    return "\n".join([*lines, *([] if kinds else ["    pass"])]) + "\n"


def source():
    text, written = HEADER, {}
    for title, names in CALLS.items():
        base = next((other for other in reversed(written) if set(written[other]) <= set(names)), None)
        kinds = {name: annotation(name, DECLARED[name]) for name in names if name not in written.get(base, ())}
        text += typed_dict(title, f"{base}Keywords" if base else "TypedDict", kinds, DECLARED)
        written[title] = names
    swept = {name: f"{annotation(name, option)} | str | Iterable[Any]" for name, option in game.GAME_OPTIONS.items()}
    text += typed_dict("Sweep", "CaseKeywords", swept, DECLARED)
    text += typed_dict("Audit", "CaseKeywords", {name: swept[name] for name in game.AUDIT_OPTIONS}, DECLARED)
    kinds = {name: annotation(name, option) for name, option in invest.INVEST_OPTIONS.items()}
    kinds["pricing"] += " | Iterable[Any]"
    return text + typed_dict("Invest", "TypedDict", kinds, invest.INVEST_OPTIONS)


if __name__ == "__main__":
    TARGET.write_text(source(), "utf-8")
