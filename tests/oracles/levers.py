"""A small day by trying every commitment, with each lever applied as the manual words it. It uses no bidgame code."""

from itertools import groupby, product
from typing import NamedTuple


class Plan(NamedTuple):
    markups: tuple  # by period
    factor: float = 1
    withheld: float = 0
    raised: float = 0
    min_up: float = 0


def limits(unit, plan):
    high = max(unit.min_mw, (1 - plan.withheld) * unit.max_mw)
    return unit.min_mw + plan.raised * (high - unit.min_mw), high


def steps(case, unit, markup):
    """Return each step's start, end, true cost and offer."""
    starts = [0, *(step.from_mw for step in unit.steps)]
    costs = [unit.cost_per_mwh, *(step.cost_per_mwh for step in unit.steps)]
    offers = [min(cost + markup, max(cost, case.price_cap)) for cost in costs]
    return list(zip(starts, [*starts[1:], unit.max_mw], costs, offers, strict=True))


def dispatch(case, plans, period, on):
    """Return the energy price, and each unit's output, true cost and bid; or None."""
    ranges = [limits(unit, plan) if is_on else (0, 0) for unit, plan, is_on in zip(case.units, plans, on, strict=True)]
    curves = [steps(case, unit, plan.markups[period]) for unit, plan in zip(case.units, plans, strict=True)]
    output = [low for low, _ in ranges]
    left, price = case.demand_mw[period] - sum(output), 0
    if left < 0:
        return None
    for offer, index, start, end in sorted((s[3], i, s[0], s[1]) for i, curve in enumerate(curves) for s in curve):
        if (take := min(left, min(end, ranges[index][1]) - max(start, ranges[index][0]))) > 1e-9:
            output[index], left, price = output[index] + take, left - take, offer
    if left > 1e-9:
        return None
    money = [
        [sum(step[kind] * max(0, min(mw, step[1]) - step[0]) for step in curve) for kind in (2, 3)]
        for mw, curve in zip(output, curves, strict=True)
    ]
    return price, [(mw, *amounts) for mw, amounts in zip(output, money, strict=True)]


def patterns(case, unit, plan):
    if unit.min_mw == unit.start_cost == unit.no_load_cost == 0:
        return [((1,) * case.periods, 0)]
    found = []
    for on in product((0, 1), repeat=case.periods):
        runs = [(state, len(list(run))) for state, run in groupby(on)]
        if all(length >= max(unit.min_up_h, plan.min_up) for state, length in runs[:-1] if state):
            found.append((on, unit.start_cost * sum(state for state, _ in runs) + unit.no_load_cost * sum(on)))
    return found


def settled(case, plans):
    """Return each unit's revenue, true cost and bid, or None if there is no schedule. Units begin the day off."""
    best, least, known = None, float("inf"), {}
    for chosen in product(*(patterns(case, *pair) for pair in zip(case.units, plans, strict=True))):
        states = list(enumerate(zip(*(on for on, _ in chosen), strict=True)))
        known |= {state: dispatch(case, plans, *state) for state in states if state not in known}
        if None in (periods := [known[state] for state in states]):
            continue
        accounts = [
            (
                sum(price * own[index][0] for price, own in periods),
                fixed + sum(own[index][1] for _, own in periods),
                plans[index].factor * fixed + sum(own[index][2] for _, own in periods),
            )
            for index, (_, fixed) in enumerate(chosen)
        ]
        nudge = 1e-6 * sum(index * mw for _, own in periods for index, (mw, _, _) in enumerate(own))
        if (cost := sum(bid for _, _, bid in accounts) + nudge) < least:
            best, least = accounts, cost
    return best
