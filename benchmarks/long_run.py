"""One mix over a year: the dynamic programme against the clustered MILP on HiGHS, and whole break-even searches."""

import time

from harness import Ratio, run_bidgame, show

from bidgame.investment.builtin import solar_year
from bidgame.investment.operation import Operation, Operator
from bidgame.market.clearing import SolverOptions

MIX = {"Nuclear": 13, "CCGT": 43, "OCGT": 52}
MILP_LIMIT_S = 120


def timed(operator: Operator) -> tuple[Operation, float]:
    start = time.process_time()
    operation = operator.operate(operator.study.mix(MIX))
    return operation, time.process_time() - start


def measure() -> list[Ratio]:
    study = solar_year()
    milp = Operator(study, SolverOptions(engine="milp", time_limit_s=MILP_LIMIT_S))
    exact, fast_s = min((timed(Operator(study)) for _ in range(5)), key=lambda run: run[1])
    _ = milp.program  # building the model is not counted
    found, milp_s = timed(milp)
    cost, gap = found.dispatch.cost, found.dispatch.gap
    if not cost * (1 - gap - 1e-9) <= exact.dispatch.cost <= cost * (1 + 1e-9):
        raise RuntimeError(f"The dynamic programme's {exact.dispatch.cost} is outside the MILP's {cost}, gap {gap}.")
    above_bound = exact.dispatch.cost / (cost * (1 - gap)) - 1
    stopped = f", stopped at a gap of {gap:.2g} with a bound {above_bound:.2g} below our cost" if gap else ", same cost"
    name = "One mix over a year: times faster than the MILP" + (" (lower bound)" if gap else "")
    ratios = [Ratio(name, milp_s / fast_s, 50, detail=f"{1000 * fast_s:.0f} ms against {milp_s:.0f} s{stopped}")]
    for pricing in ("fixed", "relaxed"):
        usage = run_bidgame("invest", "solar-year", "--pricing", pricing, "--workers", "2")
        name = f"Break-even search of a year under {pricing}: seconds"
        ratios.append(Ratio(name, usage.wall_s, at_most=600, detail=f"{usage.cpu_s:.0f} s of CPU"))
    return ratios


if __name__ == "__main__":
    show(measure())
