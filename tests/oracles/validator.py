"""Checks of schedules and money, in plain loops over a case's own fields. It shares no code with the engines."""

import math
from itertools import groupby

import numpy as np

SLACK = 1e-6  # MW or MWh


def at(series, t, default):
    return series[t] if len(series) else default


def hours(case):
    return case.period_minutes / 60


def output_range(unit, t):
    return max(unit.min_mw, at(unit.floor_mw, t, 0)), min(unit.max_mw, at(unit.available_mw, t, math.inf))


def always_on(unit):
    fixed = [unit.no_load_cost, unit.start_cost, unit.stop_cost] + [cold.cost for cold in unit.cold_starts]
    return unit.min_mw == 0 and all(cost == 0 for cost in fixed)


def began_on(unit):
    return always_on(unit) or (unit.initial_state_h is not None and unit.initial_state_h > 0)


def initial_output(unit):
    """Return the output before the first period, or None if that is not known."""
    stated_off = unit.initial_state_h is not None and unit.initial_state_h < 0
    return 0.0 if stated_off or not began_on(unit) else unit.initial_output_mw


def ramps(case, unit, t):
    """Return the most that a unit can rise and fall in a period, and produce in its first and last period on."""
    up, down = (math.inf if mw is None else mw * hours(case) for mw in (unit.ramp_up_mw_per_h, unit.ramp_down_mw_per_h))
    least = output_range(unit, t)[0]
    first = max(up, least) if unit.start_ramp_mw is None else unit.start_ramp_mw
    last = max(down, least) if unit.stop_ramp_mw is None else unit.stop_ramp_mw
    return up, down, first, last


def products(case):
    """Return (direction, requirement, {unit name: (limit, cost)}) for each reserve product."""
    main = {unit.name: (unit.reserve_max_mw, unit.reserve_cost_per_mwh) for unit in case.units}
    others = [
        (other.direction, other.requirement_mw, {o.unit: (o.max_mw, o.cost_per_mwh) for o in other.offers})
        for other in case.other_reserves
    ]
    return [("up", case.reserve_mw, main), *others]


def buses(case):
    """Return the buses' names. A case without lines has the one bus None."""
    return sorted(bus.name for bus in case.buses) if case.lines else [None]


def place(case, party):
    return party.bus if case.lines else None


def load(case, name, t):
    if name is None:
        return case.demand_mw[t]
    (bus,) = (bus for bus in case.buses if bus.name == name)
    rest = case.demand_mw[t] - sum(at(other.demand_mw, t, 0) for other in case.buses)
    share = bus.demand_share and bus.demand_share / sum(other.demand_share for other in case.buses)
    return at(bus.demand_mw, t, 0) + share * rest


def blocks(case):
    """Return (value, sizes, bus) for each block of demand that may go unserved."""
    loads = {bus: [max(load(case, bus, t), 0) for t in range(case.periods)] for bus in buses(case)}
    loaded = [bus.name for bus in case.buses if bus.demand_mw or bus.demand_share]
    lost = [(case.value_of_lost_load, sizes, bus) for bus, sizes in loads.items() if bus in [None, *loaded]]
    bids = [(bid.value_per_mwh, bid.size_mw, place(case, bid)) for bid in case.bids]
    return bids if case.value_of_lost_load is None else lost + bids


def demand(case, bus, t):
    return load(case, bus, t) + sum(bid.size_mw[t] for bid in case.bids if place(case, bid) == bus)


def served(case, schedule, bus, t):
    unserved = zip(blocks(case), schedule.unserved_mw[:, t], strict=True)
    return demand(case, bus, t) - sum(mw for (_, _, where), mw in unserved if where == bus)


def line_limits(line, t):
    """Return the most that a line carries forward and backward."""
    forward = at(line.limit_by_period_mw, t, math.inf if line.limit_mw is None else line.limit_mw)
    return forward, at(
        line.reverse_limit_by_period_mw, t, forward if line.reverse_limit_mw is None else line.reverse_limit_mw
    )


def follows_angles(line, t):
    return line.reactance is not None and line_limits(line, t) != (0, 0)


def price_at(case, prices, bus, t):
    offsets = prices.congestion_per_mwh
    return prices.energy_per_mwh[t] + (offsets[buses(case).index(bus), t] if len(offsets) else 0)


def finished_spells(case, unit, on):
    """Return (was on, hours) for each spell on or off that ends within the horizon, with its hours before it."""
    before_h = abs(unit.initial_state_h) if unit.initial_state_h else math.inf
    lengths = [(began_on(unit), before_h)] + [(bool(state), hours(case)) for state in on]
    return [(state, sum(h for _, h in spell)) for state, spell in groupby(lengths, key=lambda pair: pair[0])][:-1]


def commitment_fault(case, unit, on):
    """Say what is wrong with a unit's on/off pattern, or return None."""
    if always_on(unit) and not all(on):
        return "is off, with no minimum and no fixed costs"
    for t, state in enumerate(on):
        least, most = output_range(unit, t)
        if state and most < least:
            return f"is on while unavailable in period {t + 1}"
        if not state and unit.must_run and most >= least:
            return f"must run in period {t + 1}"
    for was_on, length_h in finished_spells(case, unit, on):
        if length_h < (unit.min_up_h if was_on else unit.min_down_h) - 1e-9:
            return f"is {'on' if was_on else 'off'} for only {length_h} h"
    return None


def commitment_costs(case, unit, on):
    """Return the start and no-load cost of a pattern, and its stop cost."""
    running, stopping = unit.no_load_cost * hours(case) * sum(map(bool, on)), 0.0
    for was_on, length_h in finished_spells(case, unit, on):
        if was_on:
            stopping += unit.stop_cost
        else:
            reached = [cold.cost for cold in unit.cold_starts if length_h >= cold.after_off_h - 1e-9]
            running += reached[-1] if reached else unit.start_cost
    return running, stopping


def steps(unit):
    """Return (from, to, cost) for each step."""
    starts = [(0.0, unit.cost_per_mwh)] + [(step.from_mw, step.cost_per_mwh) for step in unit.steps]
    ends = [step.from_mw for step in unit.steps] + [unit.max_mw]
    return [(start, end, cost) for (start, cost), end in zip(starts, ends, strict=True)]


def offered_steps(case, index, offers, nudged):
    """Return (from, to, price) for each step."""
    unit = case.units[index]
    first = offers.price_per_mwh[index] + nudged * nudge(case, unit)
    return [(start, end, first + offers.premium_per_mwh[index, k, 0]) for k, (start, end, _) in enumerate(steps(unit))]


def idle_volume(case, reservoir):
    volume = reservoir.initial_mwh
    for inflow_mw in reservoir.inflow_mw:
        volume = min(volume + inflow_mw * hours(case), reservoir.max_mwh)
    return volume


def check_schedule(case, schedule):
    """Assert that one day's schedule keeps to every limit of the case."""
    for index, unit in enumerate(case.units):
        fault = commitment_fault(case, unit, schedule.on[index])
        assert fault is None, f"{unit.name} {fault}"
        held = {"up": [0.0] * case.periods, "down": [0.0] * case.periods}
        for (direction, _, offers), reserve in zip(products(case), schedule.reserve_mw[:, index], strict=True):
            for t, mw in enumerate(reserve):
                assert -SLACK <= mw <= offers.get(unit.name, (0, 0))[0] + SLACK, f"{unit.name}: reserve, period {t + 1}"
                held[direction][t] += mw
        _check_output(case, unit, schedule.on[index], schedule.output_mw[index], held)
        _check_reservoir(case, unit, schedule, index, held["up"])
    for t in range(case.periods):
        for (_, sizes, _), unserved in zip(blocks(case), schedule.unserved_mw[:, t], strict=True):
            assert -SLACK <= unserved <= sizes[t] + SLACK, f"unserved demand, period {t + 1}"
        _check_balances(case, schedule, t)
        _check_flows(case, schedule, t)
        for (_, required, _), reserve in zip(products(case), schedule.reserve_mw[:, :, t], strict=True):
            assert abs(sum(reserve) - required[t]) <= SLACK, f"reserve requirement, period {t + 1}"


def _check_balances(case, schedule, t):
    left = {bus: -served(case, schedule, bus, t) for bus in buses(case)}
    for index, unit in enumerate(case.units):
        left[place(case, unit)] += schedule.output_mw[index, t] - schedule.charge_mw[index, t]
    for line, mw in zip(case.lines, schedule.flow_mw[:, t], strict=True):
        left[line.from_bus] -= mw
        left[line.to_bus] += mw
    for bus, mw in left.items():
        assert abs(mw) <= SLACK, f"energy balance at {bus}, period {t + 1}"


def _check_flows(case, schedule, t):
    """Some angles explain the flows exactly if they add up around every loop."""
    ends, differences = [], []
    for line, mw in zip(case.lines, schedule.flow_mw[:, t], strict=True):
        forward, backward = line_limits(line, t)
        assert -backward - SLACK <= mw <= forward + SLACK, f"limit of {line.name}, period {t + 1}"
        if follows_angles(line, t):
            ends.append([(bus == line.from_bus) - (bus == line.to_bus) for bus in buses(case)])
            differences.append(line.reactance * (mw - line.shift_mw))
    if ends:
        angles = np.linalg.lstsq(np.array(ends, float), differences)[0]
        assert np.abs(ends @ angles - differences).max() <= SLACK, f"loops, period {t + 1}"


def _check_output(case, unit, on, output, held):
    was_on, before = began_on(unit), initial_output(unit)
    for t in range(case.periods):
        where = f"{unit.name} in period {t + 1}"
        least, most = output_range(unit, t) if on[t] else (0, 0)
        top, bottom = output[t] + held["up"][t], output[t] - held["down"][t]
        assert least - SLACK <= bottom and top <= most + SLACK, f"{where}: output range"
        up, down, first, last = ramps(case, unit, t)
        if on[t] and not was_on:
            assert top <= first + SLACK, f"{where}: start ramp"
            assert output[t] >= unit.start_floor_mw - SLACK, f"{where}: start floor"
        if was_on and not on[t] and before is not None:
            assert before >= unit.stop_floor_mw - SLACK, f"{where}: stop floor"
        if on[t] and t + 1 < case.periods and not on[t + 1]:
            assert top <= last + SLACK, f"{where}: stop ramp"
        if was_on and before is not None:
            if on[t]:
                assert top - before <= up + SLACK and before - bottom <= down + SLACK, f"{where}: ramp"
            elif t == 0:
                assert before <= last + SLACK, f"{where}: stop ramp"
        was_on, before = on[t], output[t]


def _check_reservoir(case, unit, schedule, index, held_up):
    store, charge, stored = unit.reservoir, schedule.charge_mw[index], schedule.stored_mwh[index]
    if store is None:
        assert not any(charge) and not any(stored), f"{unit.name} has no reservoir"
        return
    volume, h = store.initial_mwh, hours(case)
    for t, output in enumerate(schedule.output_mw[index]):
        where = f"{unit.name} in period {t + 1}"
        generating = float(schedule.on[index, t]) if unit.min_mw > 0 else output / (unit.max_mw or 1)
        assert -SLACK <= charge[t] <= store.charge_max_mw * (1 - generating) + SLACK, f"{where}: charging"
        inflow = at(store.inflow_mw, t, 0) * h
        unspilled = volume + inflow + h * (charge[t] * store.charge_efficiency - output / store.discharge_efficiency)
        assert -SLACK <= unspilled - stored[t] <= max(inflow, 0) + SLACK, f"{where}: water balance"
        volume = stored[t]
        promised = h * held_up[t] / store.discharge_efficiency
        assert store.min_mwh + promised - SLACK <= volume <= store.max_mwh + SLACK, f"{where}: volume"
    assert volume >= (store.final_mwh or 0) - SLACK, f"{unit.name}: final volume"


def unit_cost(case, schedule, index, offers=None, nudged=False):
    """Return one unit's true cost, or its offered cost if there are offers."""
    unit, h = case.units[index], hours(case)
    priced = steps(unit) if offers is None else offered_steps(case, index, offers, nudged)
    running, stopping = commitment_costs(case, unit, schedule.on[index])
    cost = (1 if offers is None else offers.fixed_cost_factor[index]) * running + stopping
    for output in schedule.output_mw[index]:
        cost += h * sum(price * max(min(output, end) - start, 0) for start, end, price in priced)
    for (_, _, by_unit), reserve in zip(products(case), schedule.reserve_mw[:, index], strict=True):
        cost += h * by_unit.get(unit.name, (0, 0))[1] * sum(reserve)
    if store := unit.reservoir:
        cost += store.water_value_per_mwh * (idle_volume(case, store) - schedule.stored_mwh[index, -1])
    return cost


def nudge(case, unit):
    ranking = sorted((other.cost_per_mwh, other.name) for other in case.units)
    return 1e-4 * (ranking.index((unit.cost_per_mwh, unit.name)) + 1) / len(ranking)


def total_cost(case, schedule, offers=None, nudged=False):
    """Return the units' true or offered costs, plus the value of unserved demand."""
    unserved = sum(value * sum(mw) for (value, _, _), mw in zip(blocks(case), schedule.unserved_mw, strict=True))
    units = sum(unit_cost(case, schedule, index, offers, nudged) for index in range(len(case.units)))
    return units + hours(case) * unserved


def check_money(case, settlement):
    """Assert that a settlement's accounts follow from its day, and that consumers pay what the units and lines get."""
    day, figures, h = settlement.day, settlement.figures, hours(case)
    schedule, prices = day.schedule, day.prices

    def same(value, expected, what):
        assert abs(value - expected) <= 1e-3 + 1e-11 * abs(expected), f"{what}: {value} for {expected}"

    received = surplus = 0.0
    places = [(bus, t) for bus in buses(case) for t in range(case.periods)]
    rent = sum(h * price_at(case, prices, bus, t) * served(case, schedule, bus, t) for bus, t in places)
    for index, unit in enumerate(case.units):
        revenue = prices.ticket[index]
        for t in range(case.periods):
            sold = schedule.output_mw[index, t] - schedule.charge_mw[index, t]
            revenue += h * price_at(case, prices, place(case, unit), t) * sold
            rent -= h * price_at(case, prices, place(case, unit), t) * sold
            revenue += h * sum(prices.reserve_per_mwh[:, t] * schedule.reserve_mw[:, index, t])
        income = revenue + settlement.recovery_payment[index]
        profit = income - unit_cost(case, schedule, index)
        same(day.accounts.revenue[index], revenue, f"revenue of {unit.name}")
        same(day.accounts.bid[index], unit_cost(case, schedule, index, day.offers), f"bid of {unit.name}")
        same(settlement.profit[index], profit, f"profit of {unit.name}")
        received, surplus = received + income, surplus + profit
    same(figures.congestion_rent, rent, "congestion rent")
    same(figures.consumer_payment, received + rent, "consumer payment")
    same(figures.producer_surplus, surplus, "producer surplus")
    same(figures.true_cost, total_cost(case, schedule), "true cost")
    same(figures.offered_cost, total_cost(case, schedule, day.offers), "offered cost")
