"""The schedule of clusters, and how it is split among their units."""

from dataclasses import dataclass

import numpy as np

from ..case import Case
from ..schedule import Schedule
from ..stack import Flags, Floats, Ints


@dataclass(frozen=True, eq=False, kw_only=True)
class Dispatch:
    """A `Schedule` in which each unit of a case stands for a cluster."""

    on: Ints  # clusters × periods: how many units
    output_mw: Floats
    reserve_mw: Floats
    unserved_mw: Floats
    cost: float  # as offered, with the value of unserved demand
    gap: float = 0.0
    solved_by_milp: bool = False


def split(dispatch: Dispatch, counts: Ints, case: Case | None = None) -> Schedule:
    """Return the schedule of the units, cluster by cluster. Those that are on share output and reserve equally.

    `case` has a unit for each cluster, whose minimum times are kept.
    """
    on = np.concatenate([_units_on(dispatch.on[k], count, case, k) for k, count in enumerate(counts)])
    sharing = np.maximum(dispatch.on, 1)

    def shared(amount_mw: Floats) -> Floats:
        if not amount_mw.any():
            return np.broadcast_to(0.0, (*amount_mw.shape[:-2], *on.shape))
        each_mw = np.repeat(amount_mw / sharing, counts, axis=-2)
        each_mw *= on
        return each_mw

    return Schedule(
        on=on,
        output_mw=shared(dispatch.output_mw),
        reserve_mw=shared(dispatch.reserve_mw),
        charge_mw=np.broadcast_to(0.0, on.shape),
        stored_mwh=np.broadcast_to(0.0, on.shape),
        unserved_mw=dispatch.unserved_mw,
        gap=np.array(dispatch.gap),
        solved_by_milp=np.array(dispatch.solved_by_milp),
    )


def _units_on(units_on: Ints, count: int, case: Case | None, k: int) -> Flags:
    """The first unit that may start does so, and the last that may stop. Without minimum times, that is a stack."""
    if case is None or case.arrays.min_up_periods[k] == case.arrays.min_down_periods[k] == 1:
        return np.asarray(np.arange(count)[:, None] < units_on)
    arrays, on = case.arrays, np.empty((count, case.periods), bool)
    state, free_from = np.full(count, arrays.initially_on[k]), np.zeros(count, int)
    for t, wanted in enumerate(units_on):
        if change := wanted - state.sum():
            able = np.flatnonzero((state == (change < 0)) & (free_from <= t))
            switching = able[:change] if change > 0 else able[change:]
            state[switching] = change > 0
            free_from[switching] = t + (arrays.min_up_periods if change > 0 else arrays.min_down_periods)[k]
        on[:, t] = state
    return on
