"""Every commitment that may cost less than a ceiling, as the paths of a graph.

A *node* is a subset in a period, with the time of each unit's last switch for as long as that matters. So every path
keeps the minimum times, and knows its cold starts. An *arc* leads to the next period's node. It knows who has just
started and who is about to stop, and so has an exact *dispatch* for the period that it leaves.
"""

from typing import NamedTuple

import numpy as np

from ..fast.compiled import inner, kernel, lowest_bit
from ..stack import Floats, Ints
from .chains import Chains, hold_price
from .fleet import OFF, ON, Costs, Fleet, Switches
from .period import SCRATCH_ROWS, dispatch
from .subsets import DISPATCH_WORK, STEP_WORK, Subsets, step_cost

SOURCE, TARGET, DISPATCH = range(3)  # the columns of an arc
PERIOD, SUBSET, STARTS, STOPS = range(4)  # of a dispatch; period −1 is the day before
LONG_AGO, BEFORE_HORIZON = -(2**20), -(2**19)
ARC_WORK = 15  # about nanoseconds for each bit


class Tables(NamedTuple):
    """Memory for a graph. Its nodes are in the order of time, and its arcs in the order of their sources."""

    nodes: Ints  # the period of each unit's last switch, and then the entry among the subsets
    so_far: Floats  # by node: the least cost before its period's dispatch
    arcs: Ints
    switching_cost: Floats  # by arc
    dispatches: Ints
    dispatch_cost: Floats


def empty_tables(capacity: int, bits: int) -> Tables:
    nodes, arcs, dispatches = (np.empty((capacity, columns), np.int64) for columns in (bits + 1, 3, 4))
    so_far, switching_cost, dispatch_cost = np.empty((3, capacity))
    return Tables(nodes, so_far, arcs, switching_cost, dispatches, dispatch_cost)


@kernel
def build_graph(
    fleet: Fleet,
    costs: Costs,
    switches: Switches,
    chains: Chains,
    found: Subsets,
    ceiling: float,
    allowance: int,
    tables: Tables,
) -> tuple[int, int, int]:
    """Return the numbers of arcs and dispatches, and the work done, which is past `allowance` if it was cut short."""
    periods, bits = costs.start.shape
    nodes, so_far, dispatches = tables.nodes, tables.so_far, tables.dispatches
    scratch, next_switch = np.empty((SCRATCH_ROWS, costs.energy.shape[1])), np.full((periods, bits, 2), -LONG_AGO)
    _find_next_switches(found, next_switch)
    for bit in range(bits):
        nodes[0, bit] = BEFORE_HORIZON if fleet.is_warm >> bit & 1 else LONG_AGO
    nodes[0, bits], so_far[0] = found.bounds[periods, 0], costs.constant
    first, node_count, arc_count, dispatch_count, work = 0, 1, 0, 0, 0
    for period in range(-1, periods):
        end, first_dispatch, is_last = node_count, dispatch_count, period + 1 == periods
        node_slots, dispatch_slots = np.full(64, -1), np.full(64, -1)
        for node in range(first, end):
            entry = nodes[node, bits]
            subset = found.subset[entry]
            starts, held, owed = _standing(fleet, chains, found, period, nodes[node])
            leaving = so_far[node] + owed + found.cost[entry]
            begin, stop = (entry, entry + 1) if is_last else (found.bounds[period + 1, 0], found.bounds[period + 1, 1])
            for after in range(begin, stop):
                switched = subset ^ found.subset[after]
                if not is_last:
                    if leaving + found.offset[entry] + found.through[after] >= ceiling:
                        break
                    work += 1 if switched & held else STEP_WORK
                    if switched & held or leaving + step_cost(found, entry, after) + found.to_go[after] >= ceiling:
                        continue
                work += ARC_WORK * bits
                if work > allowance or max(node_count, dispatch_count, arc_count) + 1 >= len(nodes):
                    return 0, 0, max(work, allowance + 1)

                stops = switched & subset & fleet.ramped
                dispatches[dispatch_count, PERIOD], dispatches[dispatch_count, SUBSET] = period, subset
                dispatches[dispatch_count, STARTS], dispatches[dispatch_count, STOPS] = starts, stops
                if 2 * (dispatch_count - first_dispatch) >= len(dispatch_slots):
                    dispatch_slots = _more_slots(dispatches, first_dispatch, dispatch_count)
                number = _first_equal(dispatches, dispatch_count, dispatch_slots)
                if number == dispatch_count:
                    cost = dispatch(fleet, costs, period, subset, starts, stops, scratch)[0] if period >= 0 else 0.0
                    tables.dispatch_cost[number], dispatch_count = cost, dispatch_count + 1
                    work += DISPATCH_WORK * scratch.shape[1]

                reached, offered, rest = so_far[node] + tables.dispatch_cost[number], 0.0, 0.0
                if is_last:
                    nodes[node_count] = 0
                else:
                    nodes[node_count, bits] = after
                    step, offered = _step(costs, switches, period + 1, subset, switched, nodes[node], nodes[node_count])
                    reached += step
                    rest = _rest(fleet, chains, found, period + 1, next_switch, nodes[node_count])
                if not reached + rest < ceiling:
                    continue
                if 2 * (node_count - end) >= len(node_slots):
                    node_slots = _more_slots(nodes, end, node_count)
                target = _first_equal(nodes, node_count, node_slots)
                if target == node_count:
                    so_far[target], node_count = np.inf, node_count + 1
                so_far[target] = min(so_far[target], reached)
                tables.arcs[arc_count, SOURCE], tables.arcs[arc_count, TARGET] = node, target
                tables.arcs[arc_count, DISPATCH], tables.switching_cost[arc_count] = number, offered
                arc_count += 1
        if node_count == end:
            return 0, 0, work
        first = end
    return arc_count, dispatch_count, work


@inner
def _standing(fleet: Fleet, chains: Chains, found: Subsets, period: int, node: Ints) -> tuple[int, int, float]:
    """Return a node's ramped starts, who may not switch next, and what its past adds to its subset's priced cost."""
    entry, starts, held, owed = node[fleet.bits], 0, 0, 0.0
    for bit in range(fleet.bits):
        since, state = node[bit], found.subset[entry] >> bit & 1
        if since >= 0:
            held |= (since + fleet.min_periods[bit, state] > period + 1) << bit
            owed += hold_price(chains.reward, fleet.min_periods, bit, state, since, period)
            if state and since == period:
                starts |= fleet.ramped & 1 << bit
                owed += found.switch[entry, bit, ON] - chains.entry[period, bit, ON]
    return starts, held, owed


@inner
def _step(
    costs: Costs, switches: Switches, period: int, subset: int, switched: int, node: Ints, target: Ints
) -> tuple[float, float]:
    """Note the switches that open a period in `target`. Return their cost with the rows priced in, and as offered."""
    for bit in range(len(node) - 1):
        target[bit] = node[bit]
    priced = offered = 0.0
    while switched:
        bit = lowest_bit(switched)
        if subset >> bit & 1:
            priced, offered = priced + costs.stop[period, bit], offered + switches.stop[bit]
        else:
            restart = switches.start[bit, min(period - node[bit], switches.start.shape[1] - 1)]
            priced += costs.start[period, bit]
            offered += switches.first_start[bit, period] if node[bit] == BEFORE_HORIZON else restart
        target[bit], switched = period, switched & switched - 1
    return priced, offered


@inner
def _rest(fleet: Fleet, chains: Chains, found: Subsets, period: int, next_switch: Ints, node: Ints) -> float:
    """Return the better of two bounds on the cost from a node on. Forget the switches that can no longer matter."""
    entry = node[fleet.bits]
    by_subset = found.to_go[entry] + _standing(fleet, chains, found, period, node)[2]
    by_unit = chains.others[-1] - chains.others[period]
    for bit in range(fleet.bits):
        since, state = node[bit], found.subset[entry] >> bit & 1
        by_unit += chains.after[period, bit, state, max(since + fleet.min_periods[bit, state] - period - 1, 0)]
        if state and since == period and fleet.ramped >> bit & 1:
            by_unit += chains.edge[period, bit, ON]
        elif 0 <= since <= next_switch[period, bit, state] - fleet.memory[bit, state]:
            node[bit] = LONG_AGO
    return float(max(by_subset, by_unit))


@inner
def _find_next_switches(found: Subsets, first: Ints) -> None:
    """Write, by period, bit and state, the first later period in which some subset has the unit in the other state."""
    for period in range(len(first) - 2, -1, -1):
        ever_on = ever_off = 0
        for entry in range(found.bounds[period + 1, 0], found.bounds[period + 1, 1]):
            ever_on, ever_off = ever_on | found.subset[entry], ever_off | ~found.subset[entry]
        for bit in range(first.shape[1]):
            first[period, bit, OFF] = period + 1 if ever_on >> bit & 1 else first[period + 1, bit, OFF]
            first[period, bit, ON] = period + 1 if ever_off >> bit & 1 else first[period + 1, bit, ON]


@inner
def _first_equal(rows: Ints, new: int, slots: Ints) -> int:
    """Look a row up in a hash table, and enter it if it is the first of its kind."""
    code = 0
    for column in range(rows.shape[1]):
        code = code * 0x2545F491 + int(rows[new, column])  # it may overflow
    code = (code ^ code >> 31) * 0x4F6CDD1D >> 24
    while slots[code & len(slots) - 1] >= 0:
        old, differs = slots[code & len(slots) - 1], False
        for column in range(rows.shape[1]):
            differs |= rows[old, column] != rows[new, column]
        if not differs:
            return int(old)
        code += 1
    slots[code & len(slots) - 1] = new
    return new


@kernel
def _more_slots(rows: Ints, first: int, end: int) -> Ints:
    slots = np.full(8 * (end - first), -1)
    for row in range(first, end):
        _first_equal(rows, row, slots)
    return slots
