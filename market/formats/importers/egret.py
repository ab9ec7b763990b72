"""Egret's JSON model data, as its unit commitment reads it."""

from typing import Any

from ...checks import check_size
from ...faults import shown
from ..problems import notify, some
from .egret_elements import FUEL_LIMITS, GENERATOR_KEYS, ElementReader
from .omissions import NETWORK, Feature, Omissions
from .records import Record

ANCILLARY = Feature("ancillary-services", "reserves other than the system's reserve_requirement", "none is held")
STORAGE = Feature("storage", "Egret's storage, which has modes and ramps", "it is left out")
OTHER_ELEMENTS = Feature("other-elements", "elements of an unknown kind", "they are left out")

ELEMENTS = dict.fromkeys(("branch", "dc_branch", "interface", "contingency"), NETWORK)
ELEMENTS |= {"storage": STORAGE, "fuel_supply": FUEL_LIMITS}
READ_ELEMENTS = {"bus", "load", "generator", "area", "zone", "shunt"}


def read_egret(document: Record, omissions: Omissions) -> dict[str, Any]:
    """Return the fields of a `Case`."""
    system, elements = document.child("system"), document.child("elements")
    periods, minutes = len(system.items("time_keys")), system.number("time_period_length_minutes", 60)
    if minutes < 1:
        system.refuse("time_period_length_minutes", "must be 1 or more.")
    document.report.raise_faults()
    generators, loads = _in_service(elements, "generator"), _in_service(elements, "load")
    check_size(len(generators) + len(loads), periods)
    _note_features(system, elements, omissions)
    reader = ElementReader(periods, minutes / 60, omissions)
    reserve_mw = reader.series(system, "reserve_requirement", 0.0)
    units = [reader.unit(name, record, any(reserve_mw)) for name, record in generators.items()]
    fixed_mw = [reader.series(load, "p_load") for load in loads.values() if "p_price" not in load]
    if unknown := [shown(key) for record in generators.values() for key in record.values if key not in GENERATOR_KEYS]:
        notify(f"These fields of Egret's generators are not read: {some(unknown, 20)}.")
    if any(reserve_mw):
        notify("Egret lets reserve fall short, and output exceed load, at a penalty. Here neither may happen.")
    return {
        "units": units,
        "demand_mw": [sum(period) for period in zip([0.0] * periods, *fixed_mw, strict=True)],
        "reserve_mw": reserve_mw,
        "bids": [reader.bid(name, load) for name, load in loads.items() if "p_price" in load],
        "value_of_lost_load": system.number("load_mismatch_cost") if "load_mismatch_cost" in system else None,
        "period_minutes": minutes if minutes % 1 else int(minutes),
    }


def _in_service(elements: Record, kind: str) -> dict[str, Record]:
    return {name: record for name, record in elements.children(kind).items() if record.flag("in_service", True)}


def _note_features(system: Record, elements: Record, omissions: Omissions) -> None:
    if len(buses := _in_service(elements, "bus")) > 1:
        omissions.add(NETWORK, f"{len(buses)} buses")
    for kind in elements.values:
        if kind not in READ_ELEMENTS:
            for name in _in_service(elements, kind):
                omissions.add(ELEMENTS.get(kind, OTHER_ELEMENTS), f"{kind} {name}")
    for region in (system, *elements.children("area").values(), *elements.children("zone").values()):
        for key, value in region.values.items():
            if key.endswith("_requirement") and value and (region is not system or key != "reserve_requirement"):
                omissions.add(ANCILLARY, key)
