"""A sweep's options, designs and conditions in words."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from ..labels import SYMBOLS, value_label
from ..options.ranges import parameter_of

TRUTHFUL = "truthful market"
NAMES_SHOWN = 4

# Each is a name in words and a unit, as in `FIGURE_LABELS`.
OPTION_LABELS = {
    "epsilon": ("ε", "{money}/MWh"),
    "alpha": ("α", "share of variable cost"),
    "price_cap": ("Price cap", "{money}/MWh"),
    "price_step": ("Price step", "{money}/MWh"),
    "strategy_option.markup": ("Markup", "{money}/MWh"),
    "demand_scale": ("Demand scale", "× the case's"),
    "time_limit": ("Time limit", "s"),
    "start": ("Opening", ""),
    "gap": ("MIP gap", ""),
    "gap_option": ("MIP gap", ""),
}

Settings = Mapping[Any, Any]  # a row of a table, by its columns


def option_label(name: str) -> tuple[str, str]:
    """Return an option's name in words, and its unit."""
    option, _, key = name.partition(".")
    if option == "set":
        return key, ""
    plain = key if key and option.endswith("_option") and option != "strategy_option" else name
    return OPTION_LABELS.get(name, (plain.replace("_", " ").capitalize(), ""))


def option_words(*names: str) -> str:
    """Return, for instance, `ε, α and price cap`. Abbreviations and the names of a case's parts keep their capitals."""
    labels = ((name, option_label(name)[0]) for name in names)
    return in_a_list([label if "set." in name or label[:2].isupper() else label.lower() for name, label in labels])


def in_a_list(words: Sequence[str], most: int | None = None) -> str:
    if most is not None and len(words) > most:
        words = [*words[: most - 1], f"{len(words) - most + 1:,} more"]
    *first, last = words
    if not any(", " in word for word in words):
        return f"{', '.join(first)} and {last}" if first else last
    return ("; " if len(first) > 1 else ", ").join([*first, f"and {last}"]) if first else last


def designs_in_a_list(names: Sequence[str]) -> str:
    """Return, for instance, `regulated recovery ε=0, 1 and 3` for designs that differ only in their last number."""
    stems, _, values = zip(*(name.rpartition("=") for name in names), strict=True)
    if stems[0] and len(set(stems)) == 1 and not any(" " in value for value in values):
        return f"{stems[0]}={in_a_list(values, 2 * NAMES_SHOWN)}"
    return in_a_list(names, NAMES_SHOWN)


def settings_label(row: "Settings | pd.Series[Any]", options: Iterable[str]) -> str:
    """Return, for instance, `regulated, ε=10, price cap 120`."""
    values = {name: _value(row[name]) for name in options if pd.notna(row[name])}
    if values.get("recovery") == "none":
        values["recovery"] = "no recovery"
    prefixes = {"recovery": "", "case": ""} | {name: f"{symbol}=" for name, symbol in SYMBOLS.items()}
    return ", ".join(prefixes.get(name, f"{option_words(name)} ") + value for name, value in values.items())


def _value(value: Any) -> str:
    return ("on" if value else "off") if isinstance(value, bool | np.bool_) else value_label(value)


def design_name(design: Settings) -> str:
    """Return a name that can stand in a sentence, such as `regulated recovery ε=10, price cap 120`."""
    given = {name: value for name, value in design.items() if pd.notna(value)}
    names = []
    for name in (name for name in given if not parameter_of(name) or parameter_of(name) not in given):
        parameters = (_parameter(key, given[key]) for key in given if parameter_of(key) == name)
        names.append(" ".join([_choice(name, given[name]), *filter(None, parameters)]))
    return ", ".join(names)


def _choice(name: str, value: Any) -> str:
    if isinstance(value, str):
        return f"{'no' if value == 'none' else value} {option_words(name)}"
    return settings_label({name: value}, [name])


def _parameter(name: str, value: Any) -> str:
    if name == "anticipated":
        return name if value else ""
    return f"{SYMBOLS.get(name, name.rpartition('.')[2])}={value_label(value)}"
