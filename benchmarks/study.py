"""The whole `bidgame reproduce` process against the study's method."""

import statistics
import tempfile

from greek_baseline import MILPS_PER_ROUND, seconds_per_milp
from harness import Ratio, run_bidgame, show

ROUNDS_WITH_RESPONSES = 237  # `none` and `cost` share theirs


def measure() -> list[Ratio]:
    baseline_s = ROUNDS_WITH_RESPONSES * MILPS_PER_ROUND * seconds_per_milp()
    with tempfile.TemporaryDirectory() as cache:
        first = run_bidgame("reproduce", NUMBA_CACHE_DIR=cache)
        with_plots = [run_bidgame("reproduce", NUMBA_CACHE_DIR=cache) for _ in range(3)]
        as_json = [run_bidgame("reproduce", "--json", NUMBA_CACHE_DIR=cache) for _ in range(11)]
    plots_s, json_s = (statistics.median(run.wall_s for run in runs) for runs in (with_plots, as_json))
    cores = statistics.median(run.cpu_s / run.wall_s for run in as_json)
    quickest_s, slowest_s = (extreme(run.wall_s for run in as_json) for extreme in (min, max))
    detail = f"{json_s:.2f} s ({quickest_s:.2f} to {slowest_s:.2f}) on {cores:.1f} cores"
    return [
        Ratio("One Greek MILP, seconds", seconds_per_milp(), detail=f"{baseline_s / 86400:.1f} days in all"),
        Ratio(
            "reproduce, with folders and plots: times faster", baseline_s / plots_s, 20_000, detail=f"{plots_s:.1f} s"
        ),
        Ratio("reproduce --json: times faster", baseline_s / json_s, 75_000, detail=detail),
        Ratio("reproduce, first call with compiling: seconds", first.wall_s, at_most=60),
        Ratio("reproduce: peak MB", max(run.peak_mb for run in [first, *with_plots, *as_json]), at_most=1000),
    ]


if __name__ == "__main__":
    show(measure())
