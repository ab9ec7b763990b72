"""Numbers as people write them. The rest of its table decides whether 1.234 is about one or about a thousand."""

import re
from collections import Counter
from collections.abc import Iterable

from ...errors import InputError
from ...faults import shown
from ..text.currencies import is_currency, surely_differ
from ..text.measures import Measure, read_measure, scaled
from .columns import Column

MARK_NAMES = {".": "point", ",": "comma"}
_ASCII = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)} | {ord(dash): ord("-") for dash in "−–"}
_ASCII |= {ord(gap): ord(" ") for gap in "\xa0\u202f\u2009'’"}
_PARTS = re.compile(r"([+-]?)([^\d\s.,+-]{1,5})? ?([+-]?[.,]?[0-9](?:[0-9., ]*[0-9.,])?(?:e[+-]?[0-9]+)?) ?(.*)", re.I)
_LEDGER_MINUS = re.compile(r"^\(([^()+-]+)\)$|^([^+-]*[0-9]) ?-$")  # (12) and 12- for −12
_FORMS = {
    mark: re.compile(
        rf"[+-]?(?:[0-9]*|[1-9][0-9]{{0,2}}([{other} ])[0-9]{{3}}(?:\1[0-9]{{3}})*(?!.*e))"
        rf"(?:[{mark}][0-9]*)?(?:e[+-]?[0-9]+)?",
        re.IGNORECASE,
    )
    for mark, other in (".,", ",.")
}
_PLAIN = re.compile(r"-?[0-9]+\.(?![0-9]{3}$)[0-9]+")  # the common case, which only a decimal point explains


class Notation:
    """The decimal mark of one table. It is the one that its numbers show, if they show any.

    Otherwise the user's setting decides. A file that is separated by commas needs no setting, as it is taken to have
    decimal points.
    """

    def __init__(self, cells: Iterable[object], separator: str | None, stated_mark: str | None) -> None:
        votes: Counter[str] = Counter()
        self.doubtful: list[str] = []
        self._example: dict[str, str] = {}
        self._currency = ""
        for cell in cells:
            if isinstance(cell, str) and ("." in cell or "," in cell):
                readings = {".": 0.0} if _PLAIN.fullmatch(cell) else _parse(cell)[0]
                if len(readings) == 1:
                    votes[mark := next(iter(readings))] += 1
                    self._example.setdefault(mark, cell)
                elif len(set(readings.values())) > 1:
                    self.doubtful.append(cell)
        self.mark = votes.most_common(1)[0][0] if votes else stated_mark
        self.assumed = False
        if not votes and separator == ",":
            # Programs that write decimal commas do not separate cells with commas, as a rule.
            has_points = any("." in cell for cell in self.doubtful)
            self.assumed = bool(self.doubtful) and not has_points and stated_mark is None
            self.mark = "." if has_points else stated_mark or "."
        self._shown_by_cells = bool(votes)

    def number(self, cell: str | float, column: Column) -> float:
        """Return a cell's number in the column's own unit."""
        if not isinstance(cell, str) or (cell.isascii() and cell.isdigit()):
            return scaled(float(cell), column.scale)
        if self.mark == "." and _PLAIN.fullmatch(cell):
            return scaled(float(cell), column.scale)
        readings, unit = _parse(cell)
        if not readings:
            finite = "finite " if cell.lower().lstrip("+-") in ("nan", "inf", "infinity") else ""
            raise InputError(f"{shown(cell)} is not a {finite}number.")
        if unit == "%" and column.measured_in(Measure(percent=True)):
            return self._choose(cell, readings) / 100
        if unit:
            self._check_unit(cell, read_measure(unit), column)
        return scaled(self._choose(cell, readings), column.scale)

    def _check_unit(self, cell: str, measure: Measure | None, column: Column) -> None:
        if measure is None or not column.agrees_with(measure):
            raise InputError(f"{shown(cell)} is not a number in this column's unit. Give the number alone.")
        self._currency = self._currency or column.currency or measure.currency
        if surely_differ(measure.currency, self._currency):
            raise InputError(f"{shown(cell)} is in another currency than the cells in {self._currency}.")

    def _choose(self, cell: str, readings: dict[str, float]) -> float:
        if self.mark in readings:
            return readings[self.mark]
        if self.mark and self._shown_by_cells:
            other = shown(self._example[self.mark])
            raise InputError(f"{shown(cell)} does not have the decimal {MARK_NAMES[self.mark]} that {other} has.")
        if len(values := set(readings.values())) == 1:
            return values.pop()
        raise InputError(
            f"{shown(cell)} is ambiguous: {shown(readings['.'])} with a decimal point, {shown(readings[','])} with a "
            'decimal comma. Say which: --decimal "." or ",", or decimal = "." or "," in case.toml.'
        )


def _parse(cell: str) -> tuple[dict[str, float], str]:
    """Return the cell's value under each decimal mark that fits it, and the unit that is written with it."""
    parts = _PARTS.fullmatch(_LEDGER_MINUS.sub(r"-\1\2", cell.translate(_ASCII))) if len(cell) < 100 else None
    if parts is None or (parts[2] and not is_currency(parts[2])):
        return {}, ""
    sign, currency, digits, unit = parts.groups("")
    readings = {
        mark: float(re.sub(f"[{other} ]", "", sign + digits).replace(mark, "."))
        for mark, other in (".,", ",.")
        if _FORMS[mark].fullmatch(sign + digits)
    }
    return readings, f"{currency} {unit}".strip()
