"""The buses and branches of RTS-GMLC, and the load at each bus."""

import math

from ....errors import InputError
from ....faults import no_such, shown
from ..balance import Party
from ..records import Record
from ..wiring import Branch, Wiring
from .source import LOAD, Source

ENDS = ("From Bus", "To Bus")


def read_wiring(source: Source, buses: list[Record], generators: list[Record]) -> Wiring:
    named = [row.text("Bus ID", "") for row in (*buses, *generators)]
    wiring = Wiring(dict.fromkeys(named), source.omissions)
    if not wiring.is_kept:
        return wiring
    for stem in ("bus", "branch"):
        if not (source.folder / f"{stem}.csv").is_file():
            raise InputError(f"{source.folder} has several buses and no {stem}.csv. For one bus, give --drop network.")
    wiring.buses = {}
    for row in buses:
        if (name := row.text("Bus ID")) in wiring.buses:
            row.refuse("Bus ID", f"duplicate name: another bus is called {shown(name)}.")
        wiring.buses[name] = (row.number("lng"), row.number("lat")) if "lng" in row and "lat" in row else None
    for row in source.rows("branch"):
        branch = Branch.rated(row.text("UID"), row, ENDS, [row.number("Cont Rating", math.inf)], "Cont Rating")
        wiring.add(branch.with_reactance(row.number("X") * (row.number("Tr Ratio", 0.0) or 1.0), "X"))
    for row in source.rows("dc_branch"):
        wiring.add(Branch.rated(row.text("UID"), row, ENDS, [row.number(LOAD)], LOAD))
    return wiring


def read_loads(source: Source, buses: list[Record], wiring: Wiring) -> list[Party]:
    """Share each area's series among its buses. In an area with no series, each bus has its own constant load."""
    (series, steady), parties = source.area_loads_mw(buses), []
    for area, load_mw in series.items():
        shares = _shares(area, buses, source) if wiring.is_kept and any(load_mw) else {}
        parties += [Party(demand_mw=[share * mw for mw in load_mw], bus=bus) for bus, share in shares.items()]
        parties += [] if wiring.is_kept else [Party(demand_mw=load_mw)]
    for key, rows in ((LOAD, steady), ("MW Shunt G", buses)):
        for row in rows:
            parties.append(Party(demand_mw=[row.number(key, 0.0)] * source.periods, bus=row.text("Bus ID", "")))
    return parties


def _shares(area: str, buses: list[Record], source: Source) -> dict[str, float]:
    """Return each bus's share of an area's load. An empty name stands for the whole system."""
    loads_mw = {row.text("Bus ID"): row.number(LOAD, 0.0) for row in buses if area in ("", row.text("Area"))}
    if not loads_mw:
        problem = no_such("area", area, {row.text("Area") for row in buses})
        raise InputError(f"{source.folder} has a series of load, but in bus.csv {problem}")
    if not (total_mw := sum(loads_mw.values())):
        raise InputError(
            f"{source.folder}: area {shown(area)} has a series of load, but its {LOAD} in bus.csv sums to 0."
        )
    return {bus: mw / total_mw for bus, mw in loads_mw.items() if mw}
