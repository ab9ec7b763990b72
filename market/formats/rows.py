"""The cells of one row, given the types of their columns."""

import math
import re
from dataclasses import dataclass
from typing import Any

from ..errors import InputError, notify
from ..faults import shown
from .cells import Cell, Grid
from .columns import Column
from .importers.records import FLAGS
from .notation import Notation
from .problems import Place, Report
from .text import unguard_text

TOTAL_LABEL = re.compile(r"(grand )?(totals?|sum)\W*", re.IGNORECASE)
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

    def adds_up(self, body: list[tuple[int, list[Cell]]]) -> bool:
        """Whether the last row is labelled a total, holds no other text, and has the sum of some column."""
        number, last = body[-1]
        if not any(TOTAL_LABEL.fullmatch(str(cell)) for cell in last):
            return False
        filled = {index: column for index, column in self.found.items() if last[index : index + 1] not in ([], [""])}
        if any(column.kind is bool and str(last[index]).isalpha() for index, column in filled.items()):
            return False
        for index, column in filled.items():
            try:
                *above, total = (self.notation.number(cells[index] or 0.0, column) for _, cells in body)
            except (InputError, IndexError):
                continue
            if total and math.isclose(sum(above), total, rel_tol=1e-3):
                return True
        notify(f"{self.grid.name}, row {number} looks like a total, but does not add up. It is read like the others.")
        return False
