"""PyPSA's linear, quadratic and piecewise marginal costs."""

from collections import defaultdict
from dataclasses import replace
from itertools import pairwise

from ....case import Unit
from ...problems import Place
from ...tables.cells import read_csv
from ..costs import Pairs, curve_problem, equal_steps, with_cost_curve
from ..omissions import Feature
from ..records import Record
from .components import Component, Export

QUADRATIC_STEPS = 10
QUADRATIC = Feature("quadratic-costs", "a quadratic cost", f"it becomes {QUADRATIC_STEPS} steps of equal width")


def read_curves(export: Export, kind: str) -> dict[str, Pairs]:
    """Return piecewise costs by component, as (share of p_nom, cost per hour for each MW of p_nom)."""
    path = export.folder / f"{kind}-marginal_cost-pw.csv"
    rows = read_csv(path, export.options.encoding).rows if path.exists() else []
    shares: dict[str, list[float]] = defaultdict(list)
    costs: dict[str, list[float]] = defaultdict(list)
    for number, cells in rows[2:]:  # below a row of names and a row of attributes
        row = Record({}, Place(path.name, number), export.report)
        for name, attribute, cell in list(zip(rows[0][1], rows[1][1], cells, strict=False))[1:]:
            if cell != "":
                (costs if attribute == "marginal_cost" else shares)[str(name)].append(row.to_number(str(name), cell))
    return {name: _accumulated(shares[name], costs[name]) for name in shares}


def _accumulated(shares: list[float], costs_per_mwh: list[float]) -> Pairs:
    """A point's marginal cost holds for the segment that ends there."""
    points = [(shares[0], 0.0)]
    for (start, end), cost_per_mwh in zip(pairwise(shares), costs_per_mwh[1:], strict=False):
        points.append((end, points[-1][1] + cost_per_mwh * (end - start)))
    return points


def with_costs(unit: Unit, source: Component, curve: Pairs | None, p_nom: float, mw_per_p: float = 1.0) -> Unit:
    """Set the costs of energy. The unit's range and no-load cost are set already."""
    linear = (source.constant("marginal_cost", 0.0) + source.fuel_cost) / mw_per_p
    square = source.constant("marginal_cost_quadratic", 0.0) / mw_per_p / mw_per_p
    if curve:
        points = [(share * p_nom * mw_per_p, cost * p_nom) for share, cost in curve]
    elif square and unit.max_mw > 0:
        points = [(mw, linear * mw) for mw in equal_steps(unit.min_mw, unit.max_mw, QUADRATIC_STEPS)]
    else:
        return replace(unit, cost_per_mwh=linear)
    if square:
        source.export.omissions.add(QUADRATIC, unit.name)
    if problem := curve_problem(points, unit):
        source.row.refuse("marginal_cost", f"in its piecewise curve, {problem}")
    if source.export.report.faults:
        return unit
    totals = [(mw, unit.no_load_cost + cost + square * mw * mw) for mw, cost in points]
    return with_cost_curve(unit, totals, source.export.omissions)
