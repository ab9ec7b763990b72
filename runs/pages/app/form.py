"""The form of the page, made from the declarations of the options."""

import inspect
from collections.abc import Mapping
from dataclasses import fields
from typing import Any

from ....agents.levers import LEVERS
from ....mechanisms.pricing.base_rules import BASE_RULES
from ...labels import SYMBOLS
from ...options.game import FLAGGED_PARAMETERS, GAME_OPTIONS, SCENARIO_OPTIONS, GameOptions
from ...options.parsing import Option, flag
from ...sweeps.words import option_label

Field = dict[str, Any]

RULE_LABELS = {
    "pricing": "Pricing rule",
    "recovery": "Recovery mechanism",
    "mitigation": "Mitigation of market power",
    "strategy": "Bidders",
}
# The page can set these and the rules, and nothing else. None of them names a file or a program.
GROUPS = {
    "Scenarios": ("scenario", "sequence", *SCENARIO_OPTIONS),
    "What else bidders may offer": tuple(LEVERS),
    "The market": ("price_cap", "price_step", "demand_scale", "netting", "set"),
    "How the game is played": ("rounds", "update", "firms", "inertia", "start", "seed", "burn_in"),
    "The engine": ("engine", "gap", "time_limit"),
}
DECLARED = {name: (GAME_OPTIONS | SCENARIO_OPTIONS)[name] for names in GROUPS.values() for name in names}
# What seldom fits another case. The page clears these when the case changes.
OF_ONE_CASE = ("scenario", "sequence", *SCENARIO_OPTIONS, "blocks", "price_cap", "price_step", "set")
DEFAULTS = {entry.name: entry.default for entry in fields(GameOptions)}
LABELS = {"set": "Changes to the case, one a line", "gap": "MIP gap", "min_up": "Minimum up time"}


def option_groups() -> list[dict[str, Any]]:
    return [{"title": title, "fields": list(map(_option_field, names))} for title, names in GROUPS.items()]


def _option_field(name: str) -> Field:
    declared, label = DECLARED[name], LABELS.get(name, option_label(name)[0])
    return _field(name, label, declared, DEFAULTS.get(name)) | {"flag": flag(name), "ofOneCase": name in OF_ONE_CASE}


def parameters_of(rule: Any) -> dict[str, tuple[Option, Any]]:
    """Return the parameters that the page may set, with their defaults. None is text, which could name a file."""
    if not isinstance(rule, type):
        return {}
    try:
        parameters = inspect.signature(rule).parameters
    except ValueError:  # a class written in C
        return {}
    found: dict[str, tuple[Option, Any]] = {}
    for name, parameter in parameters.items():
        default = parameter.default
        if isinstance(default, bool):
            found[name] = Option(bool), default
        elif isinstance(default, int | float) or default is None:
            found[name] = Option(int if isinstance(default, int) and parameter.annotation is int else float), default
        elif name == "base" and isinstance(default, str) and default in BASE_RULES:
            found[name] = Option(str, choices=tuple(BASE_RULES)), default
    return found


def parameter_fields(role: str, rule: Any) -> list[Field]:
    made = []
    for name, (declared, default) in parameters_of(rule).items():
        has_flag = role == "recovery" and name in FLAGGED_PARAMETERS
        field = _field(f"{role}_option.{name}", name, declared, default)
        if has_flag:
            field |= {"label": SYMBOLS.get(name, name.capitalize()), "help": GAME_OPTIONS[name].help}
        made.append(field)
    return made


def _field(name: str, label: str, declared: Option, default: Any) -> Field:
    kind = "choice" if declared.choices else {bool: "switch", dict: "lines"}.get(declared.kind, "text")
    return {
        "name": name,
        "label": label,
        "kind": kind,
        "help": declared.help.replace(" Repeatable.", ""),
        "choices": declared.choices,
        "default": as_text(default),
    }


def as_text(value: Any) -> str:
    """Return a value as one would type it, with all its digits."""
    if isinstance(value, Mapping):
        return "\n".join(f"{key}={as_text(item)}" for key, item in value.items())
    if isinstance(value, bool):
        return str(value).lower()
    return "" if value is None else repr(value).removesuffix(".0") if isinstance(value, float) else str(value)
