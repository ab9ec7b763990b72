"""Seeded days around a case's demand."""

import math

import numpy as np

from ..case import Case, Scenario
from ..checks import MAX_SCENARIOS, check_size
from ..errors import InputError
from ..horizon import cut
from ..stack import Floats

DRAWS = 20  # unless a number is given
PERSISTENCE = 0.9  # the correlation of errors that are an hour apart


def with_demand_noise(case: Case, deviation: float, draws: int, seed: int = 0) -> Case:
    """Replace each scenario by draws of it. `deviation` is the standard deviation of demand, as a share of it."""
    bases = case.scenarios or (Scenario("", case.periods),)
    if len(bases) * draws > MAX_SCENARIOS:
        raise InputError(f"--draws {draws:,} makes {len(bases) * draws:,} scenarios; the limit is {MAX_SCENARIOS:,}.")
    check_size(len(case.units), case.periods * draws)
    stretches = case.scenario_periods or {"": slice(None)}
    scenarios, periods, errors = [], [], []
    for position, base in enumerate(bases):
        for draw in range(1, draws + 1):
            scenarios.append(Scenario(f"{base.name} draw-{draw}".strip(), base.periods, base.weight))
            periods.append(stretches[base.name])
            rng = np.random.default_rng([seed, position, draw])  # more draws leave the earlier ones as they are
            errors.append(_errors(rng, base.periods, PERSISTENCE**case.period_h))
    drawn = cut(case, *periods, scenarios=tuple(scenarios))
    return drawn.with_demand(np.maximum(1 + deviation * np.concatenate(errors), 0) * drawn.demand_mw)


def _errors(rng: np.random.Generator, periods: int, correlation: float) -> Floats:
    """A first-order autoregression, with a variance of 1 in every period."""
    errors = rng.standard_normal(periods)
    for period in range(1, periods):
        errors[period] = correlation * errors[period - 1] + math.sqrt(1 - correlation**2) * errors[period]
    return errors
