"""Collecting another tool's supply and demand, which may be negative, into the units, bids and buses of a case."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from ...case import LOAD, Bus, DemandBid, Unit
from ...errors import notify
from ..problems import some
from .units import renewable
from .wiring import Wiring

SURPLUS = "negative load"


@dataclass(frozen=True)
class Party:
    """What one element of another tool's model brings to the market."""

    unit: Unit | None = None
    demand_mw: Sequence[float] = ()  # what it has to consume
    bid: DemandBid | None = None  # what it may consume besides
    worth: float = 0.0  # the value of all that a generator could consume; costs here exceed the source's by this
    bus: str = ""  # counts only where the network is kept


def two_way(unit: Unit, least_mw: Sequence[float], most_mw: Sequence[float], period_h: float) -> Party:
    """Return a generator that may also consume. It bids for that at its marginal cost, and `unit` is its supply."""
    if not min(least_mw) < 0:
        return Party(unit)
    size_mw = tuple(max(0.0, min(most, 0.0) - least) for least, most in zip(least_mw, most_mw, strict=True))
    worth = unit.cost_per_mwh * period_h * sum(max(0.0, -mw) for mw in least_mw)
    bid = DemandBid(name=unit.name, value_per_mwh=unit.cost_per_mwh, size_mw=size_mw)
    demand_mw = [max(0.0, -mw) for mw in most_mw]
    return Party(unit if unit.max_mw else None, demand_mw, bid if any(size_mw) else None, worth)


def net_load_mw(parties: Iterable[Party], periods: int) -> list[float]:
    return [sum(period) for period in zip([0.0] * periods, *(p.demand_mw for p in parties if p.demand_mw), strict=True)]


def market_of(parties: Sequence[Party], periods: int, wiring: Wiring | None = None) -> dict[str, Any]:
    """Return the units, demand, bids and network of a `Case`. All is on one bus unless the wiring is kept."""
    if any(party.worth for party in parties):
        notify(
            "What generators can consume is read as demand. Their source counts it as income, so the offered cost here "
            f"differs by a constant, {sum(party.worth for party in parties):+,.2f}: the value of all they could take."
        )
    wiring = wiring if wiring and wiring.is_kept else None
    at_bus: dict[str | None, list[Party]] = defaultdict(list)
    units, bids, taken = [], [], {LOAD}
    for party in parties:
        at_bus[bus := party.bus if wiring else None].append(party)
        units += [replace(party.unit, bus=bus)] if party.unit else []
        if party.bid:
            bids.append(replace(party.bid, name=free_name(party.bid.name, taken, "bid"), bus=bus))
            taken.add(bids[-1].name)
    loads_mw = {bus: net_load_mw(found, periods) for bus, found in at_bus.items()}
    if negative := [str(period) for period, mw in enumerate(net_load_mw(parties, periods), 1) if mw < 0]:
        surplus = _surplus_units(loads_mw, {unit.name for unit in units})
        units, loads_mw = units + surplus, {bus: [max(0.0, mw) for mw in loads_mw[bus]] for bus in loads_mw}
        names = some(repr(unit.name) for unit in surplus)
        notify(f"The loads sum to less than 0 in period {some(negative)}. The unit {names} delivers that.")
    if not wiring:
        return {"units": units, "bids": bids, "demand_mw": loads_mw.get(None, [0.0] * periods)}
    lines = wiring.lines()
    used = {unit.bus for unit in units} | {bid.bus for bid in bids}
    used |= {end for line in lines for end in (line.from_bus, line.to_bus)}
    buses = []
    for name, place in wiring.buses.items():
        load_mw = tuple(round(mw, 10) for mw in loads_mw.get(name, ()))
        if name in used or any(load_mw):
            x, y = place or (None, None)
            buses.append(Bus(name=name, demand_mw=load_mw if any(load_mw) else (), x=x, y=y))
        else:
            wiring.omissions.remark("A bus with no line, unit or load is left out", name)
    total_mw = () if any(bus.demand_mw for bus in buses) else [0.0] * periods
    return {"units": units, "bids": bids, "buses": buses, "lines": lines, "demand_mw": total_mw}


def _surplus_units(loads_mw: dict[str | None, list[float]], taken: set[str]) -> list[Unit]:
    """Return a unit of fixed output for each bus whose load is below 0 at times."""
    units = []
    for bus, load_mw in loads_mw.items():
        if any(surplus_mw := [max(0.0, -mw) for mw in load_mw]):
            name = free_name(SURPLUS if bus is None else f"{SURPLUS} at {bus}", taken, "net")
            units.append(replace(renewable(name, surplus_mw, surplus_mw), bus=bus))
    return units


def free_name(name: str, taken: Collection[str], kind: str) -> str:
    """Add its kind to a name that is taken. Other tools let elements of different kinds share a name."""
    return f"{name} ({kind})" if name in taken else name
