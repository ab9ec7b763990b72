"""Checks for slips that would give a valid case, but not the one that was meant."""

from collections.abc import Callable, Collection, Iterable

from ...case import Unit
from ...errors import notify
from ...faults import shown
from ..problems import Report
from ..tables.columns import spelling
from ..tables.table import Table
from ..text.currencies import surely_differ
from ..text.measures import split_measure


def check_currencies(tables: Iterable[Table], label: str, report: Report) -> None:
    """Refuse headers in two currencies. If they differ only from the case's own `label`, give a notice."""
    priced = [(table, column) for table in tables for column in table.columns.values() if column.currency]
    for table, column in priced:
        if other := next((c for _, c in priced if surely_differ(c.currency, column.currency)), None):
            problem = f"is in {column.currency}, but {shown(other.title)} is in {other.currency}. Convert one."
            report.fault(table.place(None, column.name), problem)
            return
    if other := next((column for _, column in priced if surely_differ(column.currency, label)), None):
        notify(f"{shown(other.title)} is read as {label}, the case's currency. Nothing is converted.")


def check_unit_columns(hours: Table, units: Iterable[Unit], report: Report) -> None:
    """An unknown column of the hours with the name of a wind or solar unit is most likely its availability."""
    steady = {spelling(unit.name): unit.name for unit in units if unit.is_convex and not unit.available_mw}
    for title in hours.unread:
        names = (title, *(name for name, measure in split_measure(title) if measure.power and not measure.currency))
        if unit := next((steady[spelling(name)] for name in names if spelling(name) in steady), None):
            problem = f"is named after a unit. If it is what the unit can give, in MW, head it available_mw:{unit}."
            report.fault(hours.place(None, shown(title)), f"{problem} If not, begin its title with #.")


def check_bus_columns(hours: Table, buses: Collection[str], report: Report) -> None:
    """An unknown column of the hours with the name of a bus is most likely its demand."""
    for title in hours.unread:
        if title in buses:
            problem = f"is named after a bus. If it is the demand there, head it demand_mw:{title}."
            report.fault(hours.place(None, shown(title)), f"{problem} If not, begin its title with #.")


def note_similar_names(kinds: str, names: Iterable[str], key: Callable[[str], str]) -> None:
    """Give notice of names with the same `key`. A slip in spelling would split a firm, bus or scenario in two."""
    first: dict[str, str] = {}
    for name in sorted(names):
        if (other := first.setdefault(key(name), name)) != name:
            notify(f"{shown(other)} and {shown(name)} are read as two {kinds}. If they are one, spell them alike.")
