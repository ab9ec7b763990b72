"""The rules for buses and lines, and for where units, bids and demand are."""

import math
from collections.abc import Collection, Iterator

from .faults import SHOWN_OF_A_KIND, Inspector, named_parts, no_such, shown
from .tolerances import POWER_TOLERANCE_MW


def check_network(case: Inspector, periods: int) -> None:
    faults_before = len(case.faults)
    for bus in named_parts(case, "bus", case.owner.buses):
        bus.series("demand_mw", periods, optional=True, signed=True)
        bus.number("demand_share")
        for field in ("x", "y"):
            bus.number(field, signed=True, optional=True)
    if not case.faults[faults_before:] and not any(fault.field == "demand_mw" for fault in case.faults):
        _check_demand(case)
    for line in named_parts(case, "line", case.owner.lines):
        _check_line(line, periods)
    ends = [end for line in case.owner.lines for end in (line.from_bus, line.to_bus)]
    names = dict.fromkeys(map(str, [*(bus.name for bus in case.owner.buses), *ends]))
    for party in _parties(case):
        _check_place(party, names if case.owner.lines else None)


def _check_line(line: Inspector, periods: int) -> None:
    line.text("from_bus")
    line.text("to_bus")
    if line.owner.from_bus == line.owner.to_bus:
        line.refuse("to_bus", f"the line leads from {shown(line.owner.from_bus)} to itself.")
    for field in ("limit", "reverse_limit"):
        line.number(f"{field}_mw", optional=True)
        line.series(f"{field}_by_period_mw", periods, optional=True)
    if line.number("reactance", signed=True, optional=True) == 0:
        line.refuse("reactance", "cannot be 0. Leave it out for a controllable link, or join the two buses into one.")
    if abs(line.number("shift_mw", signed=True)) > 0 and line.owner.reactance is None:
        line.refuse("shift_mw", "needs a reactance. The flow on a link is chosen freely.")


def _check_demand(case: Inspector) -> None:
    """`demand_mw` is the total. What the buses do not have of their own needs shares to place it."""
    series = [bus.demand_mw for bus in case.owner.buses if bus.demand_mw]
    if any(bus.demand_share for bus in case.owner.buses) or not (series or case.owner.lines):
        return
    for period, total_mw in enumerate(case.owner.demand_mw):
        placed_mw = math.fsum(of_bus[period] for of_bus in series)
        if abs(total_mw - placed_mw) > POWER_TOLERANCE_MW:
            if series:
                problem = f"is {shown(total_mw)}, but the buses' own demand adds up to {shown(placed_mw)}."
                case.refuse("demand_mw", f"{problem} Leave the total out, or give a bus a demand_share.", period)
            else:
                case.refuse("demand_mw", "has no bus. Give the demand of each bus, or its demand_share.", period)
            return


def _parties(case: Inspector) -> Iterator[Inspector]:
    for kind, parts in (("unit", case.owner.units), ("bid", case.owner.bids)):
        placed = (part for part in parts if part.bus is not None or case.owner.lines)
        yield from (case.part(part, f"{kind} {shown(part.name)}") for part in placed)


def _check_place(party: Inspector, buses: Collection[str] | None) -> None:
    bus = party.owner.bus
    if bus is None:
        party.refuse("bus", "is needed, as the case has lines.")
    elif buses is None or not isinstance(bus, str):
        party.text("bus")
    elif bus not in buses:
        party.refuse("bus", no_such("bus", bus, buses if len(party.faults) < SHOWN_OF_A_KIND else ()))
