"""The cells of one row, given the types of their columns."""

import math
import re
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from ...errors import InputError
from ...faults import LARGEST_NUMBER, shown
from ..problems import Place, Report
from ..text.guarding import unguard_text
from .cells import FLAGS, Cell, Grid
from .columns import Column
from .notation import Notation
from .totals import Entry

# What stands for a cell that cannot be read, so that the rest of its row can still be checked.
UNREAD: dict[type, Any] = {float: math.nan, bool: False, str: "", object: ""}


@dataclass(frozen=True)
class RowReader:
    grid: Grid
    found: dict[int, Column]
    width: int
    notation: Notation
    report: Report

    def values(self, number: int, cells: list[Cell]) -> dict[str, Any]:
        """Return nothing for a row that is empty in every known column."""
        if self.grid.separator and (len(cells) < self.width or any(cells[self.width :])):
            problem = f"has {len(cells)} cells, but the header has {self.width}."
            hint = " A comma within a cell needs quotation marks around the cell." if len(cells) > self.width else ""
            self.report.fault(Place(self.grid.name, number), problem + hint)
            return self._ragged(cells)
        cells = cells + [""] * (self.width - len(cells))
        if all(cells[index] == "" for index in self.found):
            return {}
        values = {}
        for index, column in self.found.items():
            if cells[index] != "" or column.required:
                try:
                    values[column.name] = self._value(cells[index], column)
                except InputError as error:
                    self.report.fault(Place(self.grid.name, number, column.name), str(error))
                    values[column.name] = UNREAD[column.kind]
        return values

    def _ragged(self, cells: list[Cell]) -> dict[str, Any]:
        """Its cells may have shifted, so only the first is kept: other tables may refer to it."""
        values = {column.name: UNREAD[column.kind] for column in self.found.values()}
        if 0 in self.found and self.found[0].kind is not float:
            values[self.found[0].name] = cells[0]
        return values

    def _value(self, cell: Cell, column: Column) -> Any:
        if cell == "":
            raise InputError("is empty, but a value is required.")
        if column.kind is object:
            return cell
        if column.kind is float:
            return self.notation.number(cell, column)
        text = cell if isinstance(cell, str) else f"{cell:.15g}"
        if column.kind is str:
            return unguard_text(text) if self.grid.separator else text
        if text.lower() not in FLAGS:
            raise InputError(f"{shown(text)} is not one of true, false, yes, no, 1 and 0.")
        return FLAGS[text.lower()]

    def entry(self, number: int, cells: list[Cell], key: str = "") -> Entry:
        """Return what can be read of a row, and report no fault. Its label is in `key`, or else its first text."""
        filled = {
            column.name: (cells[i], column) for i, column in self.found.items() if cells[i : i + 1] not in ([], [""])
        }
        words = (cell for cell in cells if isinstance(cell, str) and cell and not re.search(r"\d", cell))
        label = filled.pop(key)[0] if key in filled else next(words, "")
        amounts, texts, has_flag = {}, {}, False
        for name, (cell, column) in filled.items():
            if column.kind is float:
                with suppress(InputError):
                    if abs(amount := self.notation.number(cell, column)) <= LARGEST_NUMBER:
                        amounts[name] = amount
            elif column.kind is bool:
                has_flag |= str(cell).isalpha() and str(cell).lower() in FLAGS
            else:
                texts[name] = str(cell)
        return Entry(number, str(label), amounts, texts, has_flag)
