"""The fast engine as the market sees it."""

import threading
from collections.abc import Callable

import numpy as np

from ..case import Case
from ..engine import Engine
from ..offers import OfferLine, Offers
from ..schedule import Prices, Schedule
from ..stack import Flags, Floats
from ..tolerances import PRICE_DECIMALS
from . import fleet
from .commitment import Workspace, commit_along, empty_workspace
from .dispatch import dispatch, marginal_prices


def work_limit(sweep_work: int, periods: int, patient: bool) -> int:
    """Return the work, in about nanoseconds, after which a clearing goes to the MILP.

    It is counted, not timed, so that every machine hands over the same clearings. The MILP's time grows
    much faster than the horizon, so a long one is worth more patience.
    """
    days = min(max(periods / 24, 1), 7)
    return int((200_000_000 + 500 * sweep_work) * days**2 * (50 if patient else 1))


class FastEngine:
    """Exact, and safe to share between threads. A clearing that is infeasible or too much work goes to the MILP."""

    def __init__(self, case: Case, milp: Callable[[], Engine], *, patient: bool = False) -> None:
        self.case = case
        self._milp = milp
        self._merit = fleet.merit_order(case)
        self._bits = fleet.switching(case, self._merit)
        self._candidates = fleet.candidates(case, self._merit, self._bits)
        # The work of one pass over all periods and subsets.
        self._sweep_work = 2000 + (case.periods << len(self._bits.unit)) * (len(self._bits.unit) + 4) // 8
        self._work_limit = work_limit(self._sweep_work, case.periods, patient)
        self._of_thread = threading.local()

    def clear(self, offers: Offers) -> Schedule:
        rising = np.zeros((1, *self.case.arrays.step_from_mw.shape), bool)
        return self._clear(offers.stacked(), np.zeros(1), rising, np.ones(self.case.periods, bool))[0]

    def clear_along(self, line: OfferLine) -> Schedule:
        return self._clear(line.offers, line.markups_per_mwh, line.rising, line.periods)

    def _clear(self, offers: Offers, markups_per_mwh: Floats, rising: Flags, moving: Flags) -> Schedule:
        points, units, periods = shape = (len(offers), len(self.case.units), self.case.periods)
        nudged_per_mwh = np.ascontiguousarray(offers.nudged(self.case).step_price_per_mwh)
        on, gap, (known, by_milp) = np.empty(shape, bool), np.zeros(points), np.zeros((2, points), bool)
        problem = (self._merit, self._bits, self._candidates, self._workspace())
        line = (nudged_per_mwh, np.array(offers.fixed_cost_factor[0], float), markups_per_mwh, rising, moving)
        arguments = (*problem, *line, self._sweep_work, self._work_limit, known, on)
        while (hard := commit_along(*arguments)) >= 0:
            solved = self._milp().clear(offers[hard])
            on[hard], known[hard], by_milp[hard] = solved.on, True, True
            gap[:] = max(gap[0], float(solved.gap))  # its neighbours may rest on it

        output_mw, reserve_mw = np.empty(shape), np.empty((points, 1, units, periods))
        unserved_mw = np.empty((points, len(self.case.demand_blocks), periods))
        dispatch(self._merit, nudged_per_mwh, on, output_mw, reserve_mw, unserved_mw)
        nothing = np.broadcast_to(0.0, shape)
        return Schedule(
            on=on,
            output_mw=output_mw,
            reserve_mw=reserve_mw,
            charge_mw=nothing,
            stored_mwh=nothing,
            unserved_mw=unserved_mw,
            gap=gap,
            solved_by_milp=by_milp,
        )

    def marginal_prices(self, offers: Offers, schedules: Schedule) -> Prices:
        points, units, periods = schedules.on.shape
        energy_per_mwh, reserve_per_mwh = np.empty((points, periods)), np.empty((points, 1, periods))
        offer_per_mwh, on = np.ascontiguousarray(offers.step_price_per_mwh, float), np.ascontiguousarray(schedules.on)
        marginal_prices(self._merit, offer_per_mwh, on, energy_per_mwh, reserve_per_mwh)
        return Prices(
            energy_per_mwh=energy_per_mwh.round(PRICE_DECIMALS),
            reserve_per_mwh=reserve_per_mwh.round(PRICE_DECIMALS),
            ticket=np.zeros((points, units)),
        )

    def _workspace(self) -> Workspace:
        if not hasattr(self._of_thread, "workspace"):
            self._of_thread.workspace = empty_workspace(self.case.periods, len(self._bits.unit))
        workspace: Workspace = self._of_thread.workspace
        return workspace
