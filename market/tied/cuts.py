"""The graph under several cuts. A *cut* is a cost for each dispatch, whose sum bounds a path's cost from below."""

from typing import NamedTuple

import numpy as np

from ..fast.compiled import kernel, lowest_bit
from ..stack import Floats, Ints
from .fleet import Costs, Fleet
from .graph import DISPATCH, PERIOD, SOURCE, STARTS, STOPS, SUBSET, TARGET
from .period import SCRATCH_ROWS, dispatch

VISIT_WORK = 15


class Graph(NamedTuple):
    arcs: Ints
    switching_cost: Floats  # by arc
    dispatches: Ints
    cuts: Floats  # dispatches × cuts


@kernel
def cut_of(fleet: Fleet, costs: Costs, dispatches: Ints) -> Floats:
    """Return the cost of each dispatch. Here `costs` has only what the priced rows add to starts and stops."""
    cut, scratch = np.empty(len(dispatches)), np.empty((SCRATCH_ROWS, costs.energy.shape[1]))
    for number in range(len(cut)):
        period, starts, stops = dispatches[number, PERIOD], dispatches[number, STARTS], dispatches[number, STOPS]
        cost = costs.constant
        if period >= 0:
            cost = dispatch(fleet, costs, period, dispatches[number, SUBSET], starts, stops, scratch)[0]
        while starts:
            cost, starts = cost + costs.start[period, lowest_bit(starts)], starts & starts - 1
        while stops:
            cost, stops = cost + costs.stop[period + 1, lowest_bit(stops)], stops & stops - 1
        cut[number] = cost
    return cut


@kernel
def costs_to_go(graph: Graph) -> Floats:
    """Return the least cost from each node to the last, under each cut."""
    arcs, cuts = graph.arcs, graph.cuts
    to_go = np.full((arcs[-1, TARGET] + 1, cuts.shape[1]), np.inf)
    to_go[-1] = 0.0
    for arc in range(len(arcs) - 1, -1, -1):
        source, target, number, cost = (
            arcs[arc, SOURCE],
            arcs[arc, TARGET],
            arcs[arc, DISPATCH],
            graph.switching_cost[arc],
        )
        for cut in range(cuts.shape[1]):
            to_go[source, cut] = min(to_go[source, cut], cost + cuts[number, cut] + to_go[target, cut])
    return to_go


@kernel
def thin_out(graph: Graph, to_go: Floats, ceiling: float) -> tuple[int, Ints]:
    """Drop the arcs that some cut puts at the ceiling or above, in place, and number what is left anew.

    Return how many arcs are left, and the old numbers of their dispatches.
    """
    arcs, cuts = graph.arcs, graph.cuts
    so_far, kept = np.full(to_go.shape, np.inf), np.zeros(len(arcs), np.bool_)
    so_far[0] = 0.0
    for arc in range(len(arcs)):
        source, target, number, cost = (
            arcs[arc, SOURCE],
            arcs[arc, TARGET],
            arcs[arc, DISPATCH],
            graph.switching_cost[arc],
        )
        above = 0
        for cut in range(cuts.shape[1]):
            above += so_far[source, cut] + cost + cuts[number, cut] + to_go[target, cut] >= ceiling
        if not above:
            kept[arc] = True
            for cut in range(cuts.shape[1]):
                so_far[target, cut] = min(so_far[target, cut], so_far[source, cut] + cost + cuts[number, cut])

    node_number, dispatch_number = np.zeros(len(to_go), np.int64), np.zeros(len(cuts), np.int64)
    node_number[-1] = 1
    for arc in range(len(arcs) - 1, -1, -1):
        kept[arc] &= node_number[arcs[arc, TARGET]] > 0
        if kept[arc]:
            node_number[arcs[arc, SOURCE]] = dispatch_number[arcs[arc, DISPATCH]] = 1
    old_dispatches, count = np.empty(len(cuts), np.int64), 0
    for number in range(len(cuts)):
        old_dispatches[count] = number
        dispatch_number[number], count = count, count + dispatch_number[number]
    old_dispatches, count = old_dispatches[:count], 0
    for node in range(len(to_go)):
        node_number[node], count = count, count + node_number[node]
    count = 0
    for arc in range(len(arcs)):
        if kept[arc]:
            arcs[count, SOURCE], arcs[count, TARGET] = node_number[arcs[arc, SOURCE]], node_number[arcs[arc, TARGET]]
            arcs[count, DISPATCH], graph.switching_cost[count] = (
                dispatch_number[arcs[arc, DISPATCH]],
                graph.switching_cost[arc],
            )
            count += 1
    return count, old_dispatches


@kernel
def cheapest_path(
    graph: Graph, to_go: Floats, ceiling: float, patience: int, allowance: int, path: Ints
) -> tuple[float, int]:
    """Write the arcs of the path whose highest cut is least, and return that cut (or `ceiling`) and the work done.

    The search goes depth first, by the most promising arc. With a path in hand it stops after `patience` work.
    Each node remembers the last way in from which it was searched through, and by how much that missed.
    """
    arcs, cuts = graph.arcs, graph.cuts
    first_arc = np.zeros(len(to_go) + 1, np.int64)
    for arc in range(len(arcs)):
        first_arc[arcs[arc, SOURCE] + 1] = arc + 1
    tried, bound = np.full(to_go.shape, np.inf), np.empty(len(arcs))  # `tried` has the way in less its best outcome
    so_far, outcome = np.zeros((len(path) + 1, cuts.shape[1])), np.empty(len(path) + 1)
    taken, least = np.empty(len(path), np.int64), ceiling
    depth = node = work = 0
    is_new = True
    while work <= (patience if least < ceiling else allowance):
        if is_new:
            outcome[depth] = np.inf
            for arc in range(first_arc[node], first_arc[node + 1]):
                target, number, by_cuts, by_memory = arcs[arc, TARGET], arcs[arc, DISPATCH], -np.inf, np.inf
                for cut in range(cuts.shape[1]):
                    cost = so_far[depth, cut] + cuts[number, cut]
                    by_cuts, by_memory = (
                        max(by_cuts, cost + to_go[target, cut]),
                        min(by_memory, cost - tried[target, cut]),
                    )
                bound[arc] = max(by_cuts, by_memory) + graph.switching_cost[arc]
                work += VISIT_WORK + cuts.shape[1]
        best = first_arc[node]
        for arc in range(first_arc[node], first_arc[node + 1]):
            best = arc if bound[arc] < bound[best] else best
        is_new = bound[best] < least and depth + 1 < len(path)
        if is_new:
            taken[depth], bound[best], node = best, np.inf, arcs[best, TARGET]
            for cut in range(cuts.shape[1]):
                so_far[depth + 1, cut] = (
                    so_far[depth, cut] + cuts[arcs[best, DISPATCH], cut] + graph.switching_cost[best]
                )
            depth += 1
            continue
        if bound[best] < least:
            taken[depth], least = best, bound[best]
            for step in range(len(path)):
                path[step] = taken[step]
        outcome[depth] = min(outcome[depth], bound[best])
        if depth == 0:
            break
        for cut in range(cuts.shape[1]):
            tried[node, cut] = so_far[depth, cut] - outcome[depth]
        depth -= 1
        node, outcome[depth] = arcs[taken[depth], SOURCE], min(outcome[depth], outcome[depth + 1])
    return least, work
