"""Days of the Reliability Test System (RTS-GMLC), or of another system in its layout, as Prescient reads them."""

from dataclasses import replace
from itertools import count, takewhile
from pathlib import Path
from typing import Any

from ....case import Scenario, Unit
from ....faults import shown
from ...options import ImportOptions
from ...problems import Report
from ..balance import Party, market_of
from ..costs import Pairs, curve_problem, extended, with_cost_curve, with_start_costs
from ..omissions import Feature, Omissions
from ..records import Record
from ..units import as_committed, renewable, with_range
from .dates import dates_of
from .network import read_loads, read_wiring
from .reserves import read_reserves
from .source import SERIES_OF, Source

CSP = Feature("csp", "a solar plant with a store of heat", "it is left out")
STORAGE = Feature("storage", "storage whose volume gen.csv does not give", "it is left out")

THERMAL = ("CC", "CT", "STEAM", "NUCLEAR")  # and any other kind that has a heat rate
LEFT_OUT = {"CSP": CSP, "STORAGE": STORAGE}
NO_POWER = "SYNC_COND"
# Where no state before the day is given, units with a longer minimum up time than this begin on, the others off.
QUICK_UP_H = 4
SETTLED_H = 168.0


def source_folder(folder: Path) -> Path | None:
    """Return the folder that holds gen.csv: this one, or the one in RTS-GMLC's own repository."""
    places = (folder, folder / "SourceData", folder / "RTS_Data" / "SourceData")
    return next((place for place in places if (place / "gen.csv").is_file()), None)


def read_rts(folder: Path, options: ImportOptions, report: Report, omissions: Omissions) -> dict[str, Any]:
    """Return the fields of a `Case`."""
    source = Source(folder, dates_of(options.day), options, report, omissions)
    generators, buses, states = source.rows("gen"), source.rows("bus"), source.rows("initial_status")
    wiring = read_wiring(source, buses, generators)
    units = [(_unit(row, source, states), row) for row in generators]
    fleet = [(unit, row, row.text("Unit Type") not in SERIES_OF) for unit, row in units if unit]
    parties = [Party(unit, bus=wiring.bus_of(row, "Bus ID")) for unit, row, _ in fleet]
    parties += read_loads(source, buses, wiring)
    reserves = read_reserves(source, fleet, buses)
    source.note_unread({unit.name for unit, _, _ in fleet})
    report.raise_faults()
    return {
        **market_of(parties, source.periods, wiring),
        "name": "rts-gmlc" if source.dates[1:] else f"rts-gmlc-{source.dates[0]}",
        "scenarios": [Scenario(str(date), source.periods_a_day) for date in source.dates if source.dates[1:]],
        "currency": "USD",
        "other_reserves": reserves,
        "period_minutes": source.minutes,
    }


def _unit(row: Record, source: Source, states: list[Record]) -> Unit | None:
    name, kind = row.text("GEN UID"), "STORAGE" if row.text("Fuel", "") == "Storage" else row.text("Unit Type")
    if kind in LEFT_OUT or kind == NO_POWER:
        source.pass_over(name)
        if kind in LEFT_OUT:
            source.omissions.add(LEFT_OUT[kind], name)
    elif kind in SERIES_OF:
        return renewable(name, *source.limits_mw(row), row.number("VOM", 0.0))
    elif kind in THERMAL or "HR_avg_0" in row:
        return _thermal(name, row, source, states)
    else:
        known = ", ".join([*THERMAL, *SERIES_OF, *LEFT_OUT])
        row.refuse("Unit Type", f"{shown(kind)} is not one of {known}, and the unit has no heat rate.")
    return None


def _thermal(name: str, row: Record, source: Source, states: list[Record]) -> Unit:
    (least_mw, most_mw), period_h = source.limits_mw(row), source.minutes / 60
    ramp_mw, min_up_h = round(60 * row.number("Ramp Rate MW/Min"), 9), row.number("Min Up Time Hr")
    edge_mw = min(max(ramp_mw * period_h, *least_mw), max((*most_mw, *least_mw)))
    unit = Unit(
        name=name,
        min_mw=min(least_mw),
        max_mw=0.0,
        cost_per_mwh=0.0,
        stop_cost=row.number("Non Fuel Shutdown Cost $", 0.0),
        min_up_h=min_up_h,
        min_down_h=row.number("Min Down Time Hr"),
        initial_state_h=SETTLED_H if min_up_h > QUICK_UP_H else -SETTLED_H,
        ramp_up_mw_per_h=ramp_mw,
        ramp_down_mw_per_h=ramp_mw,
        start_ramp_mw=edge_mw,
        stop_ramp_mw=edge_mw,
        must_run=row.text("Unit Type") == "NUCLEAR",
    )
    unit, fuel_price = _with_state(with_range(unit, least_mw, most_mw), states), row.number("Fuel Price $/MMBTU")
    points = extended(_cost_points(row, row.number("PMax MW"), fuel_price), unit, source.omissions)
    starts = _start_costs(row, fuel_price)
    if problem := curve_problem(points, unit):
        row.refuse("Output_pct_0", problem)
    if row.report.faults:
        return unit
    unit = with_start_costs(with_cost_curve(unit, points, source.omissions), starts)
    return as_committed(replace(unit, strategic=not unit.must_run), source.periods, period_h, source.omissions)


def _with_state(unit: Unit, states: list[Record]) -> Unit:
    """initial_status.csv has a column for each unit: its hours on or off, and then its output, or else its minimum."""
    if not states or unit.name not in states[0]:
        return unit
    state_h = states[0].number(unit.name)
    output_mw = states[1].number(unit.name, unit.min_mw) if states[1:] else unit.min_mw
    must_run = unit.must_run and (state_h > 0 or -state_h >= unit.min_down_h)
    return replace(
        unit, initial_state_h=state_h, initial_output_mw=output_mw if state_h > 0 else 0.0, must_run=must_run
    )


def _start_costs(row: Record, fuel_price: float) -> Pairs:
    """Return (hours off, cost) pairs. A category that lacks its time or its heat is left out."""
    other_cost = row.number("Non Fuel Start Cost $", 0.0)
    keys = [(f"Start Time {warmth} Hr", f"Start Heat {warmth} MBTU") for warmth in ("Hot", "Warm", "Cold")]
    given = [(time, heat) for time, heat in keys if time in row and heat in row]
    for _, heat in keys if not given else ():
        if row.number(heat, 0.0):
            row.refuse(heat, "has no start time to go with it.")
    return [(row.number(time), other_cost + fuel_price * row.number(heat)) for time, heat in given] or [(0, other_cost)]


def _cost_points(row: Record, max_mw: float, fuel_price: float) -> Pairs:
    """Return the hourly cost by output. Heat rates are in BTU/kWh: an average, and then one for each segment."""
    points, last_mw, cost = [], 0.0, 0.0
    for index in takewhile(lambda index: not index or f"Output_pct_{index}" in row, count()):
        mw = max_mw * row.number(f"Output_pct_{index}")
        heat_rate = row.number(f"HR_incr_{index}" if index else "HR_avg_0")
        cost += (mw - last_mw) * (fuel_price * heat_rate / 1000 + row.number("VOM", 0.0))
        points.append((last_mw := mw, cost))
    return points
