"""Screening curves: the cheapest capacities when a MW costs its annuity, and the same for each hour that it runs."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ..market.stack import Floats, Ints
from .study import Study


@dataclass(frozen=True, eq=False, kw_only=True)
class Screening:
    """The options are the study's technologies and then shedding load. One that cannot be chosen costs infinitely."""

    annuity_per_mw: Floats  # by option
    cost_per_mwh: Floats  # by option: at full output, with the no-load cost
    net_load_mw: Floats  # by layer: its top, highest first
    hours: Floats  # by layer: how long it runs in a year
    option: Ints  # by layer: the cheapest

    @property
    def thickness_mw(self) -> Floats:
        return -np.diff(self.net_load_mw, append=0.0)

    @property
    def capacity_mw(self) -> Floats:
        """By technology."""
        return self._by_option(self.thickness_mw)[:-1]

    @property
    def energy_mwh(self) -> Floats:
        """By technology."""
        return self._by_option(self.thickness_mw * self.hours)[:-1]

    @property
    def peak_shed_mw(self) -> float:
        return float(self._by_option(self.thickness_mw)[-1])

    @property
    def total_cost(self) -> float:
        return float(
            self.thickness_mw @ (self.annuity_per_mw[self.option] + self.cost_per_mwh[self.option] * self.hours)
        )

    @property
    def swaps(self) -> list[tuple[int, int, float]]:
        """Each option in use, from base load upwards, with the next one and the hours a year at which they tie."""
        used = list(dict.fromkeys(self.option[::-1].tolist()))
        fixed, running = self.annuity_per_mw, self.cost_per_mwh
        return [(i, k, float((fixed[i] - fixed[k]) / (running[k] - running[i]))) for i, k in pairwise(used)]

    def _by_option(self, amounts: Floats) -> Floats:
        return np.bincount(self.option, amounts, len(self.cost_per_mwh)).astype(float)


def screen(study: Study) -> Screening:
    """Starts, minimum outputs, outages and limits on units are left out, and bids count as load."""
    case, arrays, thermal = study.case, study.case.arrays, study.thermal
    annuity_per_mw, cost_per_mwh = np.zeros(len(case.units) + 1), np.full(len(case.units) + 1, np.inf)
    full_energy_cost = (arrays.step_cost_per_mwh * arrays.step_width_mw).sum(axis=1)
    at_full = full_energy_cost + arrays.no_load_cost_per_period / case.period_h
    annuity_per_mw[thermal] = study.annuity[thermal] / study.size_mw[thermal]
    cost_per_mwh[thermal] = at_full[thermal] / study.size_mw[thermal]
    cost_per_mwh[-1] = case.value_of_lost_load or np.inf
    hours = study.weight * case.period_h * np.arange(1.0, case.periods + 1)
    order = np.argsort(cost_per_mwh, kind="stable")  # so that a tie goes to the lower running cost
    return Screening(
        annuity_per_mw=annuity_per_mw,
        cost_per_mwh=cost_per_mwh,
        net_load_mw=-np.sort(-np.maximum(arrays.total_demand_mw - study.renewable_mw, 0.0)),
        hours=hours,
        option=order[np.argmin(annuity_per_mw[order, None] + cost_per_mwh[order, None] * hours, axis=0)],
    )
