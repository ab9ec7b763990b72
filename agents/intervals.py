"""How well the mean of one game's rounds is known."""

import math

import numpy as np

from ..market.stack import Floats

BATCHES = 10
STUDENT_T = 2.262157  # the 97.5 % point, with BATCHES − 1 degrees of freedom


def confidence_interval(series: Floats) -> tuple[float, float]:
    """Return the 95 % interval by batch means: rounds depend on each other, but long runs of them hardly do."""
    means = [batch.mean() for batch in np.array_split(series, BATCHES)]
    half_width = STUDENT_T * float(np.std(means, ddof=1)) / math.sqrt(BATCHES)
    return float(series.mean()) - half_width, float(series.mean()) + half_width
