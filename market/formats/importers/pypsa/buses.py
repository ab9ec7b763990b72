"""Which of PyPSA's buses carry electricity, and what becomes of the links between buses."""

import math
import re
from collections import defaultdict
from dataclasses import dataclass, replace

from ....errors import InputError
from ....faults import no_such
from ...problems import some
from ..omissions import NETWORK, Feature
from ..records import Record
from ..wiring import Wiring, reachable
from .branches import add_branches
from .components import Component, Export, label

LINKS = Feature(
    NETWORK.name,
    "links or processes between buses",
    "their ends become one bus, so what goes in comes out in full, with no efficiency, cost, size, direction or "
    "commitment, and any fuel behind them is sold as power",
)
OTHER_CARRIERS = Feature(
    "other-carriers",
    "buses that do not carry electricity",
    "all of these are left out, with the power that such links would take or give",
)

ELECTRIC = re.compile(r"\b(ac|dc|hvac|hvdc|e?hv|mv|lv|el|power)\b|volt|elec")
NOT_ELECTRIC = re.compile(r"heat|cool|steam|water|gas|h2|hydro|meth|oil|coal|lignite|uran|bio|fuel|co2|batter|stor")
# A bus of an unknown carrier is taken for electric if a link joins it to the grid with at least this efficiency.
FEEDER_EFFICIENCY = 0.9
KINDS_ON_A_BUS = ("loads", "generators", "storage_units", "stores")


@dataclass(frozen=True)
class Network:
    """The components that take part in the market, by kind, and the links that are read as generators."""

    components: dict[str, list[Component]]
    plants: list[Component]
    wiring: Wiring


def read_network(export: Export) -> Network:
    buses = {label(row): row for row in export.rows("buses")}
    carriers = {name: row.text("carrier", "AC").lower() for name, row in buses.items()}
    if not carriers:
        raise InputError(f"{export.folder} has no buses.csv with a bus in it, which a PyPSA network needs.")
    every = {kind: export.components(kind) for kind in (*KINDS_ON_A_BUS, "lines", "transformers", "links", "processes")}
    at_bus = defaultdict(list)
    for component in (component for components in every.values() for component in components):
        for key, bus in component.buses.items():
            at_bus[bus].append(component)
            if bus not in carriers:
                component.row.refuse(key, no_such("bus", bus, carriers))
    export.report.raise_faults()
    electric, plants = _electric(carriers, every), []
    for bus in list(carriers):
        if fired := _plants_on(bus, at_bus[bus], electric):
            plants += fired
            del carriers[bus]
    electric &= carriers.keys()
    every = {kind: [each for each in found if each.bus in carriers] for kind, found in every.items()}
    wiring = _wiring(export, every, {name: row for name, row in buses.items() if name in electric})
    _note_other_carriers(export, every, plants, [bus for bus in carriers if bus not in electric])
    return Network(
        {kind: [each for each in every[kind] if each.bus in electric] for kind in KINDS_ON_A_BUS}, plants, wiring
    )


def _electric(carriers: dict[str, str], every: dict[str, list[Component]]) -> set[str]:
    """Return the electric buses. If no carrier is named like electricity, the first bus's carrier is taken for it."""
    others = {bus for bus, carrier in carriers.items() if NOT_ELECTRIC.search(carrier)}
    named = {carrier for bus, carrier in carriers.items() if bus not in others and ELECTRIC.search(carrier)}
    electric = {bus for bus, carrier in carriers.items() if carrier in (named or {next(iter(carriers.values()))})}
    joins = [set(wire.buses.values()) for wire in (*every["lines"], *every["transformers"])]
    feeders = [link for link in every["links"] if FEEDER_EFFICIENCY <= link.row.number("efficiency", 1.0) <= 1]
    joins += [ends for link in feeders if len(ends := set(link.buses.values())) == 2 and not ends & others]
    return reachable(electric, joins)


def _plants_on(bus: str, components: list[Component], electric: set[str]) -> list[Component]:
    """Return the links from a fuel bus as generators, if its only other component is an ample fixed-price supply."""
    supplies = [component for component in components if component.kind == "generators"]
    links = [component for component in components if component.kind == "links"]
    if len(supplies) != 1 or len(components) != 1 + len(links) or not all(_burns(one, bus, electric) for one in links):
        return []
    supply = supplies[0]
    most_mw = sum(link.size("p_nom") * max(link.series("p_max_pu", 1.0)) for link in links)
    if not links or not _is_plain(supply) or not _least_mw(supply) >= most_mw:
        return []
    return [replace(link, fuel_cost=supply.constant("marginal_cost", 0.0)) for link in links]


def _burns(link: Component, bus: str, electric: set[str]) -> bool:
    source, target, *others = link.buses.values()
    efficiencies = set(link.series("efficiency", 1.0))
    is_simple = len(efficiencies) == 1 and min(efficiencies) > 0 and not link.row.number("delay", 0.0)
    converts = bus not in electric or min(efficiencies) < FEEDER_EFFICIENCY
    is_one_way = source == bus != target and min(link.series("p_min_pu", 0.0)) >= 0
    feeds_grid = target in electric and not electric.intersection(others)
    return is_simple and converts and is_one_way and feeds_grid and not link.has_curves


def _is_plain(supply: Component) -> bool:
    row = supply.row
    has_sums = row.limit("e_sum_max", math.inf) < math.inf or row.limit("e_sum_min", 0.0) > 0
    is_bound = any(supply.series("p_min_pu", 0.0)) or supply.set_points("p_set") or supply.is_ramped or has_sums
    is_curved = supply.has_curves or any(supply.series("marginal_cost_quadratic", 0.0))
    is_switched = row.flag("committable") or row.flag("maintainable")
    return not (is_bound or is_curved or is_switched) and row.number("sign", 1.0) == 1


def _least_mw(supply: Component) -> float:
    """Return what a supply can always give. One that can grow at no cost is as large as it may become."""
    row = supply.row
    costs = (row.number(key, 0.0) for key in ("capital_cost", "overnight_cost", "fom_cost"))
    grows = row.flag("p_nom_extendable") and not any(costs) and "p_nom_set" not in row
    return (row.limit("p_nom_max", math.inf) if grows else supply.size("p_nom")) * min(supply.series("p_max_pu", 1.0))


def _wiring(export: Export, every: dict[str, list[Component]], buses: dict[str, Record]) -> Wiring:
    places = {name: (row.number("x", 0.0), row.number("y", 0.0)) for name, row in buses.items()}
    is_mapped = len(set(places.values())) > 1  # PyPSA puts a bus with no place at 0, 0
    wiring, electric = Wiring({bus: places[bus] if is_mapped else None for bus in buses}, export.omissions), set(buses)
    kept = []
    for kind, feature in (("lines", NETWORK), ("transformers", NETWORK), ("links", LINKS), ("processes", LINKS)):
        for branch in every[kind]:
            ends = list(branch.buses.values())
            if wiring.is_kept and electric.issuperset(ends[:2]):
                kept.append(branch)
            elif not wiring.is_kept and (len(electric.intersection(ends)) > 1 or electric.issuperset(ends)):
                export.omissions.add(feature, f"{branch.name} in {kind}.csv")
    add_branches(export, kept, buses, wiring)
    return wiring


def _note_other_carriers(
    export: Export, every: dict[str, list[Component]], plants: list[Component], buses: list[str]
) -> None:
    others = set(buses)
    names = {kind: [one.name for one in found if others & {*one.buses.values()}] for kind, found in every.items()}
    names["the further outputs of"] = [plant.name for plant in plants if len(plant.buses) > 2]
    if buses:
        parts = (f"{kind} {some(found)}" for kind, found in {"buses": buses, **names}.items() if found)
        export.omissions.add(OTHER_CARRIERS, "; ".join(parts))
