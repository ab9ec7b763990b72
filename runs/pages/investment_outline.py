"""The tables in the report of `invest`."""

import math
from typing import Any
from xml.etree.ElementTree import Element

import pandas as pd

from ..investing.result import InvestResult
from ..labels import accuracy_sentence, number, value_label
from .markup import element, table
from .outline import MOST_ROWS, Outline, Section, cut_note, options_table

SHOWN = {"technologies": "Technologies", "sweep": "All studies", "path": "Entry and exit", "days": "Days"}


def investment_outline(result: InvestResult) -> Outline:
    findings = Section("Findings", "", element("ul", (element("li", str(note)) for note in result.notes)))
    details = [
        Section(title, f"From {name}.csv.{cut_note(rows, f'{name}.csv')}", _as_it_is(rows))
        for name, title in SHOWN.items()
        if (rows := result.tables.get(name)) is not None
    ]
    exactness = accuracy_sentence(result.gap) if result.engine else ""
    details.append(Section("How it was made", exactness, options_table(result.options)))
    money = f" Money is in {result.currency}." if result.currency else ""
    return Outline(f"Investment in {result.study}", f"Method: {result.method}.{money}", findings, details)


def _as_it_is(rows: pd.DataFrame) -> Element:
    headers = [str(name).replace("_", " ") for name in rows.columns]
    return table(headers, ([_cell(value) for value in row] for row in rows.head(MOST_ROWS).itertuples(index=False)))


def _cell(value: Any) -> str:
    if not isinstance(value, float):
        return value_label(value)
    return number(value, 0 if not math.isfinite(value) or abs(value) >= 1000 or value.is_integer() else 2)
