"""What a report says besides its figures, and the cells that its tables share."""

from collections.abc import Mapping, Sized
from dataclasses import dataclass
from typing import Any
from xml.etree.ElementTree import Element

from ..labels import value_label
from .markup import table

MOST_ROWS = 300


@dataclass(frozen=True)
class Section:
    title: str
    introduction: str
    content: Element


@dataclass(frozen=True)
class Outline:
    title: str
    summary: str  # a blank line parts its paragraphs
    findings: Section  # above the figures
    details: list[Section]  # below them


def options_table(options: Mapping[str, Any]) -> Element:
    rows = [(name, value_label(value)) for name, value in options.items() if value is not None]
    return table(["Option", "Value"], rows, text_columns=2)


def cut_note(rows: Sized, file: str) -> str:
    return f" These are the first {MOST_ROWS} of {len(rows):,} rows; {file} has all." if len(rows) > MOST_ROWS else ""
