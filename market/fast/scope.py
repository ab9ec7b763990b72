"""Which cases the fast engine can clear exactly, and which units it has to search over."""

import numpy as np

from ..case import Case
from ..stack import Flags, Floats
from ..tolerances import POWER_TOLERANCE_MW

# Periods × on/off subsets. Time and memory (up to 40 bytes each) grow with it. This is 19 units over 24 hours.
MAX_STATES = 24 * 2**19

TAKES = frozenset({"minimum_times", "steps", "reserve"})


def too_large(case: Case) -> str | None:
    switching = int(switching_units(case).sum())
    limit = (MAX_STATES // case.periods).bit_length() - 1
    if switching > limit:
        return f"{switching} units can switch on or off, and the fast engine takes {limit} over {case.periods} periods"
    return None


def reserve_room_mw(case: Case) -> Floats:
    """Return the most reserve that each unit can hold in each period."""
    arrays = case.arrays
    return np.clip(arrays.max_mw - arrays.min_mw, 0, arrays.reserve_max_mw[0, :, None])


def needed_on(case: Case) -> Flags:
    """Return where a unit has to be on: by its own terms, or because the others cannot do without it."""
    arrays = case.arrays
    capacity_mw, room_mw = arrays.capacity_mw, np.where(arrays.forced_off, 0, reserve_room_mw(case))
    spare_capacity_mw = capacity_mw.sum(axis=0) - arrays.firm_demand_mw - arrays.requirement_mw[0]
    spare_room_mw = room_mw.sum(axis=0) - arrays.requirement_mw[0]
    needed = (capacity_mw > spare_capacity_mw + POWER_TOLERANCE_MW) | (room_mw > spare_room_mw + POWER_TOLERANCE_MW)
    return np.asarray(arrays.forced_on | needed)


def switching_units(case: Case) -> Flags:
    """Return the units that are neither on throughout nor off throughout, whatever the offers."""
    return np.asarray(~needed_on(case).all(axis=1) & ~case.arrays.forced_off.all(axis=1))
