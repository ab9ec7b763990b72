"""Figures, drawn from saved tables."""

from collections.abc import Callable

from matplotlib.figure import Figure

from ..results import RunResult
from .trajectories import trajectories

# By the name of their file.
RUN_FIGURES: dict[str, Callable[[RunResult], Figure]] = {
    "trajectories": trajectories,
}
