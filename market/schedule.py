"""What a clearing decides, and the prices that a rule puts on it."""

from dataclasses import dataclass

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
