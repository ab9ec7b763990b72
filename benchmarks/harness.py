"""What every benchmark shares: a measured ratio beside its target, and ways to time work."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass


class Unavailable(Exception):
    """A benchmark lacks something that the repository does not hold."""


@dataclass(frozen=True)
class Ratio:
    name: str
    value: float
    at_least: float | None = None
    at_most: float | None = None
    detail: str = ""  # the raw figures behind the ratio

    @property
    def target(self) -> str:
        if self.at_least is not None:
            return f"≥ {self.at_least:,g} {'met' if self.value >= self.at_least else 'MISSED'}"
        if self.at_most is not None:
            return f"≤ {self.at_most:,g} {'met' if self.value <= self.at_most else 'MISSED'}"
        return ""


def show(ratios: Sequence[Ratio]) -> None:
    for ratio in ratios:
        value = f"{ratio.value:,.0f}" if abs(ratio.value) >= 100 else f"{ratio.value:.3g}"
        print(f"{ratio.name:<66} {value:>9}  {ratio.target:<17} {ratio.detail}", flush=True)


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


@dataclass(frozen=True)
class Usage:
    wall_s: float
    cpu_s: float
    peak_mb: float  # of the largest single process


# A child starts with its parent's peak memory, so a small go-between starts the command and reports on it.
_GO_BETWEEN = """
import os, subprocess, sys, time
start = time.perf_counter()
_, status, usage = os.wait4(subprocess.Popen(sys.argv[1:], stdout=subprocess.DEVNULL).pid, 0)
print(time.perf_counter() - start, usage.ru_utime + usage.ru_stime, usage.ru_maxrss)
sys.exit(status != 0)
"""


def run_python(*arguments: str, **environment: str) -> Usage:
    """Run a new Python process in an empty folder, writing bytecode as an ordinary installation does."""
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"} | environment
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-c", _GO_BETWEEN, sys.executable, *arguments]
        done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True, check=False)
    if done.returncode:
        raise RuntimeError(f"{' '.join(arguments)} failed:\n{done.stderr}")
    wall_s, cpu_s, peak = map(float, done.stdout.split())
    return Usage(wall_s, cpu_s, megabytes(peak))


def megabytes(max_rss: float) -> float:
    return max_rss / (2**20 if sys.platform == "darwin" else 2**10)


def run_bidgame(*arguments: str, **environment: str) -> Usage:
    return run_python("-c", "from bidgame.runs.cli import main; main()", *arguments, **environment)
