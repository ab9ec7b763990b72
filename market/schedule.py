"""What a clearing decides, and the prices that a rule puts on it."""

from dataclasses import dataclass

import numpy as np

from .case import Case
from .stack import Flags, Floats, Stackable


@dataclass(frozen=True, eq=False, kw_only=True)
class Schedule(Stackable):
    """Who runs and how hard. Treat the arrays as read-only: engines share them."""

    on: Flags  # units × periods
    output_mw: Floats  # units × periods
    reserve_mw: Floats  # products × units × periods
    charge_mw: Floats  # units × periods; zero without a reservoir
    stored_mwh: Floats  # units × periods, at the end of each; zero without a reservoir
    unserved_mw: Floats  # demand blocks × periods
    gap: Floats  # proven relative distance from the least offered cost with the tie nudge; 0 is exact
    solved_by_milp: Flags


@dataclass(frozen=True, eq=False, kw_only=True)
class Prices(Stackable):
    """Prices are per MWh (reserve: per MW and hour), whatever the length of a period."""

    energy_per_mwh: Floats  # periods
    reserve_per_mwh: Floats  # products × periods
    ticket: Floats  # units: what the pricing rule itself pays or charges on the side, over the horizon

    def at_units(self, case: Case) -> Floats:
        """Return the energy price that each unit gets, by unit and period. With one node, all get the same."""
        *points, periods = self.energy_per_mwh.shape
        return np.broadcast_to(self.energy_per_mwh[..., None, :], (*points, len(case.units), periods))

    def consumer_bill(self, case: Case, served_mw: Floats) -> tuple[float, float]:
        """Return what consumers pay for this much energy by period, and for reserve. Not for a stack."""
        for_reserve = case.period_h * (self.reserve_per_mwh * case.arrays.requirement_mw).sum()
        return float(case.period_h * self.energy_per_mwh @ served_mw), float(for_reserve)
