"""Reading, building and solving public cases against Egret's tight model, on the same HiGHS and gap.

Needs the `bench` extra, and the public test systems in the folder that `BIDGAME_DATA` names.
Times are CPU seconds of one thread, without imports. Egret's include handing its model to HiGHS through Pyomo.
"""

import logging
import math
import os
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

from bidgame.market.case import Case
from bidgame.market.clearing import SolverOptions
from bidgame.market.costs import offered_cost
from bidgame.market.errors import BidgameWarning
from bidgame.market.formats import load_case
from bidgame.market.milp.engine import MilpEngine
from bidgame.market.offers import Offers

DATA = Path(os.environ.get("BIDGAME_DATA", Path(__file__).parents[2] / "shared" / "data"))
SOLVED = {
    "egret/test_case_1.json": 0.0,
    "egret/test_case_2.json": 0.0,
    "egret/test_case_3.json": 0.0,
    "pglib-uc/rts_gmlc/2020-07-06.json": 1e-4,
}
LARGEST = "pglib-uc/ferc/2015-01-01_hw.json"
Result = TypeVar("Result")


def timed(work: Callable[[], Result]) -> tuple[Result, float]:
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
    schedule = MilpEngine(case, SolverOptions(gap=gap)).clear_along(offers.stacked())[0]
    return float(offered_cost(case, offers, schedule))


def compare_clearing(path: Path, gap: float) -> Ratio:
    cost, ours_s = timed(lambda: clear_with_bidgame(path, gap))
    egret_cost, egret_s = timed(lambda: clear_with_egret(path, gap))
    if not math.isclose(cost, egret_cost, rel_tol=max(gap, 1e-8)):
        raise RuntimeError(f"{path.name} costs {cost:,.2f} here and {egret_cost:,.2f} in Egret.")
    name = f"{path.stem}, gap {gap:g}: times faster than Egret"
    return Ratio(name, egret_s / ours_s, at_least=1, detail=f"{ours_s:.1f} s against {egret_s:.1f} s")


def compare_building(path: Path) -> Ratio:
    ours_s, egret_s = timed(lambda: MilpEngine(load_case(path)))[1], timed(lambda: build_with_egret(path))[1]
    name = f"{path.stem}, reading and building: times faster than Egret"
    return Ratio(name, egret_s / ours_s, at_least=1, detail=f"{ours_s:.1f} s against {egret_s:.1f} s")


def growth(name: str, small: Case, large: Case) -> Ratio:
    """Compare the time to build each unit and period. It stays the same if building is linear."""
    small_us, large_us = (
        1e6 * timed(lambda case=case: MilpEngine(case))[1] / (len(case.units) * case.periods) for case in (small, large)
    )
    detail = f"{small_us:.0f} µs and {large_us:.0f} µs"
    return Ratio(f"Building a unit-period, at {name}", large_us / small_us, at_most=1.5, detail=detail)


def measure() -> list[Ratio]:
    warnings.simplefilter("ignore", BidgameWarning)  # that Egret's penalised slacks are left out
    fleet, day = load_case(DATA / LARGEST), load_case(DATA / "egret/test_case_1.json")
    return [
        *(compare_clearing(DATA / name, gap) for name, gap in SOLVED.items()),
        compare_building(DATA / LARGEST),
        growth("ten times the units (934)", replace(fleet, units=fleet.units[::10]), fleet),
        growth(
            "ten times the periods (240)",
            day,
            replace(day, demand_mw=day.demand_mw * 10, reserve_mw=day.reserve_mw * 10),
        ),
    ]


if __name__ == "__main__":
    show(measure())
