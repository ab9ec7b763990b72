"""Reading, building and solving public cases against Egret's tight model, on the same HiGHS and gap.

Needs the `bench` extra, and the public test systems in the folder that `BIDGAME_DATA` names.
Times are CPU seconds of one thread, without imports. Egret's include handing its model to HiGHS through Pyomo.
"""

import gc
import logging
import math
import time
import warnings
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import TypeVar

import pyomo.environ as pyo
from egret.data.model_data import ModelData
from egret.models.unit_commitment import create_tight_unit_commitment_model
from egret.parsers.pglib_uc_parser import create_ModelData
from harness import Ratio, show
from public_cases import public_path

from bidgame.market.case import Case
from bidgame.market.clearing import SolverOptions
from bidgame.market.costs import offered_cost
from bidgame.market.errors import BidgameWarning
from bidgame.market.formats import load_case
from bidgame.market.milp.engine import MilpEngine
from bidgame.market.offers import Offers

SOLVED = {
    "egret/test_case_1.json": 0.0,
    "egret/test_case_2.json": 0.0,
    "egret/test_case_3.json": 0.0,
    "pglib-uc/rts_gmlc/2020-07-06.json": 1e-4,
}
LARGEST = "pglib-uc/ferc/2015-01-01_hw.json"
Result = TypeVar("Result")


def timed(work: Callable[[], Result]) -> tuple[Result, float]:
    gc.collect()  # or this work would pay for freeing the model before it
    start = time.process_time()
    return work(), time.process_time() - start


def build_with_egret(path: Path) -> pyo.ConcreteModel:
    for chatty in ("egret", "pyomo"):
        logging.getLogger(chatty).setLevel(logging.ERROR)
    data = create_ModelData(str(path)) if "pglib-uc" in path.parts else ModelData.read(str(path))
    return create_tight_unit_commitment_model(data, network_constraints="copperplate_power_flow")


def clear_with_egret(path: Path, gap: float) -> float:
    model = build_with_egret(path)
    pyo.SolverFactory("highs").solve(model, options={"threads": 1, "mip_rel_gap": gap, "mip_abs_gap": 0.0})
    return pyo.value(model.TotalCostObjective)


def clear_with_bidgame(path: Path, gap: float) -> float:
    case = load_case(path)
    offers = Offers.truthful(case)
    schedule = MilpEngine(case, SolverOptions(gap=gap)).clear(offers)
    return float(offered_cost(case, offers, schedule))


def compare_clearing(path: Path, gap: float) -> Ratio:
    cost, ours_s = timed(lambda: clear_with_bidgame(path, gap))
    egret_cost, egret_s = timed(lambda: clear_with_egret(path, gap))
    if not math.isclose(cost, egret_cost, rel_tol=max(gap, 1e-8)):
        raise RuntimeError(f"{path.name} costs {cost:,.2f} here and {egret_cost:,.2f} in Egret.")
    return against_egret(f"{path.stem} at gap {gap:g}", ours_s, egret_s)


def against_egret(name: str, ours_s: float, egret_s: float) -> Ratio:
    detail = f"{ours_s:.1f} s against {egret_s:.1f} s"
    return Ratio(f"{name}: times faster than Egret", egret_s / ours_s, at_least=1, detail=detail)


def building_us(case: Case) -> float:
    """Return the time that it takes to build each unit and period. It stays the same if building is linear."""
    return 1e6 * timed(lambda: MilpEngine(case))[1] / (len(case.units) * case.periods)


def growth(name: str, small_us: float, large_us: float) -> Ratio:
    detail = f"{small_us:.0f} µs, then {large_us:.0f} µs"
    return Ratio(
        f"Time to build a unit-period, at ten times the {name}", large_us / small_us, at_most=1.5, detail=detail
    )


def measure_building() -> list[Ratio]:
    day = load_case(public_path("egret/test_case_1.json"))
    days = replace(day, demand_mw=day.demand_mw * 10, reserve_mw=day.reserve_mw * 10)
    fleet, reading_s = timed(lambda: load_case(public_path(LARGEST)))
    fleet_us = building_us(fleet)
    ours_s = reading_s + fleet_us / 1e6 * len(fleet.units) * fleet.periods
    egret_s = timed(lambda: build_with_egret(public_path(LARGEST)))[1]
    return [
        against_egret("Reading and building 934 units", ours_s, egret_s),
        growth("units", building_us(replace(fleet, units=fleet.units[::10])), fleet_us),
        growth("periods", building_us(day), building_us(days)),
    ]


def measure() -> list[Ratio]:
    with warnings.catch_warnings(action="ignore", category=BidgameWarning):  # that Egret's slacks are left out
        return [*(compare_clearing(public_path(name), gap) for name, gap in SOLVED.items()), *measure_building()]


if __name__ == "__main__":
    show(measure())
