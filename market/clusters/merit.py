"""Clearing and marginal prices without a solver, where only starts and stops tie one period to the next."""

import numpy as np

from ..case import Case
from ..errors import NoResultError
from ..offers import Offers
from ..schedule import Prices, Schedule
from ..stack import Floats, Ints
from ..tolerances import POWER_TOLERANCE_MW
from .dispatch import Dispatch

TAKES = frozenset[str]()  # none of the features
MAX_MODELLED_UNIT_PERIODS = 250_000  # about 3 GB in Pyomo


class TooManyStatesError(Exception):
    """The dynamic programme would not fit in memory, so the MILP has to take over."""


def check_model_size(units: int, periods: int, advice: str) -> None:
    if units * periods > MAX_MODELLED_UNIT_PERIODS:
        raise NoResultError(
            f"This needs a model of {units:,} single units over {periods:,} periods, and the limit is "
            f"{MAX_MODELLED_UNIT_PERIODS:,} units × periods. {advice}"
        )


def clear_by_merit(
    case: Case, offers: Offers, clusters: list[Ints], surcharge: Floats | float = 0.0
) -> Dispatch | None:
    """Return the least-cost dispatch, or None if there is none.

    A cluster lists the units of the case that are alike in all but their initial state; it may repeat one, and it may
    be empty. `surcharge` is added to the cost of a unit being on, by cluster and period, but not to the cost returned.
    """
    from .recursion import INFEASIBLE, TOO_LARGE, Stages, least_cost_counts

    arrays, counts = case.arrays, np.array([[len(units)] for units in clusters])
    like = [units[0] if len(units) else 0 for units in clusters]
    factor = offers.fixed_cost_factor[like]
    cost_per_mw = case.period_h * np.append(offers.price_per_mwh[like], arrays.block_value_per_mwh)
    order = np.argsort(cost_per_mw, kind="stable")
    min_mw, max_mw = arrays.min_mw[like], arrays.max_mw[like]
    on_cost = np.broadcast_to((factor * arrays.no_load_cost_per_period[like])[:, None] + surcharge, min_mw.shape)
    status, cost, on = least_cost_counts(
        Stages(
            fewest=(counts * arrays.forced_on[like]).T.copy(),
            most=(counts * ~arrays.forced_off[like]).T.copy(),
            min_mw=min_mw.T.copy(),
            max_mw=max_mw.T.copy(),
            on_cost=on_cost.T.copy(),
            block_mw=arrays.block_mw.T.copy(),
            demand_mw=arrays.total_demand_mw,
            cost_per_mw=cost_per_mw,
            merit_order=order,
            start_cost=factor * arrays.start_cost[like],
            stop_cost=arrays.stop_cost[like],
            initially_on=np.array([arrays.initially_on[units].sum() for units in clusters], np.int64),
        )
    )
    if status == TOO_LARGE:
        raise TooManyStatesError
    if status == INFEASIBLE:
        return None
    on = np.ascontiguousarray(on.T)
    given_mw = np.vstack([on * min_mw, np.zeros_like(arrays.block_mw)])
    room_mw = np.vstack([on * (max_mw - min_mw), arrays.block_mw])
    left_mw = arrays.total_demand_mw - given_mw.sum(axis=0)
    for source in order:
        taken_mw = np.where(left_mw > POWER_TOLERANCE_MW, np.minimum(left_mw, room_mw[source]), 0.0)
        given_mw[source] += taken_mw
        left_mw -= taken_mw
    return Dispatch(
        on=on,
        output_mw=given_mw[: len(on)],
        reserve_mw=np.broadcast_to(0.0, (len(case.reserve_products), *on.shape)),
        unserved_mw=given_mw[len(on) :],
        cost=cost - float((surcharge * on).sum()),
    )


def marginal_prices(case: Case, offers: Offers, cleared: Dispatch | Schedule) -> Prices:
    """A price may lie between the dearest source that can fall and the cheapest that can rise. Take that nearest 0."""
    arrays = case.arrays
    cost_per_mwh = np.append(offers.price_per_mwh, arrays.block_value_per_mwh)[:, None]
    above_mw = np.vstack([cleared.output_mw - cleared.on * arrays.min_mw, cleared.unserved_mw])
    below_mw = np.vstack([cleared.on * arrays.max_mw - cleared.output_mw, arrays.block_mw - cleared.unserved_mw])
    lowest = np.where(above_mw > POWER_TOLERANCE_MW, cost_per_mwh, -np.inf).max(axis=0)
    highest = np.where(below_mw > POWER_TOLERANCE_MW, cost_per_mwh, np.inf).min(axis=0)
    return Prices(
        energy_per_mwh=np.clip(0.0, lowest, highest),
        reserve_per_mwh=np.zeros_like(arrays.requirement_mw),
        ticket=np.zeros(len(case.units)),
    )
