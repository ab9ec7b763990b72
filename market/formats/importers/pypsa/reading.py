"""A PyPSA network, as the fields of a `Case`."""

import math
import re
from dataclasses import replace
from pathlib import Path
from typing import Any

from ....checks import MAX_PERIOD_MINUTES
from ....errors import InputError, notify
from ...options import ImportOptions
from ...problems import Report
from ..balance import Party, free_name, market_of, net_load_mw
from ..omissions import Feature, Omissions
from ..records import Record
from .buses import read_network
from .components import LATEST_RELEASE, Component, Export, label
from .costs import read_curves
from .generators import read_generator
from .ramps import FULL_RAMPS
from .storage import read_storage_unit, read_store

WEIGHTS = Feature(
    "snapshot-weights",
    "snapshots whose weights are not all one length of time, up to a day",
    "each lasts as long as the first one's weight for stores, or else an hour, and its costs count for that long",
)
GLOBAL_CONSTRAINTS = Feature("global-constraints", "limits on the whole system, such as on CO2", "there are none")
OLDEST_RELEASE = (0, 25)


def is_pypsa_folder(folder: Path) -> bool:
    return any((folder / f"{stem}.csv").is_file() for stem in ("network", "snapshots", "generators"))


def read_pypsa(folder: Path, options: ImportOptions, report: Report, omissions: Omissions) -> dict[str, Any]:
    """Return the fields of a `Case`."""
    export = _open(Export(folder, options, report, omissions, ["now"], 1.0))
    network, periods = read_network(export), len(export.snapshots)
    for row in export.rows("global_constraints"):
        omissions.add(GLOBAL_CONSTRAINTS, f"{label(row)} in global_constraints.csv")
    sources = _generators(export, network.components["generators"], network.plants)
    curves, taken = read_curves(export, "generators"), {source.name for source in sources}

    def generator(source: Component, ample_mw: tuple[float, float] = (0.0, 0.0)) -> Party:
        return replace(read_generator(source, curves.get(source.name), ample_mw), bus=source.market_bus)

    parties = [generator(one) for one in sources if one.size("p_nom") != math.inf]
    for kind, read in (("storage_units", read_storage_unit), ("stores", read_store)):
        storage_curves = read_curves(export, kind)
        for source in network.components[kind]:
            unit = read(source, storage_curves.get(source.name))
            parties.append(Party(replace(unit, name=free_name(unit.name, taken, kind[:-1])), bus=source.bus))
        taken |= {source.name for source in network.components[kind]}
    for load in network.components["loads"]:
        load_mw = [-load.row.number("sign", -1.0) * p for p in load.series("p_set", 0.0)]
        parties.append(Party(demand_mw=load_mw, bus=load.bus))
    ample_mw = _ample_mw(parties, periods, network.wiring.is_kept)
    unlimited = [generator(one, ample_mw) for one in sources if one.size("p_nom") == math.inf]
    _check_bounded(folder, unlimited)
    return {**market_of([*parties, *unlimited], periods, network.wiring), "period_minutes": round(60 * export.period_h)}


def _generators(export: Export, generators: list[Component], plants: list[Component]) -> list[Component]:
    """Add the links that are read as generators. Before 1.1, PyPSA has no ramp rows if every limit of a kind is 1."""
    taken, found = {source.name for source in generators}, []
    for sources in (generators, plants):
        shares = (share for source in sources for way in ("up", "down") for share in source.ramp(way))
        rules = replace(export, has_ramps=export.release >= FULL_RAMPS or any(share != 1 for share in shares))
        found += [replace(source, export=rules) for source in sources]
    for plant in plants:
        export.omissions.remark("A link that burns fuel is read as a generator, at that fuel's price", plant.name)
        if plant.name in taken:
            plant.row.refuse("name", "a generator has this name too. Rename one of them.")
    return found


def _ample_mw(parties: list[Party], periods: int, by_bus: bool) -> tuple[float, float]:
    """Return the most that these could ever give to the market, and the most that they could take."""
    load_mw, units = net_load_mw(parties, periods), [party.unit for party in parties if party.unit]
    charge_mw = sum(unit.reservoir.charge_max_mw for unit in units if unit.reservoir)
    bids_mw = sum(max(party.bid.size_mw) for party in parties if party.bid)
    least_mw, most_mw = min(load_mw), max(load_mw)
    if by_bus:  # one load may not be able to reach another of the opposite sign
        loads_mw = [party.demand_mw for party in parties if party.demand_mw]
        least_mw, most_mw = sum(min(0, *mw) for mw in loads_mw), sum(max(0, *mw) for mw in loads_mw)
    return max(0.0, sum(unit.max_mw for unit in units) - least_mw), max(0.0, most_mw + charge_mw + bids_mw)


def _check_bounded(folder: Path, unlimited: list[Party]) -> None:
    for bid in (party.bid for party in unlimited if party.bid):
        for unit in (party.unit for party in unlimited if party.unit):
            if unit.cost_per_mwh < bid.value_per_mwh:
                raise InputError(f"{folder}: {unit.name} could sell to {bid.name} without limit. Give one a p_nom.")


def _open(export: Export) -> Export:
    """Add the horizon and PyPSA's release."""
    snapshots = export.rows("snapshots")
    if any("period" in row and "timestep" in row for row in snapshots[:1]) or export.rows("scenarios"):
        raise InputError(f"{export.folder} has investment periods or scenarios. Export a network with one of each.")
    export = replace(export, release=_release(export))
    if not snapshots:
        return export
    period_h = _period_minutes(snapshots, export.omissions) / 60
    return replace(export, snapshots=[label(row) for row in snapshots], period_h=period_h)


def _release(export: Export) -> tuple[int, ...]:
    version = "".join(row.text("pypsa_version", "") for row in export.rows("network")[:1])
    release = tuple(map(int, match.groups())) if (match := re.match(r"v?(\d{1,4})\.(\d{1,4})", version)) else None
    if release is None or release > LATEST_RELEASE:
        given = f"is from PyPSA {release[0]}.{release[1]}" if release else "names no pypsa_version in network.csv"
        notify(f"{export.folder} {given}. It is read by the rules of {LATEST_RELEASE[0]}.{LATEST_RELEASE[1]}.")
    elif release < OLDEST_RELEASE:
        notify(f"{export.folder} is from a PyPSA before 0.25. It is read by the rules of 0.25, which may differ.")
    return release or LATEST_RELEASE


def _period_minutes(snapshots: list[Record], omissions: Omissions) -> int:
    """PyPSA takes a snapshot's length from its weights, whatever its timestamp says."""
    weights = ("stores", "objective", "generators")
    minutes = [60 * row.number(weight, row.number("weightings", 1.0)) for row in snapshots for weight in weights]
    is_period = 1 <= minutes[0] <= MAX_PERIOD_MINUTES and abs(minutes[0] - round(minutes[0])) < 1e-3
    if not is_period or max(minutes) - min(minutes) > 1e-3:
        omissions.add(WEIGHTS, f"{min(minutes) / 60:g} to {max(minutes) / 60:g} hours")
    return round(minutes[0]) if is_period else 60
