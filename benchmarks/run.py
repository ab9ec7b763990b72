"""Run every benchmark, or those named, and print each ratio beside its target. Run nothing else meanwhile."""

import importlib
import multiprocessing
import os
import platform
import resource
import sys
import time
from importlib.metadata import version

from harness import Unavailable, megabytes, show

BENCHMARKS = (
    "study",
    "small_fleets",
    "tied_fleets",
    "ramped_family",
    "kernels",
    "growth",
    "sweep_scaling",
    "learners",
    "many_days",
    "environment",
    "mitigation",
    "pricing_rounds",
    "lever_rounds",
    "long_run",
    "egret_model",
    "egret_network",
    "real_fleets",
    "large_fleet",
)


def run(name: str) -> None:
    start = time.perf_counter()
    benchmark = importlib.import_module(name)
    print(f"\n{name}: {benchmark.__doc__.splitlines()[0]}", flush=True)
    try:
        show(benchmark.measure())
    except Unavailable as reason:
        print(f"Skipped: {reason}.")
        return
    peak = max(resource.getrusage(who).ru_maxrss for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    print(f"({time.perf_counter() - start:.0f} s; peak {megabytes(peak):.0f} MB, the baseline's included)")


def main(names: list[str]) -> None:
    if unknown := [name for name in names if name not in BENCHMARKS]:
        sys.exit(f"Unknown benchmark {unknown[0]!r}. The benchmarks are {', '.join(BENCHMARKS)}.")
    machine = f"{platform.machine()}, {os.cpu_count()} cores"
    print(f"{machine}, Python {platform.python_version()}, HiGHS {version('highspy')}", flush=True)
    failed = []
    for name in names or BENCHMARKS:
        process = multiprocessing.Process(target=run, args=[name])  # so that each has its own peak of memory
        process.start()
        process.join()
        failed += [name] * bool(process.exitcode)
    sys.exit(f"Failed: {', '.join(failed)}" if failed else 0)


if __name__ == "__main__":
    main(sys.argv[1:])
