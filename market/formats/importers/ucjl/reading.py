"""The JSON instances of UnitCommitment.jl, versions 0.2 to 0.4. Its costs and ramps are for a step, not an hour."""

import math
from dataclasses import replace
from typing import Any

from ....case import DemandBid, ReserveOffer, ReserveProduct, Unit
from ....checks import MAX_PERIODS, check_size
from ....errors import notify
from ....faults import no_such, shown
from ...problems import some
from ..balance import Party, free_name, market_of
from ..horizon import Horizon
from ..omissions import Feature, Omissions
from ..records import Record
from ..wiring import CONTINGENCIES, SOFT_LIMITS, Branch, Wiring
from .generators import GENERATOR_KEYS, read_generator

STORAGE = Feature("storage", "UnitCommitment.jl's storage, which has modes and costs of its own", "it is left out")
ANCILLARY = Feature("ancillary-services", "reserves other than spinning reserve", "none is held or paid")
OTHER_ELEMENTS = Feature("other-elements", "sections of an unknown kind", "they are left out")

SECTIONS = {"Parameters", "Buses", "Generators", "Price-sensitive loads", "Transmission lines", "Reserves", "SOURCE"}
FLOW_LIMIT, FLOW_PENALTY = "Normal flow limit (MW)", "Flow limit penalty ($/MW)"
BALANCE_PENALTY = "Power balance penalty ($/MW)"
USUAL_BALANCE_PENALTY = 1000.0
OLD_RESERVE = "Spinning (MW)"  # before version 0.3
SOFT_RESERVE = "UnitCommitment.jl lets reserve fall short at a penalty. Here it may not"
RESERVE_IN_RAMP = "UnitCommitment.jl counts the reserve of the step before against a ramp down. Here it does not count"

Fleet = list[tuple[Unit, Record]]


def read_ucjl(document: Record, omissions: Omissions) -> dict[str, Any]:
    """Return the fields of a `Case`."""
    parameters = document.child("Parameters")
    horizon = _horizon(parameters, omissions)
    buses, generators = document.children("Buses"), document.children("Generators")
    loads = document.children("Price-sensitive loads")
    check_size(len(generators) + len(loads) + len(buses), horizon.periods)
    wiring = Wiring(dict.fromkeys(buses), omissions)
    _note_features(document, generators, wiring)
    fleet = [(read_generator(name, record, horizon), record) for name, record in generators.items()]
    parties = [Party(unit, bus=wiring.bus_of(record, "Bus")) for unit, record in fleet]
    parties += [Party(demand_mw=horizon.series(record, "Load (MW)"), bus=name) for name, record in buses.items()]
    for name, record in loads.items():
        value_per_mwh = horizon.constant(name, record, "Revenue ($/MW)") / horizon.period_h
        bid = DemandBid(name=name, value_per_mwh=value_per_mwh, size_mw=horizon.series(record, "Demand (MW)"))
        parties.append(Party(bid=bid, bus=wiring.bus_of(record, "Bus")))
    for name, record in document.children("Transmission lines").items() if wiring.is_kept else ():
        _add_line(name, record, horizon, wiring)
    if loads:
        notify("UnitCommitment.jl takes what priced loads pay off its cost. Here the value of what they lack is added.")
    products = _reserves(document.child("Reserves"), fleet, horizon)
    penalty = horizon.constant("the system", parameters, BALANCE_PENALTY, USUAL_BALANCE_PENALTY)
    fields = {
        "value_of_lost_load": penalty / horizon.period_h,
        "period_minutes": round(60 * horizon.period_h),
        "currency": "USD",
    }
    if len(products) == 1:  # it is the main reserve
        held_mw = {offer.unit: offer.max_mw for offer in products[0].offers}
        for index, (unit, _) in enumerate(fleet):
            parties[index] = replace(parties[index], unit=replace(unit, reserve_max_mw=held_mw.get(unit.name, 0.0)))
        return {**market_of(parties, horizon.periods, wiring), **fields, "reserve_mw": products[0].requirement_mw}
    return {**market_of(parties, horizon.periods, wiring), **fields, "other_reserves": products}


def _horizon(parameters: Record, omissions: Omissions) -> Horizon:
    minutes = parameters.number("Time step (min)", 60)
    if not minutes >= 1 or minutes % 1 or 60 % minutes:
        parameters.refuse("Time step (min)", "must be a whole number that divides 60.")
    key = next((key for key in ("Time horizon (min)", "Time (h)") if key in parameters), "Time horizon (h)")
    horizon_minutes = parameters.number(key) * (1 if key.endswith("(min)") else 60)
    parameters.report.raise_faults()
    if not 1 <= (periods := horizon_minutes / minutes) <= MAX_PERIODS or periods % 1:
        parameters.refuse(key, f"must be a whole number of steps, from 1 to {MAX_PERIODS:,}.")
    parameters.report.raise_faults()
    return Horizon(int(periods), minutes / 60, omissions)


def _note_features(document: Record, generators: dict[str, Record], wiring: Wiring) -> None:
    for name in document.child("Contingencies").values:
        wiring.omit(CONTINGENCIES, name)
    for name in document.child("Storage units").values:
        wiring.omissions.add(STORAGE, name)
    for section, content in document.values.items():
        if content and section not in (*SECTIONS, "Contingencies", "Storage units"):
            wiring.omissions.add(OTHER_ELEMENTS, section)
    keys = dict.fromkeys(key for record in generators.values() for key in record.values if key in record)
    if unknown := [shown(key) for key in keys if key not in GENERATOR_KEYS]:
        notify(f"These fields of generators are not read: {some(unknown, 20)}.")


def _add_line(name: str, record: Record, horizon: Horizon, wiring: Wiring) -> None:
    """Add a line. Only the ratios of susceptances matter, so their unit, which the format misstates, does not."""
    if FLOW_LIMIT in record and FLOW_PENALTY in record:
        wiring.omit(SOFT_LIMITS, name)
    elif FLOW_LIMIT in record:
        remark = "UnitCommitment.jl lets a flow exceed its limit at 5,000 per MW. Here that soft limit is hard"
        wiring.omissions.remark(remark, name)
    limit_mw = horizon.series(record, FLOW_LIMIT, math.inf)
    branch = Branch.rated(name, record, ("Source bus", "Target bus"), limit_mw, FLOW_LIMIT)
    if susceptance := record.number("Susceptance (S)"):  # without any, it carries nothing
        wiring.add(branch.with_reactance(1 / susceptance, "Susceptance (S)"))


def _reserves(section: Record, fleet: Fleet, horizon: Horizon) -> list[ReserveProduct]:
    """Return the spinning products that have a requirement."""
    if any(key.endswith("(MW)") for key in section.values):
        for key in section.values.keys() - {OLD_RESERVE}:
            if any(horizon.series(section, key, 0.0)):
                horizon.omissions.add(ANCILLARY, key)
        holders = [unit for unit, record in fleet if record.flag("Provides spinning reserves?", True)]
        products = [_product("spinning", horizon.series(section, OLD_RESERVE, 0.0), holders)]
    else:
        eligible = {unit.name: _eligibility(record, section) for unit, record in fleet}
        products = []
        for name in section.values:
            record = section.child(name)
            if record.text("Type").lower() != "spinning":
                horizon.omissions.add(ANCILLARY, name)
                continue
            if record.number("Shortfall penalty ($/MW)", -1.0) >= 0:
                horizon.omissions.remark(SOFT_RESERVE, name)
            holders = [unit for unit, _ in fleet if name in eligible[unit.name]]
            products.append(_product(name, horizon.series(record, "Amount (MW)"), holders))
    products = [product for product in products if any(product.requirement_mw)]
    held = {offer.unit for product in products for offer in product.offers}
    for unit, _ in fleet:
        if unit.name in held and unit.ramp_down_mw_per_h is not None:
            horizon.omissions.remark(RESERVE_IN_RAMP, unit.name)
    return products


def _eligibility(generator: Record, reserves: Record) -> list[str]:
    key = "Reserve eligibility"
    names = list(map(str, generator.items(key))) if generator.values.get(key) else []
    for name in names:
        if name not in reserves.values:
            generator.refuse(key, no_such("reserve", name, reserves.values))
    return names


def _product(name: str, requirement_mw: tuple[float, ...], holders: list[Unit]) -> ReserveProduct:
    offers = tuple(ReserveOffer(unit.name, max(0.0, unit.max_mw - unit.min_mw)) for unit in holders)
    return ReserveProduct(name=free_name(name, ["reserve"], "spinning"), requirement_mw=requirement_mw, offers=offers)
