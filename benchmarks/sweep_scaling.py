"""A sweep's speed on two workers against one, and its memory over ten times the games."""

from harness import Ratio, Usage, run_bidgame, show

GREEK_SWEEP = ("sweep", "greece", "--recovery", "regulated")
LONG_ENOUGH_S = 60


def measure() -> list[Ratio]:
    run_bidgame(*GREEK_SWEEP, "--workers", "1")  # compiles the kernels, if they are not on disk yet
    return [speed_up(), memory_growth()]


def speed_up() -> Ratio:
    """Time whole commands, with as many starts as keep one worker busy for over a minute."""

    def sweep(starts: int, workers: int) -> Usage:
        return run_bidgame(*GREEK_SWEEP, "--epsilon", "0:20:1", "--starts", str(starts), "--workers", str(workers))

    starts = 7
    while (one := sweep(starts, 1)).wall_s < LONG_ENOUGH_S:
        starts = round((starts + 1) * 1.3 * LONG_ENOUGH_S / one.wall_s)
    two = sweep(starts, 2)
    detail = f"{21 * (starts + 1)} games: {one.wall_s:.0f} s and {two.wall_s:.0f} s"
    return Ratio("sweep: two workers, times as fast as one", one.wall_s / two.wall_s, 1.7, detail=detail)


def memory_growth() -> Ratio:
    """One process both plays and gathers here, so a leak on either side shows."""
    few, many = (
        run_bidgame(*GREEK_SWEEP, "--epsilon", "1:20:1", "--rounds", "5", "--start", starts, "--workers", "1")
        for starts in ("1:5:1", "1:50:1")
    )
    detail = f"{few.peak_mb:.0f} MB and {many.peak_mb:.0f} MB"
    return Ratio("sweep: peak memory of 1,000 games over 100", many.peak_mb / few.peak_mb, at_most=1.1, detail=detail)


if __name__ == "__main__":
    show(measure())
