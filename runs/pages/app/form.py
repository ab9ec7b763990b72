"""The form of the page, made from the declarations of the options."""

import inspect
import math
from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any

from ....agents.levers import LEVERS
from ....mechanisms.pricing.base_rules import BASE_RULES
from ...labels import SYMBOLS
from ...options.game import FLAGGED_PARAMETERS, GAME_OPTIONS, SCENARIO_OPTIONS, GameOptions
from ...options.parsing import Option, flag, parse_literal
from ...sweeps.words import option_label
from ...terms import OPTIONS, PARAMETERS, RULES

Field = dict[str, Any]

RULE_LABELS = {role: OPTIONS[role].label for role in ("pricing", "recovery", "mitigation", "strategy")}
# The page can set these and the rules, and nothing else. None of them names a file or a program.
GROUPS = {
    "Scenarios": ("scenario", "sequence", *SCENARIO_OPTIONS),
    "What else bidders may offer": tuple(LEVERS),
    "The market": ("price_cap", "price_step", "demand_scale", "netting", "set"),
    "How the game is played": ("rounds", "update", "firms", "inertia", "start", "seed", "burn_in"),
    "The engine": ("engine", "gap", "time_limit"),
}
DECLARED = {name: (GAME_OPTIONS | SCENARIO_OPTIONS)[name] for names in GROUPS.values() for name in names}
# These values seldom fit another case, so the page clears them when the case changes.
OF_ONE_CASE = ("scenario", "sequence", *SCENARIO_OPTIONS, "blocks", "price_cap", "price_step", "set")
SUGGESTED = {"utility-year": {"sample": "4"}}  # a round over all its days takes minutes
DEFAULTS = {entry.name: entry.default for entry in fields(GameOptions)}
LABELS = {name: term.label for name, term in OPTIONS.items()} | {"set": "Changes to the case, one a line"}


def option_groups() -> list[dict[str, Any]]:
    return [{"title": title, "fields": list(map(_option_field, names))} for title, names in GROUPS.items()]


def _option_field(name: str) -> Field:
    declared, label = DECLARED[name], LABELS.get(name, option_label(name)[0])
    return _field(name, label, declared, DEFAULTS.get(name)) | {"flag": flag(name), "ofOneCase": name in OF_ONE_CASE}


@dataclass(frozen=True)
class Parameter:
    """A rule's parameter: a switch, a number or a base rule. It is never free text, which could name a file."""

    role: str
    key: str
    declared: Option
    default: Any

    @property
    def name(self) -> str:
        return f"{self.role}_option.{self.key}"

    @property
    def has_flag(self) -> bool:
        return self.role == "recovery" and self.key in FLAGGED_PARAMETERS

    def field(self, rule: str) -> Field:
        label, help = self.key, PARAMETERS.get(self.key, "") if rule in RULES[self.role] else ""
        if self.has_flag:
            label, help = SYMBOLS.get(self.key, self.key.capitalize()), GAME_OPTIONS[self.key].help
        return _field(self.name, label, self.declared, self.default) | {"help": help}

    def takes(self, value: Any) -> bool:
        if self.declared.kind is float:
            return type(value) in (int, float) and math.isfinite(value)
        return isinstance(value, self.declared.kind) and value in (self.declared.choices or (True, False))

    def read(self, text: str) -> Any:
        """Return the value that a command would make of this text, or `None` if a command need not give it."""
        if not text or (text == as_text(self.default) and not (self.has_flag and self.declared.kind is float)):
            return None
        self.declared.parse(self.key if self.has_flag else f"{self.role}_option {self.key}", text)
        return parse_literal(text)


def parameters_of(role: str, rule: Any) -> dict[str, Parameter]:
    if not isinstance(rule, type):
        return {}
    try:
        defaults = {key: parameter.default for key, parameter in inspect.signature(rule).parameters.items()}
    except ValueError:  # a class written in C
        return {}
    found = {}
    for key, default in defaults.items():
        if isinstance(default, int | float) or default is None:
            found[key] = Parameter(role, key, Option(bool if isinstance(default, bool) else float), default)
        elif key == "base" and isinstance(default, str) and default in BASE_RULES:
            found[key] = Parameter(role, key, Option(str, choices=tuple(BASE_RULES)), default)
    return found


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
