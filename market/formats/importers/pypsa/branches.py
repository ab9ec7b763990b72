"""PyPSA's lines, transformers and links between electric buses, as lines."""

import math

from ..records import Record
from ..wiring import LINK_RULES, Branch, Wiring
from .components import Component, Export, label

ENDS = ("bus0", "bus1")
BASE_MVA = 100.0  # PyPSA's own base is 1 MVA
# From these releases on, PyPSA's optimisation heeds phase shifts, and angle limits.
PHASE_SHIFTS, ANGLE_LIMITS = (1, 3), (1, 4)


def add_branches(export: Export, branches: list[Component], buses: dict[str, Record], wiring: Wiring) -> None:
    types = {label(row): row for row in export.rows("line_types")}
    for source in branches:
        is_passive = source.kind in ("lines", "transformers")
        wiring.add(_passive(source, buses[source.bus], types, wiring) if is_passive else _controlled(source, wiring))


def _passive(source: Component, bus: Record, types: dict[str, Record], wiring: Wiring) -> Branch:
    row, s_nom = source.row, source.size("s_nom")
    limits_mw = source.scaled("s_max_pu", 1.0, s_nom)
    key = "r" if bus.text("carrier", "AC") == "DC" else "x"  # on DC, flows follow the resistance
    shift_degrees, angle = 0.0, math.inf
    if source.export.release >= ANGLE_LIMITS and key == "x":
        angle = row.limit("v_ang_max", math.inf)
    if source.export.release >= PHASE_SHIFTS:
        shift_degrees = source.constant("phase_shift", 0.0)
        if row.number("phase_shift_min", 0.0) < row.number("phase_shift_max", 0.0):
            wiring.omit(LINK_RULES, f"the phase shift that is optimised on {source.name}")
    if 0 in limits_mw:
        remark = "A branch with a limit of 0 is out of service here, while PyPSA holds the angles at its ends equal"
        wiring.omissions.remark(remark, source.name)
    reactance = BASE_MVA * _impedance(source, key, bus, types)
    branch = Branch.rated(source.name, row, ENDS, limits_mw, "s_nom")
    return branch.with_reactance(reactance, key, BASE_MVA, shift_degrees, (-angle, angle))


def _impedance(source: Component, key: str, bus: Record, types: dict[str, Record]) -> float:
    """Return the reactance or the resistance, per unit on 1 MVA."""
    row, kind = source.row, types.get(source.row.text("type", "")) if source.kind == "lines" else None
    if "type" in row and not kind:
        if f"{key}_pu_eff" not in row:
            row.refuse("type", "an export has no standard types. Call n.calculate_dependent_values() before exporting.")
        return row.number(f"{key}_pu_eff", math.nan)
    if source.kind == "lines":
        ohms = row.number(key, 0.0)
        if kind:
            ohms = kind.number(f"{key}_per_length", 0.0) * row.number("length", 0.0)
            ohms /= _above_zero(row, "num_parallel", 1.0)
        return ohms / _above_zero(bus, "v_nom", 1.0) ** 2
    return row.number(key, 0.0) * row.number("tap_ratio", 1.0) / _above_zero(row, "s_nom", 0.0)


def _above_zero(row: Record, key: str, default: float) -> float:
    if (value := row.number(key, default)) > 0:
        return value
    row.refuse(key, "must be above 0, as the impedance follows from it.")
    return math.nan


def _controlled(source: Component, wiring: Wiring) -> Branch:
    if source.kind == "processes":
        wiring.omit(LINK_RULES, f"the process {source.name}")
        return Branch.rated(source.name, source.row, ENDS, [math.inf], "p_nom")
    if rules := _rules(source):
        wiring.omit(LINK_RULES, f"{', '.join(rules)} of {source.name}")
    p_nom = source.size("p_nom")
    least_mw = source.scaled("p_min_pu", 0.0, p_nom)
    most_mw = source.scaled("p_max_pu", 1.0, p_nom)
    return Branch(source.name, source.row, ENDS, least_mw, most_mw)


def _rules(link: Component) -> list[str]:
    """Return the attributes that make it more than a free, lossless path."""
    row = link.row
    found = {
        "efficiency": set(link.series("efficiency", 1.0)) != {1},
        "marginal_cost": any(link.series("marginal_cost", 0.0) + link.series("marginal_cost_quadratic", 0.0)),
        "a piecewise curve": link.has_curves,
        "committable": row.flag("committable"),
        "maintainable": row.flag("maintainable"),
        "p_set": bool(link.set_points("p_set")),
        "ramps": link.is_ramped,
        "delay": bool(row.number("delay", 0.0)),
        "further buses": len(link.buses) > 2,
    }
    return [name for name, is_set in found.items() if is_set]
