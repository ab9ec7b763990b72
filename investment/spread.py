"""Commitments that cost nearly the least, any of which a solver with a gap might have returned."""

from collections.abc import Iterator

import numpy as np

from .operation import Operation, Operator
from .study import Mix

TRIES_PER_COMMITMENT = 6


def near_optimal(operator: Operator, mix: Mix, count: int, tolerance: float, seed: int = 0) -> Iterator[Operation]:
    """Yield the best commitment, and then others within a share `tolerance` of its operating cost, `count` at most.

    They are a sample, found by clearing with random surcharges on being on. The surcharges grow while they change
    little, and shrink when they cost too much. Commitments that only swap identical units count as one.
    """
    study, random = operator.study, np.random.default_rng(seed)
    best = operator.operate(mix)
    yield best
    seen, allowed = {_units_on(best)}, tolerance * abs(best.dispatch.cost)
    per_mw = max(allowed, 1.0) / study.case.periods / study.size_mw[study.thermal].mean()
    for _ in range(TRIES_PER_COMMITMENT * count):
        if len(seen) >= count:
            return
        surcharge = per_mw * study.size_mw[:, None] * random.uniform(-1, 1, (len(mix), study.case.periods))
        other = operator.operate(mix, surcharge)
        excess, is_new = other.dispatch.cost - best.dispatch.cost, _units_on(other) not in seen
        if excess <= allowed and is_new:
            seen.add(_units_on(other))
            yield other
        per_mw *= 0.7 if excess > allowed else 1.1 if excess > allowed / 5 else 2.0


def _units_on(operation: Operation) -> bytes:
    on, technology = operation.schedule.on, operation.technology_of_unit
    return b"".join(on[technology == k].sum(axis=0).tobytes() for k in operation.study.thermal)
