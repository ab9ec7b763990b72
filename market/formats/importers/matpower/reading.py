"""A MATPOWER case as one hour of MATPOWER's own DC optimal power flow."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ....checks import check_size
from ....errors import InputError
from ....faults import shown
from ...problems import Place, Report
from ...text.decoding import read_bytes
from ..balance import Party, market_of
from ..omissions import Feature, Omissions
from ..records import Record
from ..wiring import LINK_RULES, SOFT_LIMITS, Branch, Wiring
from .generators import read_generator
from .script import Script, parse_script

CODE = Feature(
    "code",
    "statements that compute, which are never run",
    "the tables are read as they are written, even if the statements would convert their units",
)
OTHER_TABLES = Feature("other-tables", "tables that add to MATPOWER's model, such as reserves", "they are not read")

# The leading columns, by the names that case files give them.
COLUMNS = {
    "bus": "bus_i type Pd Qd Gs",
    "gen": "bus Pg Qg Qmax Qmin Vg mBase status Pmax Pmin",
    "gencost": "model startup shutdown n",
    "branch": "fbus tbus r x b rateA rateB rateC ratio angle status angmin angmax",
    "dcline": "fbus tbus status Pf Pt Qf Qt Vf Vt Pmin Pmax QminF QmaxF QminT QmaxT loss0 loss1",
    "baseMVA": "value",
}
NO_PART_OF_THE_MODEL = ("areas", "version", "f", "success", "et", "iterations")
NETWORK_TABLES = {"softlims": SOFT_LIMITS, "dclinecost": LINK_RULES}
ISOLATED = 4  # the type of a bus that is out of service
FULL_TURN_DEGREES = 360


def read_matpower(path: Path, report: Report, omissions: Omissions) -> dict[str, Any]:
    """Return the fields of a `Case`."""
    # Only comments and labels can hold letters beyond ASCII.
    text = read_bytes(path).removeprefix(b"\xef\xbb\xbf").decode("latin-1")
    tables = _Tables(parse_script(text, str(path)), path, report)
    buses, generators, costs = _buses(tables.required("bus")), tables.required("gen"), tables.required("gencost")
    check_size(len(generators), 1)
    if len(costs) not in (len(generators), 2 * len(generators)):  # a second block is for reactive power
        raise InputError(f"{path}: mpc.gencost has {len(costs):,} rows for the {len(generators):,} of mpc.gen.")
    report.raise_faults()
    live = {name: row for name, row in buses.items() if row.number("type") != ISOLATED}
    wiring, idle = Wiring(dict.fromkeys(live), omissions), buses.keys() - live.keys()
    _note_features(tables.script, wiring)
    parties = [Party(demand_mw=[row.number("Pd") + row.number("Gs")], bus=name) for name, row in live.items()]
    for number, row in _in_service(generators, idle, "bus"):
        bus = wiring.bus_of(row, "bus")
        parties += [replace(part, bus=bus) for part in read_generator(f"G{number}", row, costs[number - 1], omissions)]
    if wiring.is_kept:
        _add_branches(tables, wiring, idle)
    report.raise_faults()
    return {**market_of(parties, 1, wiring), "currency": "USD"}


@dataclass(frozen=True)
class _Tables:
    script: Script
    path: Path
    report: Report

    def required(self, name: str) -> list[Record]:
        if not (rows := self.rows(name)):
            raise InputError(f"{self.path} has no mpc.{name} that is written out in numbers, which a market needs.")
        return rows

    def rows(self, name: str) -> list[Record]:
        """Return a table's rows. The key of a column that has no name is its number."""
        rows, records = self.script.tables.get(name, []), []
        titles = COLUMNS[name].split()
        titles += map(str, range(len(titles) + 1, max(map(len, rows), default=0) + 1))
        for number, cells in enumerate(rows, 1):
            place = Place(f"{self.path.name}, mpc.{name}", number)
            if len(cells) != len(rows[0]) and name != "gencost":  # whose rows say how long they are
                self.report.fault(place, f"has {len(cells)} cells, but the first row has {len(rows[0])}.")
            values = dict(zip(titles, cells, strict=False))
            values |= {key: _bus_name(values[key]) for key in ("bus_i", "bus", "fbus", "tbus") if key in values}
            records.append(Record(values, place, self.report))
        return records


def _bus_name(cell: str) -> str:
    """Return one name for 7, 7.0 and 7e0."""
    try:
        return f"{float(cell):.15g}"
    except ValueError:
        return cell


def _buses(rows: list[Record]) -> dict[str, Record]:
    buses: dict[str, Record] = {}
    for row in rows:
        row.number("bus_i")
        if (first := buses.setdefault(name := row.text("bus_i"), row)) is not row:
            row.refuse("bus_i", f"duplicate: row {first.place.row} is bus {shown(name)} too.")
    return buses


def _in_service(rows: list[Record], idle: set[str], *bus_keys: str) -> Iterator[tuple[int, Record]]:
    for number, row in enumerate(rows, 1):
        if row.number("status") > 0 and idle.isdisjoint(map(row.text, bus_keys)):
            yield number, row


def _note_features(script: Script, wiring: Wiring) -> None:
    for line in script.code_lines:
        wiring.omissions.add(CODE, f"line {line}")
    for name, rows in script.tables.items():
        if feature := NETWORK_TABLES.get(name.partition(".")[0]):
            wiring.omit(feature, f"mpc.{name}")
        elif rows and name not in (*COLUMNS, *NO_PART_OF_THE_MODEL):
            wiring.omissions.add(OTHER_TABLES, name)


def _add_branches(tables: _Tables, wiring: Wiring, idle: set[str]) -> None:
    (base,) = tables.required("baseMVA")[:1]
    if (base_mva := base.number("value")) <= 0:
        base.refuse("value", "must be above 0.")
    for number, row in _in_service(tables.required("branch"), idle, "fbus", "tbus"):
        rate_mw, reactance = row.limit("rateA", 0.0) or math.inf, row.number("x") * (row.number("ratio") or 1.0)
        branch = Branch.rated(f"L{number}", row, ("fbus", "tbus"), [rate_mw], "rateA")
        wiring.add(branch.with_reactance(reactance, "x", base_mva, row.number("angle"), _angle_limits(row)))
    for number, row in _in_service(tables.rows("dcline"), idle, "fbus", "tbus"):
        if row.number("loss0", 0.0) or row.number("loss1", 0.0):
            wiring.omit(LINK_RULES, f"the losses of DC{number}")
        least_mw, most_mw = row.limit("Pmin", 0.0), row.limit("Pmax", 0.0)
        wiring.add(Branch(f"DC{number}", row, ("fbus", "tbus"), [least_mw], [most_mw]))


def _angle_limits(row: Record) -> tuple[float, float]:
    """Return the limits on the difference of angles. Two zeros mean no limit, and so does a full turn."""
    least, most = row.limit("angmin", 0.0), row.limit("angmax", 0.0)
    if least == most == 0:
        return -math.inf, math.inf
    return least if least > -FULL_TURN_DEGREES else -math.inf, most if most < FULL_TURN_DEGREES else math.inf
