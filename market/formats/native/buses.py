"""The buses of a case. Naming a bus creates it, so the tables are compared to catch misspelt names."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from ...errors import notify
from ...faults import SHOWN_OF_A_KIND, nearest, shown
from ..problems import Place, Report
from ..tables.columns import spelling
from ..tables.table import Table
from .slips import note_similar_names

ENDS = ("from_bus", "to_bus")
SIMILAR = 0.6


class Mention(NamedTuple):
    table: str
    place: Place


def bus_names(tables: Mapping[str, Table], report: Report) -> list[str]:
    """Return the buses of the case. Without lines, the bus of a unit or a bid is only a label."""
    mentions: dict[str, list[Mention]] = defaultdict(list)
    for name, mention in _mentions(tables):
        mentions[name].append(mention)
    sources = {name: {mention.table for mention in found} for name, found in mentions.items()}
    if not tables["lines"].rows:
        return [name for name in mentions if sources[name] & {"buses", "hours"}]
    known = dict.fromkeys(name for name in mentions if _is_known(mentions[name], bool(tables["buses"].rows)))
    for name in [] if "" in mentions else mentions:  # a name that could not be read may be the one that is meant
        if name not in known:
            problem = report.no_such("bus", name, known)
            for _, place in mentions[name]:
                report.fault(place, f"{problem} If it is a bus of its own, list it in {tables['buses'].name}.")
    if not report.faults:
        _note_slips(mentions)
    return list(known)


def _mentions(tables: Mapping[str, Table]) -> Iterator[tuple[str, Mention]]:
    for name, columns in {"buses": ["name"], "lines": ENDS, "units": ["bus"], "bids": ["bus"]}.items():
        for row in tables[name].rows:
            for column in filter(row.values.__contains__, columns):
                yield row.values[column], Mention(name, tables[name].place(row, column))
    for column in tables["hours"].columns:
        if column.startswith("demand_mw:"):
            yield column.partition(":")[2], Mention("hours", tables["hours"].place(None, column))


def _is_known(mentions: list[Mention], has_list: bool) -> bool:
    """Whether a name is taken for a real bus, and not for a slip.

    It is if two tables name it, or if it is in the list of buses. A bus that only lines name needs two mentions, unless
    the case has no such list.
    """
    sources = {mention.table for mention in mentions}
    return len(sources) > 1 or "buses" in sources or ("lines" in sources and (len(mentions) > 1 or not has_list))


def _note_slips(mentions: Mapping[str, list[Mention]]) -> None:
    once = [name for name, found in mentions.items() if len(found) == 1]
    for name in once[:SHOWN_OF_A_KIND]:
        similar, likeness = nearest(name, (other for other in mentions if other != name))
        hint = f"Did you mean {shown(similar)}?" if likeness >= SIMILAR else "Is it misspelt?"
        notify(f"{mentions[name][0].place}: the bus {shown(name)} is named only here. {hint}")
    note_similar_names("buses", mentions, lambda name: name if name[-1:].isdigit() else spelling(name))
