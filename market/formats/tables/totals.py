"""Rows of totals or means, which a spreadsheet shows among the rows that they sum up.

Numbers alone do not give them away: of units of 100, 200 and 300 MW, one is the mean of the others and one their sum.
So a row also needs a label that says what it is, or numbers and gaps that would be no accident.
"""

import math
import re
import statistics
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import takewhile

from ...errors import InputError, notify
from ...faults import LARGEST_NUMBER, shown
from ..text.measures import plain
from .cells import FLAGS, Cell, NumberedRows
from .rows import RowReader

_TOTAL = (
    r"(?:grand|sub|del)? ?tota+l(?:s|e|es|i|t|en)?|totaux|sum|sums|(?:zwischen|gesamt)?summ[ae]|somm[ae]|som|"
    r"soma|suma|(?:ins)?gesamt(?:ergebnis)?|σ|∑|σύνολο|άθροισμα|итого|всего|сумма|разом|всього|общо|razem|łącznie|ogółem|"
    r"celkem|součet|spolu|összesen|toplam|yhteensä|i alt|kokku|ukupno|skupaj|jumlah|tổng|合计|合計|总计|總計|総計|"
    r"小计|小計|計|합계|총계|المجموع|الإجمالي|कुल|รวม"
)
_OTHER = (
    r"means?|averages?|avg|median|max|maximum|min|minimum|mittelwert|durchschnitt|ø|⌀|moyenne|m[eé]dia|promedio|"
    r"gemiddelde?|medel|medelvärde|genomsnitt|gennemsnit|gjennomsnitt|keskiarvo|średnia|průměr|átlag|ortalama|"
    r"μέσος όρος|среднее|平均|平均值|평균"
)
_LABEL = re.compile(plain(rf"(?<![^ ])(?:({_TOTAL})|{_OTHER})(?![^ ])"))
SIZES = ("max_mw", "size_mw", "requirement_mw")
MANY = 3  # with fewer rows than this, numbers can easily add up by chance
MOST_SUSPECTS = 400


@dataclass(frozen=True, eq=False)
class Entry:
    """The cells of a row that show whether it is a total."""

    number: int
    label: str
    amounts: dict[str, float]
    texts: dict[str, str]
    has_flag: bool  # no formula gives a true or false, so this marks a row that is meant


def total_rows(reader: RowReader, body: NumberedRows) -> set[int]:
    """Return the numbers of the rows that sum up others, and give notice of each."""
    table, at = reader.grid.name, {column.name: index for index, column in reader.found.items()}
    if "hour" in at:
        timeless = {number for number, cells in body if _is_timeless(cells, at["hour"], at.get("date"))}
        return _among_periods(table, [_entry(reader, *row) for row in body], timeless) if timeless else set()
    sizes = [name for name in SIZES if name in at]
    if "name" not in at or not sizes:
        return set()  # the label of a total is refused later, as the name of an unknown unit
    return _among_named(table, [_entry(reader, *row, "name") for row in body], sizes[0])


def _entry(reader: RowReader, number: int, cells: list[Cell], key: str = "") -> Entry:
    """Read what can be read of a row, and report no fault. Its label is in the column `key`, or is its first text."""
    filled = {
        column.name: (cells[i], column) for i, column in reader.found.items() if cells[i : i + 1] not in ([], [""])
    }
    words = (cell for cell in cells if isinstance(cell, str) and cell and not re.search(r"\d", cell))
    label = filled.pop(key)[0] if key in filled else next(words, "")
    amounts, texts, has_flag = {}, {}, False
    for name, (cell, column) in filled.items():
        if column.kind is float:
            with suppress(InputError):
                if abs(amount := reader.notation.number(cell, column)) <= LARGEST_NUMBER:
                    amounts[name] = amount
        elif column.kind is bool:
            has_flag |= str(cell).isalpha() and str(cell).lower() in FLAGS
        else:
            texts[name] = str(cell)
    return Entry(number, str(label), amounts, texts, has_flag)


def _is_timeless(cells: list[Cell], hour_index: int, date_index: int | None) -> bool:
    hour, date = (str(cells[i]) if i is not None and i < len(cells) else "" for i in (hour_index, date_index))
    return not re.search(r"\d", hour) or (not date[:1].isdigit() and _has_label(date))


def _among_named(table: str, entries: Sequence[Entry], size: str) -> set[int]:
    """Find totals and means among units, bids or reserves. `size` is the column that every row fills."""
    labelled = [entry for entry in entries if not entry.has_flag and _has_label(entry.label)]
    suspects = set(labelled[:MOST_SUSPECTS])
    rest = [entry for entry in entries if entry not in suspects]
    found = {entry for entry in suspects if _fits_label(entry, entries, suspects, size)}
    if size == "max_mw":  # among units, a total is also found without a known label
        found |= _unlabelled(table, [entry for entry in entries if entry not in found], size)
    for entry in entries:
        if entry in found:
            _say_unread(table, entry)
        elif entry in suspects and rest and _LABEL.fullmatch(_words(entry.label)):
            notify(f"{table}, row {entry.number} looks like a total, but does not add up. It is read like the others.")
    return {entry.number for entry in found}


def _among_periods(table: str, entries: Sequence[Entry], timeless: set[int]) -> set[int]:
    """Find totals and means among periods. A row without a time needs only a label, or numbers that add up."""
    periods = [entry for entry in entries if entry.number not in timeless]
    found = set()
    for entry in [entry for entry in entries if entry.number in timeless][:MOST_SUSPECTS]:
        is_copy = all(entry.amounts == period.amounts for period in periods) or not entry.label
        is_sum = len(periods) > 1 and any(x and _is_sum(entry, periods, c) for c, x in entry.amounts.items())
        if _has_label(entry.label) or is_sum or (not is_copy and _sums_up(entry, periods, "demand_mw")):
            found.add(entry.number)
            _say_unread(table, entry)
    return found


def _say_unread(table: str, entry: Entry) -> None:
    notify(f"{table}, row {entry.number} ({shown(entry.label)}) adds up or averages other rows, and is not read.")


def _sums_up(entry: Entry, others: Sequence[Entry], size: str) -> bool:
    """Whether each of its numbers is a sum, a mean or an extreme of its column."""
    return bool(others and entry.amounts) and all(
        _is_sum(entry, others, column) or _is_mean(entry, others, column, size) or _is_picked(entry, others, column)
        for column in entry.amounts
    )


def _has_label(text: str) -> bool:
    return bool(text and _LABEL.search(_words(text)))


def _words(label: str) -> str:
    return " ".join(re.findall(r"[^\s_.,:;=()\[\]/*-]+", plain(label)))


def _fits_label(entry: Entry, entries: Sequence[Entry], suspects: set[Entry], size: str) -> bool:
    """Whether a labelled row sums up all other rows, or those next to it as a subtotal does.

    A label within a longer name, as in "Total Energies", needs more evidence.
    """
    whole, index = _LABEL.fullmatch(_words(entry.label)), entries.index(entry)
    runs = (
        list(takewhile(lambda e: e not in suspects, side)) for side in (entries[:index][::-1], entries[index + 1 :])
    )
    for others in filter(None, ([e for e in entries if e not in suspects], *runs)):
        if whole and whole[1] and any(entry.amounts[c] and _is_sum(entry, others, c) for c in entry.amounts):
            return True
        if not _sums_up(entry, others, size):
            continue
        if whole and (len(others) >= MANY or _has_gap(entry, others) or index in (0, len(entries) - 1)):
            return True
        if not whole and (_has_gap(entry, others) or (len(others) > 1 and _stands_out(entry, others, size))):
            return True
    return False


def _unlabelled(table: str, entries: list[Entry], size: str) -> set[Entry]:
    """Find a total or a mean with no known label. Give only a notice if its numbers may be chance."""
    for group in _groups(entries, size):
        others = [entry for entry in entries if entry not in group]
        if not all(_may_be_summary(entry, others, size) for entry in group):
            continue
        if len(group) > 1 and [_is_sum(entry, others, size) for entry in group] != [True, False]:
            continue
        at_edge = {entries[0], entries[-1]} & set(group)
        varied = min(sum(len(set(_column(others, c))) > 1 for c in entry.amounts) for entry in group)
        marked = varied > 1 and any(_has_gap(entry, others) for entry in group)
        if len(others) >= MANY and (marked or _stands_out(group[0], others, size) or (at_edge and varied >= MANY)):
            return set(group)
        if at_edge and (marked or len(others) >= MANY):
            notify(f"{table}, row {group[0].number} has the total or mean of the other rows. It is read like them.")
    return set()


def _groups(entries: list[Entry], size: str) -> Iterator[list[Entry]]:
    """Yield the candidates: the largest row, alone or with a neighbour, and the rows nearest to the mean."""
    sized = [entry for entry in entries if size in entry.amounts]
    if len(sized) < MANY:
        return
    largest = max(sized, key=lambda entry: entry.amounts[size])
    yield [largest]
    index = sized.index(largest)
    yield from ([largest, beside] for beside in sized[max(index - 1, 0) : index + 2] if beside is not largest)
    mean = sum(_column(sized, size)) / len(sized)
    nearest = sorted(sized, key=lambda entry: (abs(entry.amounts[size] - mean), len(entry.amounts)))
    yield from ([entry] for entry in nearest[:3])


def _may_be_summary(entry: Entry, others: list[Entry], size: str) -> bool:
    """Whether a row has only sums or means, and differs from the others in its name, its texts and its numbers."""
    first_word = _words(entry.label).split()[:1]
    if entry.has_flag or len(others) < 2 or re.search(r"\d|^[A-Za-z]$", entry.label):
        return False
    is_total = _is_sum(entry, others, size)
    if not all((is_total and _is_sum(entry, others, c)) or _is_mean(entry, others, c, size) for c in entry.amounts):
        return False
    return not any(
        other.amounts == entry.amounts
        or other.texts.items() & entry.texts.items()
        or _words(other.label).split()[:1] == first_word
        for other in others
    )


def _has_gap(entry: Entry, others: Sequence[Entry]) -> bool:
    """Whether it leaves empty a cell that all others fill."""
    filled = set.intersection(*({*other.amounts, *other.texts} for other in others))
    return bool(filled - {*entry.amounts, *entry.texts}) or all(other.has_flag for other in others)


def _stands_out(entry: Entry, others: Sequence[Entry], size: str) -> bool:
    """Whether its size is the sum of theirs, or it has a mean that is less round than their numbers are."""
    if entry.amounts.get(size) and _is_sum(entry, others, size):
        return True
    grains = {c: math.gcd(*(round(1000 * amount) for amount in _column(others, c))) for c in entry.amounts}
    rough = (c for c, grain in grains.items() if grain and round(1000 * entry.amounts[c]) % grain)
    return any(_is_mean(entry, others, column, size) for column in rough)


def _column(entries: Sequence[Entry], column: str) -> list[float]:
    return [entry.amounts[column] for entry in entries if column in entry.amounts]


def _is_sum(entry: Entry, others: Sequence[Entry], column: str) -> bool:
    return math.isclose(entry.amounts[column], sum(_column(others, column)), rel_tol=1e-3)


def _is_mean(entry: Entry, others: Sequence[Entry], column: str, size: str) -> bool:
    """Whether a number is its column's mean, perhaps rounded, weighted by size, or with empty cells taken as 0."""
    amount, amounts = entry.amounts[column], _column(others, column)
    weighted = sum(other.amounts.get(column, 0) * other.amounts.get(size, 0) for other in others)
    ratios = ((sum(amounts), len(amounts)), (sum(amounts), len(others)), (weighted, sum(_column(others, size))))
    rounding = 0.5001 * 10 ** -len(f"{amount:.6f}".rstrip("0").partition(".")[2])
    return any(count and abs(total / count - amount) <= rounding for total, count in ratios)


def _is_picked(entry: Entry, others: Sequence[Entry], column: str) -> bool:
    amounts = _column(others, column)
    return bool(amounts) and entry.amounts[column] in (min(amounts), max(amounts), statistics.median(amounts))
