"""What a report says besides its figures, and the cells that its tables share."""

from collections.abc import Mapping, Sized
from dataclasses import dataclass
from typing import Any
from xml.etree.ElementTree import Element

from ...market.case import Case
from ..labels import with_unit
from ..plots.labels import result_label, value_label
from .markup import number, table

MOST_ROWS = 300


@dataclass(frozen=True)
class Section:
    title: str
    introduction: str
    content: Element


@dataclass(frozen=True)
class Outline:
    title: str
    summary: str
    findings: Section  # above the figures
    details: list[Section]  # below them


def header(name: str, case: Case) -> str:
    return with_unit(*result_label(name), case.currency)


def cell(name: str, value: float | None) -> str:
    unit = result_label(name)[1]
    return number(value, 2 if unit == "%" else 3 if unit.endswith("MWh") or name == "lerner_index" else 0)


def span(name: str, low: float, high: float) -> str:
    return f"{cell(name, low)} to {cell(name, high)}"


def options_table(options: Mapping[str, Any]) -> Element:
    rows = [(name, value_label(value)) for name, value in options.items() if value is not None]
    return table(["Option", "Value"], rows, text_columns=2)


def cut_note(rows: Sized, file: str) -> str:
    return f" These are the first {MOST_ROWS} of {len(rows):,} rows; {file} has all." if len(rows) > MOST_ROWS else ""
