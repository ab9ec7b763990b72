"""The most that each unit could make at given prices, on its offered costs, if it chose its own schedule."""

import numpy as np

from ..market.case import Case
from ..market.clearing import Market
from ..market.features import UNTIED, units_beyond
from ..market.offers import Offers
from ..market.schedule import Prices
from ..market.stack import Floats


def best_profits(market: Market, offers: Offers, prices: Prices) -> Floats:
    """Exact. Only a unit whose ramps or reservoir tie its periods together needs a solver."""
    case = market.case
    tied = units_beyond(case, {*UNTIED, "cold_starts"})
    best = np.empty(len(case.units))
    for index in set(range(len(case.units))) - set(tied):
        margin = _best_margins(case, index, offers.step_price_per_mwh[index], prices)
        best[index] = _best_commitment(case, index, float(offers.fixed_cost_factor[index]), margin)
    if tied:
        from .pricing.methods.self_schedule import SelfScheduler

        program = market.milp.program
        net_cost = program.net_cost(offers, prices)
        for index in tied:
            unit = SelfScheduler(program, index)
            best[index] = -net_cost[unit.columns] @ unit.best(net_cost[unit.columns])
    return best


def _best_margins(case: Case, index: int, step_price_per_mwh: Floats, prices: Prices) -> Floats:
    """Return the most that being on can earn in each period, before fixed costs.

    That is concave in the output, so it peaks at an end of the range, of a step, or of a reserve product's room.
    """
    arrays = case.arrays
    min_mw, max_mw = arrays.min_mw[index], arrays.max_mw[index]
    gain_per_mwh = np.maximum(prices.reserve_per_mwh - arrays.reserve_cost_per_mwh[:, index, None], 0)
    order = np.argsort(-gain_per_mwh, axis=0)  # the best-paid product gets the room first
    gain_per_mwh = np.take_along_axis(gain_per_mwh, order, axis=0)
    is_up = np.array([product.direction == "up" for product in case.reserve_products])[order]
    up_mw, down_mw = (arrays.reserve_max_mw[order, index] * chosen for chosen in (is_up, ~is_up))

    from_mw, width_mw = arrays.step_from_mw[index, :, None], arrays.step_width_mw[index, :, None]
    corners_mw = [max_mw, from_mw + 0 * max_mw, max_mw - up_mw.cumsum(axis=0), min_mw + down_mw.cumsum(axis=0)]
    output_mw = np.clip(np.vstack(corners_mw), min_mw, max_mw)[:, None]  # corners × 1 × periods
    step_margin = prices.energy_per_mwh - step_price_per_mwh[:, None]
    margin = (step_margin * np.clip(output_mw - from_mw, 0, width_mw)).sum(axis=1)
    for limit_mw, room_mw in ((up_mw, max_mw - output_mw), (down_mw, output_mw - min_mw)):
        margin += (gain_per_mwh * np.clip(room_mw - (limit_mw.cumsum(axis=0) - limit_mw), 0, limit_mw)).sum(axis=1)
    return np.asarray(case.period_h * margin.max(axis=0))


def _best_commitment(case: Case, index: int, fixed_cost_factor: float, margin: Floats) -> float:
    """A longest path over the periods in which the unit starts and stops."""
    arrays, periods = case.arrays, case.periods
    earned = np.append(0.0, np.cumsum(margin - fixed_cost_factor * arrays.no_load_cost_per_period[index]))
    off_h = case.period_h * np.arange(periods + 1, dtype=np.float64)
    restart_cost = fixed_cost_factor * _start_costs(case, index, off_h)
    first_start_cost = fixed_cost_factor * _start_costs(case, index, off_h + arrays.hours_in_initial_state[index])

    # The best profit before a start, or a stop, in each period. `started` is net of `earned` up to then.
    started, stopped = np.full((2, periods), -np.inf)
    still_on, still_off = (0.0, -np.inf) if arrays.initially_on[index] else (-np.inf, 0.0)  # never switched
    for t in range(periods):
        may_stop = started[: max(t + 1 - arrays.min_up_periods[index], 0)]
        may_start = stopped[: max(t + 1 - arrays.min_down_periods[index], 0)]
        stopped[t] = may_stop.max(initial=still_on) + earned[t] - arrays.stop_cost[index]
        restarted = may_start - restart_cost[t - np.arange(len(may_start))]
        started[t] = restarted.max(initial=still_off - first_start_cost[t]) - earned[t]
        if arrays.forced_off[index, t]:
            started[:], still_on = -np.inf, -np.inf
        if arrays.forced_on[index, t]:
            stopped[:], still_off = -np.inf, -np.inf
    return float(max(started.max(initial=still_on) + earned[-1], stopped.max(initial=still_off)))


def _start_costs(case: Case, index: int, off_h: Floats) -> Floats:
    unit = case.units[index]
    cost = np.full(len(off_h), float(unit.start_cost))
    for cold in unit.cold_starts:
        cost[off_h >= cold.after_off_h - 1e-9] = cold.cost
    return cost
