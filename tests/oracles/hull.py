"""Convex hulls and best profits of tiny cases, by writing out every on/off pattern of every unit."""

import math
from dataclasses import replace

import numpy as np
from scipy.linalg import block_diag
from scipy.optimize import linprog

from oracles import validator as rules
from oracles.enumeration import Dispatch, patterns


def unit_programs(case, offers, index):
    """Yield, for each pattern, the LP over x ≥ 0 and its weight θ, the last column: c, ≤ 0 rows, = 0 rows, supply."""
    unit = case.units[index]
    reserves = tuple(
        replace(product, offers=tuple(offer for offer in product.offers if offer.unit == unit.name))
        for product in case.other_reserves
    )
    alone = replace(case, units=(unit,), other_reserves=reserves, bids=(), value_of_lost_load=None)
    offer = offers[[index]]
    for on in patterns(case, unit):
        yield weighted(Dispatch(alone, offer, [on], nudged=False, with_lines=False))


def weighted(dispatch):
    cost, at_most, most, equal, levels = dispatch.arrays()
    priced = len(dispatch.priced)
    return (
        np.append(cost, dispatch.constant),
        np.column_stack([at_most, -most]),
        np.column_stack([equal, -levels])[priced:],
        np.column_stack([equal[:priced], np.zeros(priced)]),
    )


def best_profit(case, offers, index, prices):
    duals = rules.hours(case) * np.append(prices.at_buses(case).T, prices.reserve_per_mwh)
    best = -math.inf
    for cost, at_most, equal, supply in unit_programs(case, offers, index):
        bounds = [(0, None)] * (len(cost) - 1) + [(1, 1)]
        result = linprog(cost - duals @ supply, at_most, np.zeros(len(at_most)), equal, np.zeros(len(equal)), bounds)
        if result.status == 0:
            best = max(best, -result.fun)
    return best


class Hull:
    """One LP in which each pattern has its own copy of the unit, with every limit multiplied by its weight."""

    def __init__(self, case, offers):
        self.h, rest = rules.hours(case), Dispatch(case, offers, [], nudged=False)  # unserved demand and the lines
        needed = [mw for _, mw in rest.priced]
        parts = [(index, *part) for index in range(len(case.units)) for part in unit_programs(case, offers, index)]
        parts.append((len(case.units), *weighted(rest)))
        owners, costs, at_most, equal, supply = zip(*parts, strict=True)
        weights = np.zeros((max(owners) + 1, sum(map(len, costs))))
        weights[owners, np.cumsum([len(cost) for cost in costs]) - 1] = 1
        self.cost, self.at_most, self.priced = np.concatenate(costs), block_diag(*at_most), len(needed)
        self.equal = np.vstack([np.hstack(supply), weights, block_diag(*equal)])
        self.levels = np.concatenate([needed, np.ones(len(weights)), np.zeros(sum(map(len, equal)))])
        result = linprog(self.cost, self.at_most, np.zeros(len(self.at_most)), self.equal, self.levels)
        self.least_cost, self.point = result.fun, result.x

    def _optimal_duals(self):
        """Return rows and limits over the duals' positive and negative parts, and the rows that pick the prices."""
        stationary = np.hstack([self.equal.T, -self.equal.T, -self.at_most[self.at_most @ self.point >= -1e-7].T])
        inside, size = self.point > 1e-7, stationary.shape[1]
        picks = np.eye(self.priced, size), np.eye(self.priced, size, len(self.equal))
        return [stationary, -stationary[inside]], [self.cost, -self.cost[inside]], *picks

    def canonical_prices(self):
        rows, limits, positive, negative = self._optimal_duals()
        for aim in [(positive + negative).sum(axis=0), *(positive - negative)]:
            # Presolve takes so thin a set for an empty one.
            result = linprog(aim, np.vstack(rows), np.concatenate(limits), options={"presolve": False})
            rows, limits = [*rows, aim[None]], [*limits, [result.fun + 1e-8]]
        return (positive - negative) @ result.x / self.h

    def price_ends(self, sign, weights=None):
        """Return the lowest prices for a sign of −1, and the highest for 1; or those of weighted sums of prices."""
        rows, limits, positive, negative = self._optimal_duals()
        aims = positive - negative if weights is None else weights @ (positive - negative)
        results = [linprog(-sign * aim, np.vstack(rows), np.concatenate(limits)) for aim in aims]
        return np.array([-sign * r.fun / self.h if r.status == 0 else sign * math.inf for r in results])
