"""Egret's JSON model data, as its unit commitment reads it."""

from typing import Any

from ....checks import check_size
from ....errors import notify
from ....faults import shown
from ...problems import some
from ..balance import Party, market_of
from ..horizon import Horizon
from ..omissions import Feature, Omissions
from ..records import Record
from ..wiring import CONTINGENCIES, Wiring
from .elements import FUEL_LIMITS, GENERATOR_KEYS, LOAD_KEYS, ElementReader

ANCILLARY = Feature(
    "ancillary-services", "reserves other than the system's reserve_requirement", "none is held or paid"
)
STORAGE = Feature("storage", "Egret's storage, which has modes and ramps", "it is left out")
OTHER_ELEMENTS = Feature("other-elements", "security constraints, or elements of an unknown kind", "they are left out")
INTERFACES = Feature("interfaces", "limits on sums of flows", "only the lines' own limits hold")

NETWORK_ELEMENTS = {"interface": INTERFACES, "contingency": CONTINGENCIES}
ELEMENTS = {"storage": STORAGE, "fuel_supply": FUEL_LIMITS}
READ_ELEMENTS = {"bus", "load", "generator", "area", "zone", "shunt", "branch", "dc_branch"}
SYSTEM_KEYS = {"time_keys", "time_period_length_minutes", "baseMVA", "reference_bus", "reference_bus_angle", "name"}
SYSTEM_KEYS |= {"reserve_ramping_constraints"}  # matters only to ancillary services
# Keys with these endings are requirements, which are read or refused elsewhere, or penalties, which need no notice.
SYSTEM_ENDINGS = ("_requirement", "_penalty_price", "_violation_cost", "_mismatch_cost", "_shortfall_cost")


def read_egret(document: Record, omissions: Omissions) -> dict[str, Any]:
    """Return the fields of a `Case`."""
    system, elements = document.child("system"), document.child("elements")
    periods, minutes = len(system.items("time_keys")), system.number("time_period_length_minutes", 60)
    if minutes < 1:
        system.refuse("time_period_length_minutes", "must be 1 or more.")
    document.report.raise_faults()
    generators, loads = _in_service(elements, "generator"), _in_service(elements, "load")
    check_size(len(generators) + len(loads), periods)
    wiring = Wiring(dict.fromkeys(_in_service(elements, "bus")), omissions)
    _note_features(system, elements, wiring)
    _check_buses(elements, [*generators.values(), *loads.values()])
    horizon = Horizon(periods, minutes / 60, omissions, series_key="values")
    reserve_mw = horizon.series(system, "reserve_requirement", 0.0)
    reader = ElementReader(horizon, wiring, holds_reserve=any(reserve_mw))
    shunts = [shunt for shunt in _in_service(elements, "shunt").values() if shunt.text("shunt_type", "") == "fixed"]
    parties = [reader.generator(name, record) for name, record in generators.items()]
    parties += [party for name, record in loads.items() for party in reader.load(name, record)]
    parties += [Party(demand_mw=horizon.series(shunt, "gs", 0.0), bus=wiring.bus_of(shunt, "bus")) for shunt in shunts]
    if wiring.is_kept:
        for name, record in _in_service(elements, "branch").items():
            wiring.add(reader.branch(name, record, system.number("baseMVA", 100.0)))
        for name, record in _in_service(elements, "dc_branch").items():
            wiring.add(reader.link(name, record))
    _note_unread(system, generators, loads)
    if any(reserve_mw) or "load_mismatch_cost" in system:
        notify("Egret lets reserve fall short, and output exceed load, at a penalty. Here neither may happen.")
    if any(reserve_mw) and (shunts or any("p_price" in load for load in loads.values())):
        notify("Egret counts what priced loads and shunts take towards the reserve. Here only generators hold it.")
    return {
        **market_of(parties, periods, wiring),
        "reserve_mw": reserve_mw,
        "value_of_lost_load": system.number("load_mismatch_cost") if "load_mismatch_cost" in system else None,
        "period_minutes": minutes if minutes % 1 else int(minutes),
    }


def _check_buses(elements: Record, records: list[Record]) -> None:
    idle = elements.children("bus").keys() - _in_service(elements, "bus").keys()
    for record in records:
        if (bus := record.text("bus", "")) in idle:
            record.refuse("bus", f"{shown(bus)} is not in service.")


def _note_unread(system: Record, generators: dict[str, Record], loads: dict[str, Record]) -> None:
    unknown = [key for key in system.values if key not in SYSTEM_KEYS and not key.endswith(SYSTEM_ENDINGS)]
    for records, known in ((generators, GENERATOR_KEYS), (loads, LOAD_KEYS)):
        unknown += [key for record in records.values() for key in record.values if key not in known]
    if unknown:
        notify(f"These fields are not read, here or by Egret's unit commitment: {some(map(shown, unknown), 20)}.")


def _in_service(elements: Record, kind: str) -> dict[str, Record]:
    return {name: record for name, record in elements.children(kind).items() if record.flag("in_service", True)}


def _note_features(system: Record, elements: Record, wiring: Wiring) -> None:
    omissions = wiring.omissions
    for kind in elements.values:
        for name in () if kind in READ_ELEMENTS else _in_service(elements, kind):
            if kind in NETWORK_ELEMENTS:
                wiring.omit(NETWORK_ELEMENTS[kind], name)
            else:
                omissions.add(ELEMENTS.get(kind, OTHER_ELEMENTS), f"{kind} {name}")
    for region in (system, *elements.children("area").values(), *elements.children("zone").values()):
        for key, value in region.values.items():
            is_other = key.endswith("_requirement") and (region is not system or key != "reserve_requirement")
            if is_other and any(region.child(key).items("values") if isinstance(value, dict) else [value]):
                omissions.add(ANCILLARY, key)
