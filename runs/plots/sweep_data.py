"""A sweep as its figures see it. A design is one setting of the swept options, played from one start or several."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd

from ..labels import SYMBOLS, accuracy_clause, count
from ..sweeps.result import CONDUCT, SweepResult
from .labels import OPTION_LABELS, option_phrases, value_label

MOST_LINES = 6


def in_percent(sweep: SweepResult) -> SweepResult:
    """Return the sweep with its shares as readers see them."""
    return replace(sweep, table=sweep.table.assign(**{name: 100 * sweep.table[name] for name in CONDUCT}))


def numeric_options(sweep: SweepResult) -> list[str]:
    return [name for name in sweep.swept if sweep.table[name].dtype.kind in "if" and sweep.table[name].nunique() > 1]


def crossed_options(sweep: SweepResult) -> list[tuple[str, str]]:
    """Return the pairs of options that vary together, a numeric one with many values first. ε and α never do."""
    by_size = sorted(sweep.swept, key=lambda name: (name not in numeric_options(sweep), -sweep.table[name].nunique()))
    return [pair for pair in combinations(by_size, 2) if (sweep.table[list(pair)].dropna().nunique() > 1).all()]


def varying(sweep: SweepResult, rows: pd.DataFrame, *, besides: Sequence[str] = ()) -> list[str]:
    return [name for name in sweep.swept if name not in besides and rows[name].nunique(dropna=False) > 1]


def lines_along(sweep: SweepResult, table: pd.DataFrame, option: str) -> tuple[dict[str, pd.DataFrame], str]:
    """Split the rows that have this option by the other options. A sentence says if some lines are left out."""
    rows = table.dropna(subset=option)
    others = varying(sweep, rows, besides=[option])
    lines = [line for _, line in rows.groupby(others, dropna=False, sort=False)] if others else [rows]
    note = f" Shown are {MOST_LINES} of {len(lines):,} lines." if len(lines) > MOST_LINES else ""
    kept = [lines[round(at)] for at in np.linspace(0, len(lines) - 1, min(len(lines), MOST_LINES))]
    return {_line_label(line, others): line.sort_values(option, kind="stable") for line in kept}, note


def _line_label(line: pd.DataFrame, options: Sequence[str]) -> str:
    return design_label(line.iloc[0], options) + (" (failed)" if line["consumer_payment"].isna().all() else "")


def design_label(row: "Mapping[Any, Any] | pd.Series[Any]", options: Iterable[str]) -> str:
    """Return, for instance, `regulated, ε=10, price cap 120`."""
    values = {name: value_label(row[name]) for name in options if pd.notna(row[name])}
    prefixes = {"recovery": ""} | {name: f"{symbol}=" for name, symbol in SYMBOLS.items()}
    return ", ".join(prefixes.get(name, f"{option_words(name)} ") + value for name, value in values.items())


def option_label(name: str) -> tuple[str, str]:
    """Return an option's name in words, and its unit."""
    return OPTION_LABELS.get(name, (name.rpartition("_option.")[2].replace("_", " ").capitalize(), ""))


def option_words(*names: str) -> str:
    """Return, for instance, `ε, α and price cap`."""
    *first, last = (option_label(name)[0].lower() for name in names)
    return f"{', '.join(first)} and {last}" if first else last


def sweep_label(sweep: SweepResult, option: str | None = None) -> str:
    """Say what was played, by the games that have this option, and which of them are missing or not exact."""
    designs = sweep.spread if option is None else sweep.spread.dropna(subset=option)
    named = [name for name in ("recovery", *SYMBOLS) if name in designs and designs[name].nunique() == 1]
    shared = design_label({name: designs[name].dropna().iloc[0] for name in named}, named)
    options = {name: value for name, value in sweep.options.items() if name not in sweep.swept}
    played = [sweep.case.name, f"recovery {shared}" if "recovery" in named else shared]
    played = [*filter(None, played), *option_phrases(options, sweep.case)]
    facts = [count(designs["games"].sum(), "game")]
    if (repeats := designs["games"].max()) > 1:
        facts[0] += f", {repeats:,} for each design"
    if unfinished := designs["round_limit"].sum():
        facts.append(f"{unfinished:,} ended without a cycle")
    if failed := designs["failed"].sum():
        facts.append(f"{failed:,} failed")
    sentence = f"{', '.join(played)}: {'; '.join(facts)}{accuracy_clause(sweep.gap)}."
    return " ".join([sentence, *sweep.notes])
