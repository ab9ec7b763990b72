"""A day of RTS-GMLC on its 73 buses, cleared and priced, against Egret on the same HiGHS and gap.

Needs the `bench` extra, and the public test systems in the folder that `BIDGAME_DATA` names.
Both get the same day from memory, with 3 % spinning reserve in place of the system's products, which the two define
differently. Egret solves its tight model with angles and with its default, lazily added shift factors, and the quicker
of the two counts. Its prices come from solving again with the commitment fixed. Times are CPU seconds of one thread.
"""

import logging
import math
import sys
from dataclasses import replace
from itertools import pairwise
from typing import Any

import pyomo.environ as pyo
from egret.data.model_data import ModelData
from egret.models.unit_commitment import create_tight_unit_commitment_model, solve_unit_commitment
from egret_model import against_egret, timed
from harness import Ratio, show
from public_cases import public_case

import bidgame
from bidgame import Case, Unit
from bidgame.market.network import load_by_bus_mw

DAYS = ("2020-07-15",)  # its lines bind
GAP, RESERVE_SHARE = 1e-3, 0.03
SOLVER = "appsi_highs"  # the interface to HiGHS that takes the warm starts of the lazy loop
NETWORK_FORMS = ("btheta_power_flow", "ptdf_power_flow")


def rts_day(day: str) -> Case:
    case = public_case("rts-gmlc", day=day, drop="csp,storage")
    units = [
        replace(unit, reserve_max_mw=unit.max_mw, initial_output_mw=unit.min_mw * (unit.initial_state_h > 0))
        for unit in case.units
        if not unit.is_convex
    ]
    units += [unit for unit in case.units if unit.is_convex]
    return replace(case, units=units, other_reserves=(), reserve_mw=[RESERVE_SHARE * mw for mw in case.demand_mw])


def series(values: Any) -> dict[str, Any]:
    return {"data_type": "time_series", "values": [float(value) for value in values]}


def egret_generator(case: Case, index: int, unit: Unit) -> dict[str, Any]:
    if unit.is_convex:
        limits = {"p_min": series(case.arrays.min_mw[index]), "p_max": series(case.arrays.max_mw[index])}
        return {"generator_type": "renewable", "bus": unit.bus, "p_cost": unit.cost_per_mwh, **limits}
    edges_mw = [0.0, *(step.from_mw for step in unit.steps), unit.max_mw]
    steps = list(zip(pairwise(edges_mw), [unit.cost_per_mwh, *(step.cost_per_mwh for step in unit.steps)], strict=True))
    points = [
        (mw, unit.no_load_cost + sum(cost * max(min(mw, end) - start, 0) for (start, end), cost in steps))
        for mw in sorted({unit.min_mw, *(mw for mw in edges_mw if mw > unit.min_mw)})
    ]
    up_h, down_h = int(case.arrays.min_up_periods[index]), int(case.arrays.min_down_periods[index])
    starts = {down_h: unit.start_cost} | {
        max(math.ceil(cold.after_off_h), down_h): cold.cost for cold in unit.cold_starts
    }
    return {
        "generator_type": "thermal",
        "bus": unit.bus,
        "fuel": "any",
        "p_min": unit.min_mw,
        "p_max": unit.max_mw,
        "p_cost": {"data_type": "cost_curve", "cost_curve_type": "piecewise", "values": points},
        "startup_cost": list(starts.items()),
        "shutdown_cost": unit.stop_cost,
        "ramp_up_60min": unit.ramp_up_mw_per_h or unit.max_mw,
        "ramp_down_60min": unit.ramp_down_mw_per_h or unit.max_mw,
        "startup_capacity": unit.start_ramp_mw or unit.max_mw,
        "shutdown_capacity": unit.stop_ramp_mw or unit.max_mw,
        "min_up_time": up_h,
        "min_down_time": down_h,
        "initial_status": unit.initial_state_h,
        "initial_p_output": unit.initial_output_mw,
        "fixed_commitment": 1 if unit.must_run else None,
    }


def egret_data(case: Case) -> ModelData:
    def line_data(line: bidgame.Line) -> dict[str, Any]:
        ends = {"from_bus": line.from_bus, "to_bus": line.to_bus, "in_service": True}
        limits = dict.fromkeys(("rating_long_term", "rating_short_term", "rating_emergency"), line.limit_mw)
        wire = {"reactance": line.reactance, "resistance": 0.0, "charging_susceptance": 0.0, "branch_type": "line"}
        return ends | limits | (wire | {"angle_diff_min": -90, "angle_diff_max": 90} if line.reactance else {})

    loads = zip(case.buses, load_by_bus_mw(case), strict=True)
    system = {
        "time_keys": list(range(1, case.periods + 1)),
        "time_period_length_minutes": 60,
        "baseMVA": 100.0,
        "reference_bus": case.buses[0].name,
        "reference_bus_angle": 0.0,
        "reserve_requirement": series(case.reserve_mw),
    }
    elements = {
        "bus": {bus.name: {"base_kv": 230.0} for bus in case.buses},
        "load": {bus.name: {"bus": bus.name, "in_service": True, "p_load": series(mw)} for bus, mw in loads},
        "branch": {line.name: line_data(line) for line in case.lines if line.reactance},
        "dc_branch": {line.name: line_data(line) for line in case.lines if not line.reactance},
        "generator": {
            unit.name: egret_generator(case, index, unit) | {"in_service": True}
            for index, unit in enumerate(case.units)
        },
    }
    return ModelData({"system": system, "elements": elements})


def price_with_egret(data: ModelData, network_form: str) -> float:
    options = {"threads": 1, "mip_rel_gap": GAP, "mip_abs_gap": 0.0, "output_flag": False}
    interface = type(pyo.SolverFactory(SOLVER))  # Egret expects two things of Pyomo's older interfaces
    interface.name, interface.reset = "highs", lambda solver: None
    _, model = solve_unit_commitment(
        data,
        SOLVER,
        mipgap=GAP,
        solver_tee=False,
        solver_options=options,
        uc_model_generator=create_tight_unit_commitment_model,
        network_constraints=network_form,
        return_model=True,
    )
    for variable in model.component_data_objects(pyo.Var):
        if variable.is_integer():
            variable.fix(round(variable.value or 0))
            variable.domain = pyo.Reals
    model.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    pyo.SolverFactory(SOLVER).solve(model, options={"threads": 1})
    return pyo.value(model.TotalCostObjective)


def compare(day: str) -> Ratio:
    case = rts_day(day)
    cost, ours_s = timed(lambda: bidgame.clear(case, gap=GAP).true_cost)
    egret_s = math.inf
    for form in NETWORK_FORMS:
        data = egret_data(case)
        egret_cost, form_s = timed(lambda data=data, form=form: price_with_egret(data, form))
        if not math.isclose(cost, egret_cost, rel_tol=GAP):
            raise RuntimeError(f"{day} costs {cost:,.2f} here and {egret_cost:,.2f} in Egret.")
        egret_s = min(egret_s, form_s)
    return against_egret(f"RTS-GMLC {day}, 73 buses, gap {GAP:g}", ours_s, egret_s)


def measure(days: Any = DAYS) -> list[Ratio]:
    for chatty in ("egret", "pyomo"):
        logging.getLogger(chatty).setLevel(logging.ERROR)
    return [compare(day) for day in days]


if __name__ == "__main__":
    show(measure(sys.argv[1:] or DAYS))
