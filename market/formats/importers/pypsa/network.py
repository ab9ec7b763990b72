"""A PyPSA network on one bus, as the fields of a `Case`."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from ....checks import MAX_PERIOD_MINUTES
from ....errors import InputError
from ....faults import no_such
from ...options import ImportOptions
from ...problems import Report
from ..omissions import NETWORK, Feature, Omissions
from ..records import Record
from .components import Component, Export, label
from .costs import read_curves
from .generators import read_generator
from .storage import read_storage_unit, read_store

WEIGHTS = Feature(
    "snapshot-weights",
    "snapshots whose weights are not all one length of time, up to a day",
    "each lasts as long as the first one's weight for stores, or else an hour",
)
OTHER_CARRIERS = Feature("other-carriers", "buses that do not carry electricity", "all that is on them is left out")
GLOBAL_CONSTRAINTS = Feature("global-constraints", "limits on the whole system, such as on CO2", "there are none")

ELECTRIC_CARRIERS = ("ac", "dc", "electricity")
UNREAD_KINDS = dict.fromkeys(("lines", "transformers", "links", "processes"), NETWORK)
UNREAD_KINDS |= {"global_constraints": GLOBAL_CONSTRAINTS}


def is_pypsa_folder(folder: Path) -> bool:
    return any((folder / f"{stem}.csv").is_file() for stem in ("network", "snapshots", "generators"))


def read_pypsa(folder: Path, options: ImportOptions, report: Report, omissions: Omissions) -> dict[str, Any]:
    """Return the fields of a `Case`."""
    export = _open(Export(folder, options, report, omissions, ["now"], 1.0, is_before_1_0=False))
    for kind, feature in UNREAD_KINDS.items():
        for row in export.rows(kind):
            if row.flag("active", True):
                omissions.add(feature, f"{label(row)} in {kind}.csv")
    is_electric = _electric_buses(export)

    def connected(kind: str) -> list[Component]:
        return [component for component in export.components(kind) if _is_on(component.row, is_electric)]

    curves = read_curves(export, "generators")
    generators = [read_generator(source, curves.get(source.name)) for source in connected("generators")]
    units = [generator.unit for generator in generators if generator.unit]
    for kind, read in (("storage_units", read_storage_unit), ("stores", read_store)):
        curves, taken = read_curves(export, kind), {unit.name for unit in units}
        for source in connected(kind):
            unit = read(source, curves.get(source.name))
            units.append(replace(unit, name=f"{unit.name} ({kind[:-1]})") if unit.name in taken else unit)
    loads = [[-load.row.number("sign", -1.0) * p for p in load.series("p_set", 0.0)] for load in connected("loads")]
    loads += [list(generator.demand_mw) for generator in generators if generator.demand_mw]
    return {
        "units": units,
        "demand_mw": [sum(period) for period in zip([0.0] * len(export.snapshots), *loads, strict=True)],
        "bids": [generator.bid for generator in generators if generator.bid],
        "period_minutes": round(60 * export.period_h),
    }


def _open(export: Export) -> Export:
    """Add the horizon and PyPSA's release."""
    snapshots = export.rows("snapshots")
    if any("period" in row and "timestep" in row for row in snapshots[:1]) or export.rows("scenarios"):
        raise InputError(f"{export.folder} has investment periods or scenarios. Export a network with one of each.")
    is_old = any(row.text("pypsa_version", "").startswith("0.") for row in export.rows("network"))
    if not snapshots:
        return replace(export, is_before_1_0=is_old)
    period_h = _period_minutes(snapshots, export.omissions) / 60
    return replace(export, snapshots=[label(row) for row in snapshots], period_h=period_h, is_before_1_0=is_old)


def _period_minutes(snapshots: list[Record], omissions: Omissions) -> int:
    """PyPSA takes a snapshot's length from its weights, whatever its timestamp says."""
    weights = ("stores", "objective", "generators")
    minutes = [60 * row.number(weight, row.number("weightings", 1.0)) for row in snapshots for weight in weights]
    is_period = 1 <= minutes[0] <= MAX_PERIOD_MINUTES and abs(minutes[0] - round(minutes[0])) < 1e-3
    if not is_period or max(minutes) - min(minutes) > 1e-3:
        omissions.add(WEIGHTS, f"{min(minutes) / 60:g} to {max(minutes) / 60:g} hours")
    return round(minutes[0]) if is_period else 60


def _electric_buses(export: Export) -> dict[str, bool]:
    """Where no bus has one of the usual carriers of electricity, the first bus's carrier is taken for it."""
    carriers = {label(row): row.text("carrier", "AC").lower() for row in export.rows("buses")}
    if not carriers:
        raise InputError(f"{export.folder} has no buses.csv with a bus in it, which a PyPSA network needs.")
    electric = set(carriers.values()) & set(ELECTRIC_CARRIERS) or {next(iter(carriers.values()))}
    is_electric = {bus: carrier in electric for bus, carrier in carriers.items()}
    if (count := sum(is_electric.values())) > 1:
        export.omissions.add(NETWORK, f"{count} buses")
    for bus in carriers:
        if not is_electric[bus]:
            export.omissions.add(OTHER_CARRIERS, bus)
    return is_electric


def _is_on(row: Record, is_electric: dict[str, bool]) -> bool:
    if (bus := row.text("bus")) not in is_electric:
        row.refuse("bus", no_such("bus", bus, is_electric))
    return is_electric.get(bus, False)
