"""Each unit on its own, at the relaxation's prices. The sum of their least costs bounds the day from below."""

from typing import NamedTuple

import numpy as np

from ..fast.compiled import inner, kernel
from ..stack import Floats, Ints
from .fleet import OFF, ON, Costs, Fleet
from .period import Marginal, edge_costs, net_cost


class Chains(NamedTuple):
    """Arrays are periods × bits × states, or as noted. A *hold* is how many more periods a state must last.

    A unit's chain is known in two ways: with its minimum times kept, and with them *priced*, which a subset can use.
    """

    least: float
    others: Floats  # periods + 1: the constant, and what the suppliers without a bit cost before each period
    after: Floats  # … × holds: the least cost of this period and the later ones
    loss: Floats  # beyond the unit's least, of a day with this state in this period
    entry_loss: Floats  # and of one that switches to it then
    reward: Floats  # the price of the minimum time that holds this state, summed over the periods before (periods + 1)
    entry: Floats  # priced: the cost of switching to this state, without what a narrower range costs
    edge: Floats  # what that costs: in this period for a start, and in the one before for a stop
    before: Floats  # priced: the least cost of the periods before, ending in this state (periods + 1)
    later: Floats  # priced: and of the periods after this one
    onward: Floats  # priced: of this period and those after


@kernel
def unit_chains(fleet: Fleet, costs: Costs, hold_prices: Floats) -> Chains:
    periods, bits = costs.start.shape
    others, reward = np.full(periods + 1, costs.constant), np.zeros((periods + 1, bits, 2))
    stay, edge = np.zeros((periods, bits, 2)), np.zeros((periods, bits, 2))
    for period in range(periods):
        others[period + 1], marginal = others[period], Marginal(period, 0.0, 0.0)
        for supplier in range(bits, costs.energy.shape[1]):
            others[period + 1] += net_cost(fleet, costs, period, supplier, 0, marginal)
        for bit in range(bits):
            stay[period, bit, ON] = net_cost(fleet, costs, period, bit, 0, marginal)
            edge[period, bit, ON], last = edge_costs(fleet, costs, period, bit, marginal)
            if period + 1 < periods:
                edge[period + 1, bit, OFF] = last
            for state in (OFF, ON):
                reward[period + 1, bit, state] = reward[period, bit, state] + hold_prices[period, bit, state]
                stay[period, bit, state] += np.inf if fleet.barred[period, bit, state] else 0.0

    entry, before = np.empty((periods, bits, 2)), np.full((periods + 1, bits, 2), np.inf)
    after = np.zeros((periods + 1, bits, 2, fleet.longest_hold + 1))
    loss, entry_loss = np.full((periods, bits, 2), np.inf), np.empty((periods, bits, 2))
    later, onward = np.zeros((periods, bits, 2)), np.empty((periods, bits, 2))
    chains = Chains(0.0, others, after, loss, entry_loss, reward, entry, edge, before, later, onward)
    least, so_far = others[periods], np.empty((2, 2, fleet.longest_hold + 2))
    for bit in range(bits):
        least += _keep_holds(fleet, costs, stay, bit, chains, so_far)
        before[0, bit, fleet.initial_subset >> bit & 1] = 0.0
        for period in range(periods):
            for state in (OFF, ON):
                owed = hold_price(reward, fleet.min_periods, bit, state, period, period)
                entry[period, bit, state] = owed + (costs.start if state else costs.stop)[period, bit]
                switched = before[period, bit, 1 - state] + entry[period, bit, state] + edge[period, bit, state]
                staying = stay[period, bit, state] - hold_prices[period, bit, state]
                before[period + 1, bit, state] = min(before[period, bit, state], switched) + staying
        for period in range(periods - 1, -1, -1):
            for state in (OFF, ON):
                if period + 1 < periods:
                    switch = entry[period + 1, bit, 1 - state] + edge[period + 1, bit, 1 - state]
                    later[period, bit, state] = min(
                        onward[period + 1, bit, state], switch + onward[period + 1, bit, 1 - state]
                    )
                onward[period, bit, state] = (
                    later[period, bit, state] + stay[period, bit, state] - hold_prices[period, bit, state]
                )
    return Chains(float(least), others, after, loss, entry_loss, reward, entry, edge, before, later, onward)


@inner
def hold_price(reward: Floats, min_periods: Ints, bit: int, state: int, since: int, period: int) -> float:
    """Return what a switch in period `since` pays for the rows of its minimum time from `period` on."""
    end = min(since + min_periods[bit, state], len(reward) - 1)
    return float(reward[end, bit, state] - reward[period, bit, state]) if end > period else 0.0


@inner
def _keep_holds(fleet: Fleet, costs: Costs, stay: Floats, bit: int, chains: Chains, so_far: Floats) -> float:
    """Fill in one unit's `after` and losses, and return its least cost."""
    periods, after, holds = len(stay), chains.after, chains.after.shape[3]
    for period in range(periods - 1, -2, -1):
        for state in (OFF, ON):
            free = 0.0
            if period + 1 < periods:
                switch = (costs.stop if state else costs.start)[period + 1, bit] + chains.edge[
                    period + 1, bit, 1 - state
                ]
                switch += after[period + 1, bit, 1 - state, fleet.min_periods[bit, 1 - state] - 1]
                free = min(after[period + 1, bit, state, 0], switch)
            for hold in range(holds):  # the day before lands in the last row, which no period needs any longer
                rest = after[period + 1, bit, state, hold - 1] if hold and period + 1 < periods else free
                after[period, bit, state, hold] = rest + (stay[period, bit, state] if period >= 0 else 0.0)
    initial = fleet.initial_subset >> bit & 1
    least = after[-1, bit, initial, 0]

    so_far[:] = np.inf
    so_far[1, initial, 0] = -least
    for period in range(periods):
        old, new = so_far[1 - period % 2], so_far[period % 2]
        for state in (OFF, ON):
            switch = (costs.start if state else costs.stop)[period, bit] + chains.edge[period, bit, state]
            switch, first_hold = switch + old[1 - state, 0], fleet.min_periods[bit, state] - 1
            chains.entry_loss[period, bit, state] = switch + after[period, bit, state, first_hold]
            for hold in range(holds):
                cost = min(old[state, hold + 1], old[state, 0] if hold == 0 else np.inf)
                cost = min(cost, switch if hold == first_hold else np.inf)
                chains.loss[period, bit, state] = min(
                    chains.loss[period, bit, state], cost + after[period, bit, state, hold]
                )
                new[state, hold] = cost + stay[period, bit, state]
    return float(least)
