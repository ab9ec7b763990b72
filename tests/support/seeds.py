import pytest


def seeds(quick, slow):
    """Return the seeds up to `slow`, of which only the first `quick` are part of `make test`."""
    return [pytest.param(seed, marks=[pytest.mark.slow] * (seed >= quick)) for seed in range(slow)]
