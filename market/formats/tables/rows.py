"""The cells of one row, given the types of their columns."""

import math
from dataclasses import dataclass
from typing import Any

from ...errors import InputError
from ...faults import shown
from ..problems import Place, Report
from ..text.guarding import unguard_text
from .cells import FLAGS, Cell, Grid
from .columns import Column
from .notation import Notation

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
        """Return a row's values by column, or nothing if it is empty in every known column."""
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
        """Read a row of the wrong length. Its cells may have shifted, so only the name in the first one is kept."""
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
