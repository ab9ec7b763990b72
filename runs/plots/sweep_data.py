"""A sweep as its figures see it. A row of `spread` is one setting of the swept options, over its openings."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd

from ..labels import ROUND_LIMIT_MARK, SYMBOLS, accuracy_clause, count
from ..sweeps.columns import CONDUCT
from ..sweeps.ranking import YARDSTICK
from ..sweeps.result import SweepResult
from ..sweeps.words import settings_label
from .labels import option_phrases

MOST_LINES = 6


def in_percent(sweep: SweepResult) -> SweepResult:
    """Return the sweep with its shares in percent."""
    return replace(sweep, table=sweep.table.assign(**{name: 100 * sweep.table[name] for name in CONDUCT}))


def marked_name(row: Mapping[Any, Any]) -> str:
    """Return the name in a row of the ranking, marked if its games were cut short or it is the baseline."""
    is_baseline = row["baseline"] and row["standing"] != YARDSTICK
    return f"{row['design']}{ROUND_LIMIT_MARK * bool(row['round_limit'])}{' (baseline)' * is_baseline}"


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
    return settings_label(line.iloc[0], options) + (" (failed)" if line["consumer_payment"].isna().all() else "")


def sweep_label(sweep: SweepResult, option: str | None = None) -> str:
    """Describe the games that have this option, and say how many failed, were cut short or are approximate."""
    designs = sweep.spread if option is None else sweep.spread.dropna(subset=option)
    named = [name for name in ("recovery", *SYMBOLS) if name in designs and designs[name].nunique(dropna=False) == 1]
    named = [name for name in named if designs[name].notna().all()]
    shared = settings_label({name: designs[name].dropna().iloc[0] for name in named}, named)
    options = {name: value for name, value in sweep.options.items() if name not in sweep.swept}
    played = [sweep.case_names, f"recovery {shared}" if "recovery" in named and shared != "no recovery" else shared]
    played = [*filter(None, played), *option_phrases(options, sweep.case)]
    facts = [count(designs["games"].sum(), "game")]
    if (repeats := designs["games"].max()) > 1:
        facts[0] += f", {repeats:,} for each setting"
    if unfinished := designs["round_limit"].sum():
        facts.append(f"{unfinished:,} ended without a cycle")
    if failed := designs["failed"].sum():
        facts.append(f"{failed:,} failed")
    sentence = f"{', '.join(played)}: {'; '.join(facts)}{accuracy_clause(sweep.gap)}."
    return " ".join([sentence, *sweep.notes])
