"""The subsets that a day below a ceiling can pass through, each with a bound on the rest of the day.

Only subsets whose units' losses fit under the ceiling are dispatched. From the last period back, each then finds its
best successor, as in a shortest path. Minimum times count by their prices, and start and stop ramps by those of the
subset's own dispatch.
"""

from typing import NamedTuple

import numpy as np

from ..fast.compiled import inner, kernel, lowest_bit
from ..stack import Floats, Ints
from .chains import Chains
from .fleet import OFF, ON, Costs, Fleet
from .period import SCRATCH_ROWS, dispatch, edge_costs

DISPATCH_WORK, STEP_WORK = 50, 10  # about nanoseconds: for each supplier of a dispatch, and for a step between subsets
MOST_PAIRS = 3_000_000  # of subsets to compare in a period, about. A bound stands in for the others
_BUDGETS = 4
_LOSS, _REGRET, _SPARE_MW, _HEADROOM_MW = range(_BUDGETS)


class Subsets(NamedTuple):
    """Entries lie period by period, and within a period by `through`."""

    bounds: Ints  # (periods + 1) × 2: where each period's entries begin and end; the last row is the day before
    subset: Ints
    cost: Floats  # of its dispatch, with no unit starting or stopping
    to_go: Floats  # a bound on this period and the later ones
    through: Floats  # and on the whole day
    offset: Floats  # going on to a next entry costs at least this and that entry's `through`
    switch: Floats  # entries × bits × states: the cost of a stop in the next period, and of a start in this one


def empty_subsets(capacity: int, periods: int, bits: int) -> Subsets:
    bounds, subset = np.empty((periods + 1, 2), np.int64), np.empty(capacity, np.int64)
    cost, to_go, through, offset = np.empty((4, capacity))
    return Subsets(bounds, subset, cost, to_go, through, offset, np.empty((capacity, bits, 2)))


@kernel
def find_subsets(fleet: Fleet, costs: Costs, chains: Chains, ceiling: float, allowance: int, found: Subsets) -> int:
    """Fill `found`, and return the work that it took, which is past `allowance` if the search was cut short."""
    periods, bits = costs.start.shape
    scratch, uses = np.empty((SCRATCH_ROWS, costs.energy.shape[1])), np.empty((bits, 2, _BUDGETS))
    pending, left = np.empty((bits + 2, 2), np.int64), np.empty((bits + 2, _BUDGETS))
    count = work = 0
    found.bounds[:] = 0
    for period in range(periods - 1, -1, -1):
        first, excess = count, _least_excess(chains, period + 1, found)
        pending[0, 0], pending[0, 1] = _budgets(fleet, chains, period, ceiling, found, uses, left[0])
        depth = int(pending[0, 0] >= 0)
        while depth:
            depth -= 1
            subset, undecided = pending[depth, 0], pending[depth, 1]
            if undecided:
                bit, top = lowest_bit(undecided), depth
                for budget in range(_BUDGETS):
                    left[-1, budget] = left[top, budget]
                for state in (OFF, ON):
                    fits = True
                    for budget in range(_BUDGETS):
                        left[depth, budget] = left[-1, budget] - uses[bit, state, budget]
                        fits &= left[depth, budget] > 0
                    pending[depth, 0], pending[depth, 1] = subset | state << bit, undecided & undecided - 1
                    depth += fits
                work += 2 * STEP_WORK
                continue
            work += _weigh(fleet, costs, chains, period, subset, ceiling, excess, found, count, scratch)
            count += found.through[count] < ceiling
            if work > allowance or count + 1 >= len(found.subset):
                return max(work, allowance + 1)
        if count == first:
            return work
        found.bounds[period, 0], found.bounds[period, 1] = first, count
        _sort(found, first, np.argsort(found.through[first:count]))

    found.bounds[periods, 0], found.bounds[periods, 1] = count, count + 1
    found.subset[count], found.cost[count], found.offset[count] = fleet.initial_subset, 0.0, -costs.constant
    for bit in range(bits):
        found.switch[count, bit, OFF] = chains.entry[0, bit, OFF]
    return work


@inner
def _budgets(
    fleet: Fleet, chains: Chains, period: int, ceiling: float, found: Subsets, uses: Floats, left: Floats
) -> tuple[int, int]:
    """Write what each state uses of four budgets, and what is left of them. Return who is on (or −1), and who may be.

    They are the units' losses; their regret at having to go on to one of the next period's subsets; the capacity beyond
    demand and reserve; and the demand beyond the least output.
    """
    begin, end = found.bounds[period + 1, 0], found.bounds[period + 1, 1]
    left[_LOSS], left[_REGRET] = ceiling - chains.least, ceiling - found.through[begin] if end else np.inf
    left[_HEADROOM_MW] = fleet.demand_mw[period] + 1e-3
    left[_SPARE_MW] = 1e-3 - fleet.demand_mw[period] - fleet.requirement_mw[period]
    for supplier in range(fleet.low_mw.shape[1]):
        left[_SPARE_MW] += fleet.high_mw[period, supplier, 0]
        left[_HEADROOM_MW] -= fleet.low_mw[period, supplier, 0] if supplier >= fleet.bits else 0.0
    uses[:] = 0.0
    on = undecided = 0
    room = left[_LOSS]
    for bit in range(fleet.bits):
        uses[bit, OFF, _SPARE_MW], uses[bit, ON, _HEADROOM_MW] = (
            fleet.high_mw[period, bit, 0],
            fleet.low_mw[period, bit, 0],
        )
        states = 0
        for state in (OFF, ON):
            uses[bit, state, _LOSS], regret, through = chains.loss[period, bit, state], np.inf, np.inf
            if not uses[bit, state, _LOSS] < room:
                continue
            for after in range(begin, end):
                own = _regret(chains, period + 1, bit, state, found, after)
                regret, through = min(regret, own), min(through, own + found.through[after])
                if regret == 0:
                    break
            uses[bit, state, _REGRET] = regret if end else 0.0
            states |= (through < ceiling or not end) << state
        if states == 0:
            return -1, 0
        if states == 3:
            undecided |= 1 << bit
        else:
            on |= states >> 1 << bit
            for budget in range(_BUDGETS):
                left[budget] -= uses[bit, states >> 1, budget]
    return on if min(left[_LOSS], left[_REGRET]) > 0 else -1, undecided


@inner
def _least_excess(chains: Chains, period: int, found: Subsets) -> float:
    """Return the least that the day costs from a period on, beyond what the units with a bit cost on their own."""
    excess = np.inf if period < len(chains.edge) else 0.0
    for entry in range(found.bounds[period, 0], found.bounds[period, 1]):
        own = found.to_go[entry]
        for bit in range(chains.edge.shape[1]):
            state = found.subset[entry] >> bit & 1
            own -= chains.onward[period, bit, state]
            if state:
                own += min(
                    found.switch[entry, bit, ON] - chains.entry[period, bit, ON] - chains.edge[period, bit, ON], 0.0
                )
        excess = min(excess, own)
    return float(max(excess, chains.others[-1] - chains.others[period]))


@inner
def _regret(chains: Chains, period: int, bit: int, state: int, found: Subsets, entry: int) -> float:
    """Return how much more it costs a unit to come to an entry from this state than from its best one."""
    next_state = found.subset[entry] >> bit & 1
    switch = (
        found.switch[entry, bit, ON] if next_state else chains.entry[period, bit, OFF] + chains.edge[period, bit, OFF]
    )
    staying, switching = chains.before[period, bit, next_state], chains.before[period, bit, 1 - next_state] + switch
    return float((staying if state == next_state else switching) - min(staying, switching))


@inner
def _weigh(
    fleet: Fleet,
    costs: Costs,
    chains: Chains,
    period: int,
    subset: int,
    ceiling: float,
    excess: float,
    found: Subsets,
    entry: int,
    scratch: Floats,
) -> int:
    """Write a subset's entry, and return the work done."""
    cost, marginal = dispatch(fleet, costs, period, subset, 0, 0, scratch)
    work: int = DISPATCH_WORK * scratch.shape[1]
    room, is_last = ceiling - chains.least, period + 1 == len(costs.start)
    found.subset[entry], found.through[entry] = subset, np.inf
    if cost == np.inf:
        return work
    so_far, offset = chains.others[period], -chains.others[period + 1]
    by_unit = excess
    for bit in range(fleet.bits):
        state = subset >> bit & 1
        cost -= chains.reward[period + 1, bit, state] - chains.reward[period, bit, state]
        offset, by_unit = offset - chains.before[period + 1, bit, state], by_unit + chains.later[period, bit, state]
        switch = chains.entry[period, bit, OFF] + chains.edge[period, bit, OFF]
        if state:
            may_start = chains.entry_loss[period, bit, ON] < room
            may_stop = not is_last and chains.entry_loss[period + 1, bit, OFF] < room
            first = last = 0.0
            if may_start or may_stop:
                first, last = edge_costs(fleet, costs, period, bit, marginal)
            found.switch[entry, bit, ON] = switch = chains.entry[period, bit, ON] + first if may_start else np.inf
            found.switch[entry, bit, OFF] = chains.entry[period + 1, bit, OFF] + last if may_stop else np.inf
            cheaper = min(last - chains.edge[period + 1, bit, OFF], 0.0) if may_stop else 0.0
            offset, by_unit = offset + cheaper, by_unit + cheaper
        so_far += min(chains.before[period, bit, state], chains.before[period, bit, 1 - state] + switch)
    later = 0.0 if is_last else np.inf
    begin, end = found.bounds[period + 1, 0], found.bounds[period + 1, 1]
    for after in range(begin, end):
        unseen = max(by_unit, offset + found.through[after])
        if unseen >= min(later, ceiling - so_far - cost):
            break
        if (after - begin) * (end - begin) > MOST_PAIRS:
            later = unseen
            break
        later = min(later, step_cost(found, entry, after) + found.to_go[after])
        work += STEP_WORK
    later = max(later, by_unit)
    found.cost[entry], found.to_go[entry], found.offset[entry] = cost, cost + later, offset
    found.through[entry] = so_far + cost + later
    return work


@inner
def step_cost(found: Subsets, entry: int, after: int) -> float:
    """Return the priced cost of the starts and stops between two entries."""
    stops, starts = found.subset[entry] & ~found.subset[after], found.subset[after] & ~found.subset[entry]
    cost = 0.0
    while stops:
        cost, stops = cost + found.switch[entry, lowest_bit(stops), OFF], stops & stops - 1
    while starts:
        cost, starts = cost + found.switch[after, lowest_bit(starts), ON], starts & starts - 1
    return cost


@inner
def _sort(found: Subsets, first: int, order: Ints) -> None:
    """Put the entries from `first` on in this order, by swaps along its cycles. The order is used up."""
    for beginning in range(len(order)):
        place = beginning
        while order[place] != beginning and order[place] != place:
            one, other = first + place, first + order[place]
            found.subset[one], found.subset[other] = found.subset[other], found.subset[one]
            for values in (found.cost, found.through, found.to_go, found.offset):
                values[one], values[other] = values[other], values[one]
            switch = found.switch
            for bit in range(switch.shape[1]):
                for state in (OFF, ON):
                    switch[one, bit, state], switch[other, bit, state] = (
                        switch[other, bit, state],
                        switch[one, bit, state],
                    )
            order[place], place = place, order[place]
        order[place] = place
