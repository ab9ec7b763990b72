"""Minimum times as prices: a Lagrangian bound that keeps the shortest path as cheap to find as before.

The rows are "starts in the last min_up periods ≤ on" and "stops in the last min_down periods ≤ 1 − on". Their
multipliers are kept as periods × bits × state, where state 1 (on) has the first row and state 0 (off) the second.
"""

from typing import NamedTuple

import numpy as np

from ..stack import Floats, Ints
from .compiled import inner
from .fleet import Switching
from .subsets import ON, START, STOP, Bound, cost_to_go, shortest_path


class Ascent(NamedTuple):
    """Working memory of `raise_bound`."""

    trial: Floats
    direction: Floats
    path: Ints


def empty_ascent(periods: int, bits: int) -> Ascent:
    return Ascent(np.empty((periods, bits, 2)), np.empty((periods, bits, 2)), np.empty(periods, np.int64))


@inner
def penalise(bits: Switching, unit_cost: Floats, multiplier: Floats, penalised: Floats) -> float:
    """Write the unit costs with the rows priced in, and return the constant that goes with them."""
    periods, constant = len(unit_cost), 0.0
    for bit in range(len(bits.unit)):
        up_ahead, down_ahead = 0.0, 0.0
        for period in range(periods - 1, -1, -1):
            up_ahead += multiplier[period, bit, 1]
            down_ahead += multiplier[period, bit, 0]
            if period + bits.min_up[bit] < periods:
                up_ahead -= multiplier[period + bits.min_up[bit], bit, 1]
            if period + bits.min_down[bit] < periods:
                down_ahead -= multiplier[period + bits.min_down[bit], bit, 0]
            penalised[period, bit, ON] = (
                unit_cost[period, bit, ON] + multiplier[period, bit, 0] - multiplier[period, bit, 1]
            )
            penalised[period, bit, START] = unit_cost[period, bit, START] + up_ahead
            penalised[period, bit, STOP] = unit_cost[period, bit, STOP] + down_ahead
            constant -= multiplier[period, bit, 0]
    return constant


@inner
def _blend_violations(bits: Switching, path: Ints, weight: float, direction: Floats) -> None:
    """Move `direction` toward the amounts by which this path breaks each row."""
    for bit in range(len(bits.unit)):
        starts, stops = 0, 0
        for period in range(len(path)):
            starts += _switch(bits, path, period, bit) > 0
            stops += _switch(bits, path, period, bit) < 0
            if period >= bits.min_up[bit]:
                starts -= _switch(bits, path, period - bits.min_up[bit], bit) > 0
            if period >= bits.min_down[bit]:
                stops -= _switch(bits, path, period - bits.min_down[bit], bit) < 0
            is_on = path[period] >> bit & 1
            direction[period, bit, 1] += weight * (starts - is_on - direction[period, bit, 1])
            direction[period, bit, 0] += weight * (stops - 1 + is_on - direction[period, bit, 0])


@inner
def _switch(bits: Switching, path: Ints, period: int, bit: int) -> int:
    before = path[period - 1] if period else bits.initial_subset
    return int((path[period] >> bit & 1) - (before >> bit & 1))


@inner
def raise_bound(bits: Switching, bound: Bound, target: float, iterations: int, ascent: Ascent, scratch: Floats) -> None:
    """Improve the multipliers by subgradient steps toward `target`, along a running mean of the violations."""
    trial, direction, path = ascent
    best_flat, trial_flat, direction_flat = bound.multiplier.flat, trial.flat, direction.flat
    for row in range(trial.size):
        trial_flat[row], direction_flat[row] = best_flat[row], 0.0
    best, pace = -np.inf, 0.5
    for iteration in range(iterations):
        value = penalise(bits, bound.unit_cost, trial, bound.penalised)
        value += cost_to_go(bound, np.int64(0), len(path), bits.initial_subset, scratch)  # type: ignore[arg-type]
        shortest_path(bound.to_go, bound.penalised, bits.initial_subset, scratch, path)
        _blend_violations(bits, path, max(0.15, 1 / (iteration + 1)), direction)
        pace *= 1.2 if value > best else 0.85
        if value > best:
            best = value
            for row in range(trial.size):
                best_flat[row] = trial_flat[row]
        length = 0.0
        for row in range(trial.size):
            if direction_flat[row] > 0 or best_flat[row] > 0:
                length += direction_flat[row] ** 2
        if length == 0 or best >= target:
            return
        for row in range(trial.size):
            trial_flat[row] = max(0.0, best_flat[row] + pace * (target - best) / length * direction_flat[row])
