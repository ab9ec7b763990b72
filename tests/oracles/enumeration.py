"""A brute-force oracle for tiny cases: every commitment, each with a dispatch LP of its own making."""

import math
from collections import defaultdict
from itertools import product

import numpy as np
from scipy.optimize import linprog

from oracles import validator as rules


class Dispatch:
    """The LP of one commitment, as rows `Σ coefficient · variable ≤ or = limit` over non-negative variables."""

    def __init__(self, case, offers, on, nudged, with_lines=True):
        self.case, self.h = case, rules.hours(case)
        self.cost, self.constant = defaultdict(float), 0.0
        self.at_most, self.equal = [], []
        self.balance = {(t, bus): {} for t in range(case.periods) for bus in rules.buses(case)}
        self.held = [[{} for _ in range(case.periods)] for _ in rules.products(case)]
        for index, unit in enumerate(case.units[: len(on)]):
            running, stopping = rules.commitment_costs(case, unit, on[index])
            self.constant += offers.fixed_cost_factor[index] * running + stopping
            self.add_unit(unit, on[index], rules.offered_steps(case, index, offers, nudged))
        for block, (value, sizes, bus) in enumerate(rules.blocks(case)):
            for t, size in enumerate(sizes):
                self.balance[t, bus] |= self.variable(("unserved", block, t), size, value * self.h)
        for line, t in product(case.lines if with_lines else (), range(case.periods)):
            self.add_line(line, t)
        self.priced = [(row, rules.demand(case, bus, t)) for (t, bus), row in self.balance.items()]
        for rows, (_, required, _) in zip(self.held, rules.products(case), strict=True):
            self.priced += zip(rows, required, strict=True)

    def variable(self, name, most, cost=0.0):
        self.cost[name] = cost
        self.at_most.append(({name: 1}, most))
        return {name: 1}

    def signed(self, name, most=math.inf, most_below_zero=math.inf):
        return self.variable((*name, "+"), most) | times(-1, self.variable((*name, "-"), most_below_zero))

    def add_line(self, line, t):
        flow = self.signed(("flow", line.name, t), *rules.line_limits(line, t))
        self.balance[t, line.from_bus] |= times(-1, flow)
        self.balance[t, line.to_bus] |= flow
        if rules.follows_angles(line, t):
            difference = self.signed(("angle", line.from_bus, t)) | times(-1, self.signed(("angle", line.to_bus, t)))
            self.equal.append((flow | times(-1 / line.reactance, difference), line.shift_mw))

    def add_unit(self, unit, on, steps):
        case, outputs, ups = self.case, [], []
        for t in range(case.periods):
            output, reserve = {}, {"up": {}, "down": {}}
            for start, end, price in steps:
                output |= self.variable((unit.name, "step", start, t), end - start, price * self.h)
            for number, (direction, _, offers) in enumerate(rules.products(case)):
                most, cost = offers.get(unit.name, (0, 0))
                held = self.variable((unit.name, "reserve", number, t), most, cost * self.h)
                reserve[direction] |= held
                self.held[number][t] |= held
            self.balance[t, rules.place(case, unit)] |= output
            top, bottom = output | reserve["up"], output | times(-1, reserve["down"])
            least, most = rules.output_range(unit, t) if on[t] else (0, 0)
            self.at_most += [(top, most), (times(-1, bottom), -least)]

            up, down, first, last = rules.ramps(case, unit, t)
            was_on, initial = on[t - 1] if t else rules.began_on(unit), rules.initial_output(unit)
            if on[t] and not was_on:
                self.at_most += [(top, first), (times(-1, output), -unit.start_floor_mw)]
            if on[t] and t + 1 < case.periods and not on[t + 1]:
                self.at_most += [(top, last), (times(-1, output), -unit.stop_floor_mw)]
            if was_on and not on[t] and t == 0 and initial is not None:
                self.at_most.append(({}, initial - unit.stop_floor_mw))
            if on[t] and was_on and t:
                self.at_most += [(top | times(-1, outputs[-1]), up), (outputs[-1] | times(-1, bottom), down)]
            if was_on and t == 0 and initial is not None:
                self.at_most += [(top, initial + up), (times(-1, bottom), (down if on[0] else last) - initial)]
            outputs.append(output)
            ups.append(reserve["up"])
        if unit.reservoir:
            self.add_reservoir(unit, on, outputs, ups)

    def add_reservoir(self, unit, on, outputs, ups):
        store, before, drawn = unit.reservoir, {}, self.h / unit.reservoir.discharge_efficiency
        for t in range(self.case.periods):
            inflow = self.h * rules.at(store.inflow_mw, t, 0)
            volume = self.variable((unit.name, "volume", t), store.max_mwh)
            spill = self.variable((unit.name, "spill", t), max(inflow, 0))
            charge = self.variable((unit.name, "charge", t), 0 if unit.min_mw and on[t] else store.charge_max_mw)
            self.balance[t, rules.place(self.case, unit)] |= times(-1, charge)
            self.at_most.append((charge | times(store.charge_max_mw / unit.max_mw, outputs[t]), store.charge_max_mw))
            self.at_most.append((times(-1, volume) | times(drawn, ups[t]), -store.min_mwh))
            flows = spill | times(drawn, outputs[t]) | times(-self.h * store.charge_efficiency, charge)
            self.equal.append((volume | times(-1, before) | flows, inflow + (0 if t else store.initial_mwh)))
            before = volume
        self.at_most.append((times(-1, before), -(store.final_mwh or 0)))
        self.cost[next(iter(before))] = -store.water_value_per_mwh
        self.constant += store.water_value_per_mwh * rules.idle_volume(self.case, store)

    def arrays(self):
        """Return c, A_ub, b_ub, A_eq and b_eq, with the priced rows first among the equations."""
        column = {name: number for number, name in enumerate(self.cost)}
        arrays = [np.array(list(self.cost.values()))]
        for rows in ([row for row in self.at_most if row[1] < math.inf], self.priced + self.equal):
            matrix = np.zeros((len(rows), len(column)))
            for number, (terms, _) in enumerate(rows):
                matrix[number, [column[name] for name in terms]] = list(terms.values())
            arrays += [matrix, np.array([limit for _, limit in rows], float)]
        return arrays

    def least_cost(self):
        result = linprog(*self.arrays(), options={"dual_feasibility_tolerance": 1e-9})
        return self.constant + result.fun if result.status == 0 else math.inf


def times(factor, terms):
    return {name: factor * coefficient for name, coefficient in terms.items()}


def patterns(case, unit):
    candidates = product((False, True), repeat=case.periods)
    return [on for on in candidates if rules.commitment_fault(case, unit, on) is None]


def could_serve(case, on):
    """Rule out, without an LP, a commitment with too little capacity for the demand that must be served."""
    if case.value_of_lost_load is not None:
        return True
    return all(
        sum(rules.output_range(unit, t)[1] for unit, states in zip(case.units, on, strict=True) if states[t]) >= mw
        for t, mw in enumerate(case.demand_mw)
    )


def least_cost(case, offers, nudged=True):
    """Return the least offered cost over all commitments, which is infinite for an infeasible day."""
    commitments = product(*(patterns(case, unit) for unit in case.units))
    costs = [Dispatch(case, offers, on, nudged).least_cost() for on in commitments if could_serve(case, on)]
    return min(costs, default=math.inf)


def canonical_prices(case, offers, on):
    """Return energy prices by period and bus, then reserve prices, by a chain of LPs over the written-out dual."""
    dispatch = Dispatch(case, offers, on, nudged=False)
    cost, at_most, most, equal, levels = dispatch.arrays()
    point, priced = linprog(cost, at_most, most, equal, levels).x, len(dispatch.priced)
    # The unknowns: positive and negative parts of the equations' duals, and the active inequalities' multipliers.
    stationary = np.hstack([equal.T, -equal.T, -at_most[at_most @ point >= most - 1e-7].T])
    rows, limits = [stationary, -stationary[point > 1e-7]], [cost, -cost[point > 1e-7]]
    positive, negative = np.eye(stationary.shape[1])[:priced], np.eye(stationary.shape[1])[len(equal) :][:priced]
    for aim in [(positive + negative).sum(axis=0), *(positive - negative)]:
        result = linprog(aim, np.vstack(rows), np.concatenate(limits))
        rows, limits = [*rows, aim[None]], [*limits, [result.fun + 1e-9]]
    return (positive - negative) @ result.x / dispatch.h
