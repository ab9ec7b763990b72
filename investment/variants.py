"""A study with one assumption changed. The papers differ in these, and so do their findings."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

import numpy as np

from ..market.case import DemandBid, Unit
from ..market.errors import InputError
from ..market.faults import LONGEST_NAME
from ..market.formats.importers.rts.series import read_series
from ..market.horizon import cut
from ..market.stack import Floats
from .study import HOURS_IN_A_YEAR, Study

ELASTIC_BIDS = 200
RTS_KINDS = {"pv": "pv", "solar": "pv", "wind": "wind", "rtpv": "rtpv", "hydro": "hydro"}  # by a renewable's name


def first_hours(study: Study, hours: int) -> Study:
    periods = round(hours / study.case.period_h)
    if not 0 < periods <= study.case.periods:
        raise InputError(f"Cannot take {hours:,} hours of a study of {study.case.periods * study.case.period_h:,g}.")
    return replace(study, case=cut(study.case, slice(0, periods)))


def without_no_load(study: Study) -> Study:
    """Spread each no-load cost over the unit's full output, so that screening curves stay as they are."""

    def folded(unit: Unit) -> Unit:
        per_mwh = unit.no_load_cost / unit.max_mw if unit.no_load_cost else 0.0
        steps = tuple(replace(step, cost_per_mwh=step.cost_per_mwh + per_mwh) for step in unit.steps)
        return replace(unit, no_load_cost=0.0, cost_per_mwh=unit.cost_per_mwh + per_mwh, steps=steps)

    return replace(study, case=replace(study.case, units=tuple(map(folded, study.case.units))))


def with_elastic_demand(study: Study, share: float) -> Study:
    """Turn a share of the load into equal bids, whose values fall in even steps from the value of lost load."""
    case, value = study.case, study.case.value_of_lost_load
    if value is None or share > 1:
        raise InputError("Elastic demand needs a value_of_lost_load in case.toml, and a share from 0 to 1.")
    size_mw = tuple(share * mw / ELASTIC_BIDS for mw in case.demand_mw)
    bids = (
        DemandBid(name=f"elastic {step}", value_per_mwh=value * step / ELASTIC_BIDS, size_mw=size_mw)
        for step in range(1, ELASTIC_BIDS + 1)
    )
    demand_mw = tuple((1 - share) * mw for mw in case.demand_mw)
    return replace(study, case=replace(case, demand_mw=demand_mw, bids=(*case.bids, *bids)))


def renewable_capacity_mw(study: Study) -> float:
    return float(np.delete(study.size_mw, study.thermal).sum())


def with_renewables(study: Study, capacity_mw: float) -> Study:
    """Scale all renewables alike, to this capacity in total."""
    if not renewable_capacity_mw(study):
        raise InputError(f"{study.case.name} has no renewables to scale. Mark a technology with renewable = true.")
    factor = capacity_mw / renewable_capacity_mw(study)

    def scaled(unit: Unit) -> Unit:
        available_mw, floor_mw = (tuple(factor * mw for mw in each) for each in (unit.available_mw, unit.floor_mw))
        sizes = {"max_mw": factor * unit.max_mw, "min_mw": factor * unit.min_mw}
        return replace(unit, available_mw=available_mw, floor_mw=floor_mw, **sizes)  # type: ignore[arg-type]

    units = (unit if k in study.thermal else scaled(unit) for k, unit in enumerate(study.case.units))
    return replace(study, case=replace(study.case, units=tuple(units)))


def with_rts_gmlc(study: Study, folder: Path, load_fit: str = "flattened") -> Study:
    """Give load and renewables the shapes of RTS-GMLC's first hours. A study of a year takes its whole leap year."""
    case, shapes = study.case, {}
    load = np.array(read_series(folder, "regional_Load").total_mw)
    whole_year = case.periods >= HOURS_IN_A_YEAR
    periods = len(load) if whole_year else case.periods
    if case.period_minutes != 60 or case.bids or any(case.reserve_mw):
        raise InputError("The series of RTS-GMLC fit only an hourly study with no bids and no reserve.")
    for k, unit in enumerate(case.units):
        if k not in study.thermal and unit.name.casefold() in RTS_KINDS:
            shapes[unit.name] = np.array(read_series(folder, RTS_KINDS[unit.name.casefold()]).total_mw)[:periods]
        elif unit.available_mw:
            raise InputError(
                f"RTS-GMLC has no series for {unit.name}, only for renewables named {', '.join(RTS_KINDS)}."
            )
    if (fewest := min(map(len, [load, *shapes.values()]))) < max(periods, min(case.periods, int(HOURS_IN_A_YEAR))):
        raise InputError(f"{folder} has a series of only {fewest:,} hours, and the study has {case.periods:,}.")
    mean_mw = float(np.mean(case.demand_mw)) if load_fit == "flattened" else None
    units = tuple(following(unit, shapes) for unit in case.units)
    case = replace(case, units=units, demand_mw=fitted(load[:periods], max(case.demand_mw), mean_mw), reserve_mw=())
    case = replace(case, name=f"{case.name[: LONGEST_NAME - 20]} on RTS-GMLC".strip())
    return replace(study, case=case, year_hours=float(periods) if whole_year else study.year_hours)


def fitted(shape: Floats, peak_mw: float, mean_mw: float | None = None) -> tuple[float, ...]:
    """Scale a shape to a peak; with a mean, also stretch its distance below that peak."""
    below_mw = peak_mw * (1 - shape / (shape.max() or np.inf))
    if mean_mw is not None and below_mw.any():
        below_mw *= (peak_mw - mean_mw) / below_mw.mean()
    return tuple(np.maximum(peak_mw - below_mw, 0.0).tolist())


def following(unit: Unit, shapes: Mapping[str, Floats]) -> Unit:
    """Return the unit with the availability that its shape gives it, if it has one."""
    return (
        replace(unit, available_mw=fitted(shapes[unit.name], unit.max_mw), floor_mw=()) if unit.name in shapes else unit
    )
