"""The command that repeats a game of the app, and the name by which the page lists that game."""

import os
import shlex
from collections.abc import Iterator, Mapping
from typing import Any

from ...folders.manifest import CASE_FOLDER
from ...labels import quoted, recovery_label
from ...options.game import FLAGGED_PARAMETERS, RECOVERY_PARAMETERS, mechanism_of
from ...options.parsing import flag
from ...options.rules import rule_settings
from .form import DEFAULTS, as_text
from .launch import Setting


def command_of(setting: Setting) -> str:
    words = ["bidgame", "run", setting.source or CASE_FOLDER]
    for name, value in _unusual(setting):
        words += [flag(name)] if value is True else [flag(name), _text(value)]
    return " ".join(map(quoted if os.name == "nt" else shlex.quote, words))


def command_note(setting: Setting) -> str:
    """Say what the user must add to the command, if the case or a rule was given as a Python object."""
    notes = [] if setting.source else [f"The folder {CASE_FOLDER} is among the game's downloaded tables."]
    values = [item for value in setting.keywords.values() for item in (value.values() if _is_pairs(value) else [value])]
    if not all(isinstance(value, str | int | float | list | tuple) for value in values):
        notes.append("Name each rule that was given as a Python object by its file, as in my_rule.py:MyRule.")
    return " ".join(notes)


def title_of(setting: Setting) -> str:
    """Return, for instance, `greece, recovery regulated ε=10, pricing convex-hull`."""
    recovery = recovery_label(mechanism_of(rule_settings(setting.options, "recovery")))
    others = (
        value if name.endswith("_option") else name.replace("_", " ") + ("" if value is True else f" {_text(value)}")
        for name, value in _unusual(setting)
        if name not in ("recovery", *RECOVERY_PARAMETERS)
    )
    return ", ".join([setting.case.name, recovery, *others])


def _unusual(setting: Setting) -> Iterator[tuple[str, Any]]:
    usual = DEFAULTS | {"price_cap": setting.case.price_cap, "price_step": setting.case.price_step}
    for name, value in setting.keywords.items():
        if not _is_pairs(value):
            yield from [(name, value)] if value != usual.get(name) else []
            continue
        for key, item in value.items():
            if name == "recovery_option" and key in FLAGGED_PARAMETERS:
                yield from [(key, item)] if item is not False else []
            else:
                yield name, f"{key}={_text(item)}"


def _is_pairs(value: Any) -> bool:
    return isinstance(value, Mapping)


def _text(value: Any) -> str:
    if isinstance(value, list | tuple):
        return ",".join(map(str, value))
    return as_text(value) if isinstance(value, str | int | float) else getattr(value, "__name__", type(value).__name__)
