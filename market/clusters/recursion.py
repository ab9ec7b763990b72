"""The least-cost commitment of clusters, as a dynamic programme over how many units of each are on.

A state is *dominated* when reaching another one, and then starting or stopping the difference, costs no more. Each
period looks only at a box of states outside which all are dominated, so the answer is exact.
Axes are K clusters, T periods and L demand blocks. The kernels call each other, so they share this file.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..fast.compiled import inner, kernel
from ..stack import Floats, Ints
from ..tolerances import POWER_TOLERANCE_MW

SOLVED, INFEASIBLE, TOO_LARGE = 0, 1, 2
LOW, HIGH = 0, 1  # the rows of a box
MAX_STORED_STATES = 2**27  # of 4 bytes each
MAX_BOX_STATES = 2**22


class Stages(NamedTuple):
    """Costs are for one period. The sources of power are the clusters, and then the shedding of each block."""

    fewest: Ints  # T, K: units on
    most: Ints  # T, K
    min_mw: Floats  # T, K: of one unit
    max_mw: Floats  # T, K
    on_cost: Floats  # T, K
    block_mw: Floats  # T, L
    demand_mw: Floats  # T
    cost_per_mw: Floats  # K + L
    merit_order: Ints  # K + L
    start_cost: Floats  # K
    stop_cost: Floats  # K
    initially_on: Ints  # K


@inner
def _left_over_mw(stages: Stages, t: int, k: int, others: Ints, cost_per_mw: float) -> float:
    """Return the demand left for cluster k when sources up to this cost give their all, and the rest their least."""
    clusters, left_mw = len(others), stages.demand_mw[t]
    for j in range(clusters):
        if j != k:
            left_mw -= others[j] * (stages.max_mw if stages.cost_per_mw[j] <= cost_per_mw else stages.min_mw)[t, j]
    for block in range(stages.block_mw.shape[1]):
        if stages.cost_per_mw[clusters + block] <= cost_per_mw:
            left_mw -= stages.block_mw[t, block]
    return float(left_mw)


@inner
def _worthwhile(stages: Stages, t: int, k: int, low: Ints, high: Ints, kept: Ints, box: Ints) -> tuple[int, int]:
    """Return the counts of cluster k in `box` that are not dominated while the others are between `low` and `high`.

    Starting a unit before it is of use gains nothing; nor does stopping one that still saves money, or doing without
    one that would repay its start and stop at once. `kept` bounds the last period's states that were not dominated.
    """
    fewest, most = box[LOW, k], box[HIGH, k]
    size_mw, cost, on_cost = stages.max_mw[t, k], stages.cost_per_mw[k], stages.on_cost[t, k]
    if fewest == most or size_mw == 0:
        return fewest, most
    running = cost + max(on_cost, 0.0) / size_mw
    switching = running + (stages.start_cost[k] + stages.stop_cost[k]) / size_mw
    saving = min(int(np.floor(_left_over_mw(stages, t, k, high, running) / size_mw)), kept[LOW, k])
    repaying = int(np.floor(_left_over_mw(stages, t, k, high, switching) / size_mw))
    fewest = min(max(fewest, max(saving, repaying)), most)
    of_use = max(int(np.ceil(_left_over_mw(stages, t, k, low, cost) / size_mw)), kept[HIGH, k])
    return fewest, most if on_cost < 0 else max(min(most, of_use), fewest)


@inner
def _bound_box(stages: Stages, t: int, kept: Ints, box: Ints) -> None:
    for k in range(box.shape[1]):
        box[LOW, k], box[HIGH, k] = stages.fewest[t, k], stages.most[t, k]
    narrowed = True
    while narrowed:
        narrowed = False
        for k in range(box.shape[1]):
            fewest, most = _worthwhile(stages, t, k, box[LOW], box[HIGH], kept, box)
            narrowed |= most - fewest < box[HIGH, k] - box[LOW, k]
            box[LOW, k], box[HIGH, k] = fewest, most


@inner
def _period_cost(stages: Stages, t: int, on: Ints) -> float:
    clusters, cost, left_mw = len(on), 0.0, stages.demand_mw[t]
    for k in range(clusters):
        left_mw -= on[k] * stages.min_mw[t, k]
        cost += on[k] * (stages.on_cost[t, k] + stages.min_mw[t, k] * stages.cost_per_mw[k])
    if left_mw < -POWER_TOLERANCE_MW:
        return np.inf
    for position in range(len(stages.merit_order)):
        j = stages.merit_order[position]
        room_mw = (
            on[j] * (stages.max_mw[t, j] - stages.min_mw[t, j]) if j < clusters else stages.block_mw[t, j - clusters]
        )
        if left_mw <= room_mw + POWER_TOLERANCE_MW:
            return float(cost + left_mw * stages.cost_per_mw[j])
        cost, left_mw = cost + room_mw * stages.cost_per_mw[j], left_mw - room_mw
    return np.inf


@inner
def _enter(stages: Stages, on: Ints, box: Ints) -> tuple[int, float]:
    """Return the state of a box that is nearest to `on`, and the cost of the starts and stops from there."""
    state, cost = 0, 0.0
    for k in range(len(on)):
        nearest = min(max(on[k], box[LOW, k]), box[HIGH, k])
        state = state * (box[HIGH, k] - box[LOW, k] + 1) + nearest - box[LOW, k]
        cost += max(on[k] - nearest, 0) * stages.start_cost[k] + max(nearest - on[k], 0) * stages.stop_cost[k]
    return state, cost


@inner
def _decode(state: int, box: Ints, on: Ints) -> None:
    for k in range(len(on) - 1, -1, -1):
        width = box[HIGH, k] - box[LOW, k] + 1
        on[k], state = (box[LOW, k], state) if width == 1 else (box[LOW, k] + state % width, state // width)


@inner
def _reach(stages: Stages, t: int, boxes: Ints, kept: Ints, before: Floats, cost: Floats, on: Ints) -> None:
    """Fill in the least cost so far of the period's states, a row of counts of the last cluster at a time."""
    box, last = boxes[t + 1], len(on) - 1
    for row in range(0, len(cost), box[HIGH, last] - box[LOW, last] + 1):
        _decode(row, box, on)
        fewest, most = _worthwhile(stages, t, last, on, on, kept, box)
        for count in range(fewest, most + 1):
            on[last] = count
            nearest, switching = _enter(stages, on, boxes[t])
            cost[row + count - box[LOW, last]] = before[nearest] + switching + _period_cost(stages, t, on)


@inner
def _switch(stages: Stages, box: Ints, cost: Floats, source: NDArray[np.int32]) -> None:
    """Let each state be reached from the best other one by starts and stops, and note which that is."""
    stride = len(cost)
    for state in range(len(cost)):
        source[state] = state
    for k in range(box.shape[1]):
        span, stride = stride, stride // (box[HIGH, k] - box[LOW, k] + 1)
        for first in range(0, len(cost) if span > stride else 0, span):
            for state in range(first + stride, first + span):
                started = cost[state - stride] + stages.start_cost[k]
                if started < cost[state]:
                    cost[state], source[state] = started, source[state - stride]
            for state in range(first + span - stride - 1, first - 1, -1):
                stopped = cost[state + stride] + stages.stop_cost[k]
                if stopped < cost[state]:
                    cost[state], source[state] = stopped, source[state + stride]


@inner
def _bound_kept(box: Ints, source: NDArray[np.int32], kept: Ints, on: Ints) -> None:
    for k in range(len(on)):
        kept[LOW, k], kept[HIGH, k] = box[HIGH, k], box[LOW, k]
    for state in range(len(source)):
        if source[state] == state:
            _decode(state, box, on)
            for k in range(len(on)):
                kept[LOW, k], kept[HIGH, k] = min(kept[LOW, k], on[k]), max(kept[HIGH, k], on[k])


@kernel
def least_cost_counts(stages: Stages) -> tuple[int, float, Ints]:
    """Return a status, the least cost, and the units on, T × K."""
    periods, clusters = stages.fewest.shape
    boxes = np.empty((periods + 1, 2, clusters), np.int64)  # box t + 1 is that of period t
    for k in range(clusters):
        boxes[0, LOW, k] = boxes[0, HIGH, k] = stages.initially_on[k]
    kept, counts = boxes[0].copy(), np.zeros((periods, clusters), np.int64)
    first, sources = np.zeros(periods + 1, np.int64), np.empty(MAX_BOX_STATES, np.int32)
    cost, total, best = np.zeros(1), 0.0, 0
    for t in range(periods):
        box, size = boxes[t + 1], 1.0
        _bound_box(stages, t, kept, box)
        for k in range(clusters):
            size *= box[HIGH, k] - box[LOW, k] + 1
        if size > MAX_BOX_STATES or first[t] + size > MAX_STORED_STATES:
            return TOO_LARGE, np.inf, counts
        first[t + 1] = first[t] + int(size)
        if first[t + 1] > len(sources):
            sources = np.concatenate((sources, sources))
        before, cost, source = cost, np.full(int(size), np.inf), sources[first[t] : first[t + 1]]
        _reach(stages, t, boxes, kept, before, cost, counts[t])
        best = int(np.argmin(cost))
        least = cost[best]
        if least == np.inf:
            return INFEASIBLE, np.inf, counts
        total += least
        for state in range(len(cost)):
            cost[state] -= least  # small numbers keep their precision
        _switch(stages, box, cost, source)
        _bound_kept(box, source, kept, counts[t])
    for t in range(periods - 1, -1, -1):
        if t < periods - 1:
            best = sources[first[t] + _enter(stages, counts[t + 1], boxes[t + 1])[0]]
        _decode(best, boxes[t + 1], counts[t])
    return SOLVED, total, counts
