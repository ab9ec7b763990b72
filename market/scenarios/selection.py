"""Taking one scenario of a case, or some."""

import math
from collections.abc import Mapping
from dataclasses import replace

from ..case import Case
from ..errors import InputError
from ..faults import no_such
from ..horizon import cut


def shares_of(case: Case) -> list[float]:
    """Return the weights, scaled to add up to 1. A case without scenarios is one."""
    weights = [float(scenario.weight) for scenario in case.scenarios] or [1.0]
    total = math.fsum(weights)
    return [weight / total for weight in weights]


def scenario_case(case: Case, name: str) -> Case:
    """Return one scenario as a case that has none."""
    stretches = case.scenario_periods
    if name not in stretches:
        hint = "" if stretches else " The case has none. --split-days or --demand-noise makes some."
        hint = hint or (" Only a sweep takes several, or all." if name == "all" or "," in name else "")
        raise InputError(f"{case.name}: {no_such('scenario', name, stretches)}{hint}")
    return cut(case, stretches[name])


def only(case: Case, weights: Mapping[str, float]) -> Case:
    """Return the case with only these scenarios, in their old order and with these weights."""
    kept, stretches = [one for one in case.scenarios if one.name in weights], case.scenario_periods
    scenarios = tuple(replace(one, weight=weights[one.name]) for one in kept)
    return cut(case, *(stretches[one.name] for one in kept), scenarios=scenarios)
