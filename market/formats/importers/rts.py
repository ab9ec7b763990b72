"""One day of the Reliability Test System of the Grid Modernization Laboratory Consortium (RTS-GMLC)."""

import datetime
from dataclasses import replace
from itertools import count, takewhile
from pathlib import Path
from typing import Any

from ...case import ReserveOffer, ReserveProduct, Unit
from ...errors import InputError
from ...faults import shown
from ..options import ImportOptions
from ..problems import Report
from .conversion import Pairs, as_committed, curve_problem, renewable, with_cost_curve, with_start_costs
from .omissions import NETWORK, Feature, Omissions
from .records import Record, read_rows
from .rts_series import HOURS_A_DAY, read_series

CSP = Feature("csp", "a solar plant with a store of heat", "it is left out")
STORAGE = Feature("storage", "storage whose volume gen.csv does not give", "it is left out")

THERMAL = ("CC", "CT", "STEAM", "NUCLEAR")
SERIES_OF = {"PV": "pv", "WIND": "wind", "RTPV": "rtpv", "HYDRO": "hydro", "ROR": "hydro"}
FIXED_SERIES = ("rtpv", "hydro")  # the others can be spilled
LEFT_OUT = {"CSP": CSP, "STORAGE": STORAGE}
NO_POWER = "SYNC_COND"
# The data give no state before the day. Units with a longer minimum up time than this begin on, the others off.
QUICK_UP_H = 4
SETTLED_H = 168.0


def source_folder(folder: Path) -> Path | None:
    """Return the folder that holds gen.csv: this one, or the one in RTS-GMLC's own repository."""
    places = (folder, folder / "SourceData", folder / "RTS_Data" / "SourceData")
    return next((place for place in places if (place / "gen.csv").is_file()), None)


def read_rts(folder: Path, options: ImportOptions, report: Report, omissions: Omissions) -> dict[str, Any]:
    """Return the fields of a `Case`."""
    day = _day(options.day)
    generators, buses, reserves = (
        read_rows(path, options, report, blanks=["NA"]) if (path := folder / f"{name}.csv").exists() else []
        for name in ("gen", "bus", "reserves")
    )
    if len(bus_ids := {row.text("Bus ID", "") for row in (*generators, *buses)}) > 1:
        omissions.add(NETWORK, f"{len(bus_ids)} buses")
    kinds = {SERIES_OF.get(row.text("Unit Type"), "") for row in generators} - {""}
    series = {kind: read_series(folder, kind, day, options).mw for kind in sorted(kinds)}
    fleet = [(unit, row) for row in generators if (unit := _unit(row, series, omissions))]
    areas = {bus.text("Bus ID"): bus.text("Area") for bus in buses}
    return {
        "name": f"rts-gmlc-{day}",
        "currency": "USD",
        "units": [unit for unit, _ in fleet],
        "demand_mw": read_series(folder, "regional_Load", day, options).total_mw,
        "other_reserves": [_reserve(row, fleet, areas) for row in reserves],
    }


def _day(day: str | datetime.date | None) -> datetime.date:
    if day is None:
        raise InputError("RTS-GMLC holds a whole year. Choose a day of it, as in --day 2020-07-06.")
    try:
        return datetime.datetime.fromisoformat(str(day)).date()
    except ValueError:
        raise InputError(f"--day {shown(day)} is not a date. Write year, month and day, as in 2020-07-06.") from None


def _unit(row: Record, series: dict[str, dict[str, tuple[float, ...]]], omissions: Omissions) -> Unit | None:
    name, kind = row.text("GEN UID"), row.text("Unit Type")
    if kind in THERMAL:
        return _thermal(name, row, omissions)
    if kind in LEFT_OUT:
        omissions.add(LEFT_OUT[kind], name)
    elif kind in SERIES_OF:
        if (mw := series[SERIES_OF[kind]].get(name)) is not None:
            return renewable(name, mw if SERIES_OF[kind] in FIXED_SERIES else (), mw, row.number("VOM", 0.0))
        row.refuse("GEN UID", f"{shown(name)} has no column in DAY_AHEAD_{SERIES_OF[kind]}.csv.")
    elif kind != NO_POWER:
        row.refuse("Unit Type", f"{shown(kind)} is not one of {', '.join([*THERMAL, *SERIES_OF, *LEFT_OUT])}.")
    return None


def _thermal(name: str, row: Record, omissions: Omissions) -> Unit:
    min_mw, max_mw, min_up_h = row.number("PMin MW"), row.number("PMax MW"), row.number("Min Up Time Hr")
    ramp_mw = round(60 * row.number("Ramp Rate MW/Min"), 9)
    edge_mw = min(max(ramp_mw, min_mw), max_mw)
    unit = Unit(
        name=name,
        min_mw=min_mw,
        max_mw=max_mw,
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
    fuel_price, other_cost = row.number("Fuel Price $/MMBTU"), row.number("Non Fuel Start Cost $", 0.0)
    starts = [
        (row.number(f"Start Time {warmth} Hr"), other_cost + fuel_price * row.number(f"Start Heat {warmth} MBTU"))
        for warmth in ("Hot", "Warm", "Cold")
    ]
    if problem := curve_problem(points := _cost_points(row, max_mw, fuel_price), unit):
        row.refuse("Output_pct_0", problem)
    if row.report.faults:
        return unit
    unit = with_start_costs(with_cost_curve(unit, points, omissions), starts)
    return as_committed(replace(unit, strategic=not unit.must_run), HOURS_A_DAY, 1.0, omissions)


def _cost_points(row: Record, max_mw: float, fuel_price: float) -> Pairs:
    """Heat rates are in BTU/kWh: the first is the average up to the first point, the others are each a segment's."""
    points, last_mw, cost = [], 0.0, 0.0
    for index in takewhile(lambda index: not index or f"Output_pct_{index}" in row, count()):
        mw = max_mw * row.number(f"Output_pct_{index}")
        heat_rate = row.number(f"HR_incr_{index}" if index else "HR_avg_0")
        cost += (mw - last_mw) * (fuel_price * heat_rate / 1000 + row.number("VOM", 0.0))
        points.append((last_mw := mw, cost))
    return points


def _reserve(row: Record, fleet: list[tuple[Unit, Record]], areas: dict[str, str]) -> ReserveProduct:
    """An eligible unit can hold what it ramps within the product's response time."""
    regions, categories = (
        {word.strip() for word in row.text(column).strip("()").split(",")}
        for column in ("Eligible Regions", "Eligible Device SubCategories")
    )
    minutes, offers = row.number("Timeframe (sec)") / 60, []
    for unit, generator in fleet:
        if (bus := generator.text("Bus ID")) not in areas:
            generator.refuse("Bus ID", f"bus {bus} is not in bus.csv, which gives the areas for reserve.")
        elif areas[bus] in regions and generator.text("Category") in categories:
            reach_mw = round(minutes * generator.number("Ramp Rate MW/Min"), 9)
            offers.append(ReserveOffer(unit.name, min(reach_mw, unit.max_mw - unit.min_mw)))
    return ReserveProduct(
        name=row.text("Reserve Product"),
        direction="down" if row.text("Direction").lower() == "down" else "up",
        requirement_mw=(row.number("Requirement (MW)"),) * HOURS_A_DAY,
        offers=tuple(offers),
    )
