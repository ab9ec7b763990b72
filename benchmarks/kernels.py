"""The fast engine's inner loops: vector instructions, two cores, and the largest fleet worth taking."""

import re
import statistics
import sys
import tempfile
from pathlib import Path

from harness import Ratio, run_python, seconds, show
from random_fleets import random_fleet

from bidgame.market.clearing import Market, SolverOptions
from bidgame.market.fast import scope, subsets
from bidgame.market.offers import Offers, markup_grid

INNER_LOOPS = (subsets.cost_subsets, subsets.cross_period, subsets.cost_to_go)
FLEET_SIZES = (16, 19, 20, 21)
SEEDS = (0, 1, 2)
ONE_CORE = "import os; os.sched_setaffinity(0, [min(os.sched_getaffinity(0))]); "
STUDY = "import bidgame; [bidgame.reproduce() for _ in range(3)]"


def clearing_s(units: int, seed: int, engine: str) -> float:
    """Return the seconds of one clearing, the engine's set-up included."""
    case = random_fleet(units, seed, hard=False)
    return seconds(lambda: Market(case, SolverOptions(engine=engine)).clear(Offers.truthful(case)))


def probe_vectors() -> list[float]:
    """Return the seconds of a 14-unit response, and the numbers in each inner loop's widest vector of arithmetic."""
    case = random_fleet(14, 0, hard=False)
    engine, line = Market(case).engine, Offers.truthful(case).along(case, [0], markup_grid(case, [0]))
    response_s = min(seconds(lambda: engine.clear_along(line)) for _ in range(5))
    codes = [loop.inspect_llvm(loop.signatures[0]) for loop in INNER_LOOPS]
    return [response_s, *(max(map(int, re.findall(r"fadd <(\d+) x double>", code)), default=1) for code in codes)]


def probe_size(units: int) -> list[float]:
    scope.MAX_STATES = 24 * 2**units
    clearing_s(8, 0, "fast")  # loads the kernels
    return [statistics.median(clearing_s(units, seed, "fast") for seed in SEEDS)]


def in_new_process(*arguments: str, **environment: str) -> tuple[list[float], float]:
    """Return what a probe finds, and its peak memory in MB."""
    with tempfile.NamedTemporaryFile("r") as answer:
        usage = run_python(__file__, answer.name, *arguments, **environment)
        return [float(word) for word in answer.read().split()], usage.peak_mb


def vectors() -> Ratio:
    with tempfile.TemporaryDirectory() as one, tempfile.TemporaryDirectory() as other:  # so both compile afresh
        (vector_s, *widths), _ = in_new_process(NUMBA_CACHE_DIR=one)
        (scalar_s, *_), _ = in_new_process(NUMBA_CACHE_DIR=other, NUMBA_LOOP_VECTORIZE="0")
    detail = "numbers a vector: " + ", ".join(f"{width:.0f}" for width in widths)
    return Ratio("Vector instructions: times as fast as without", scalar_s / vector_s, detail=detail)


def cores() -> Ratio:
    one_s, two_s = (run_python("-c", start + STUDY).wall_s for start in (ONE_CORE, ""))
    return Ratio(
        "The study on two cores: times as fast as on one", one_s / two_s, detail=f"{two_s:.1f} s, {one_s:.1f} s"
    )


def size(units: int) -> Ratio:
    (fast_s,), peak_mb = in_new_process(str(units))
    milp_s = statistics.median(clearing_s(units, seed, "milp") for seed in SEEDS)
    detail = f"{fast_s:.2f} s against {milp_s:.2f} s; peak {peak_mb:.0f} MB"
    return Ratio(f"One clearing of {units} units: times faster than the MILP engine", milp_s / fast_s, detail=detail)


def measure() -> list[Ratio]:
    return [vectors(), *map(size, FLEET_SIZES), cores()]


if __name__ == "__main__":
    if sys.argv[1:]:
        found = probe_size(int(sys.argv[2])) if sys.argv[2:] else probe_vectors()
        Path(sys.argv[1]).write_text(" ".join(map(str, found)))
    else:
        show(measure())
