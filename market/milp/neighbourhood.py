"""The commitments near a relaxed solution, as a problem small enough to search quickly."""

from dataclasses import replace

import numpy as np

from ..lp.reduction import Reduction
from ..model.program import Program
from ..stack import Flags, Floats

INTEGRAL_TOLERANCE = 1e-10
LARGE_SHARE = 1 / 3  # of the largest unit in doubt
STANDBY_UNITS = 6


class Neighbourhood:
    """The periods of each unit in which `on` may change, given what the relaxation's `values` make of it."""

    def __init__(self, program: Program, values: Floats, on: Flags) -> None:
        self._program, self.on = program, on
        self._relaxed_on = values[program.on]
        self.in_doubt: Flags = np.abs(self._relaxed_on - on) > INTEGRAL_TOLERANCE

    @property
    def large(self) -> Flags:
        """By unit: those whose commitment is worth deciding before the others'."""
        size_mw = self._program.case.arrays.max_mw.max(axis=1)
        return np.asarray(size_mw >= LARGE_SHARE * size_mw[self.in_doubt.any(axis=1)].max())

    @property
    def close(self) -> Flags:
        """The periods in doubt, and those next to one or to a switch, so that starts and stops can move."""
        in_doubt, on = self.in_doubt, self.on
        near = in_doubt[:, 1:] | in_doubt[:, :-1] | (on[:, 1:] != on[:, :-1])
        return np.asarray(in_doubt | np.pad(near, ((0, 0), (1, 0))) | np.pad(near, ((0, 0), (0, 1))))

    @property
    def standing_by(self) -> Flags:
        """In periods of doubt, the idle units whose shortest run costs least per MW."""
        program = self._program
        cost_per_mw = [
            (one.start_cost + one.min_up_h * (one.no_load_cost + one.min_mw * one.cost_per_mwh)) / (one.max_mw or 1)
            for one in program.case.units
        ]
        order = np.argsort(cost_per_mw, kind="stable")
        idle = (~self.on & (program.upper[program.on] > 0))[order]
        chosen = np.empty_like(self.on)
        chosen[order] = idle & (idle.cumsum(axis=0) <= STANDBY_UNITS)
        return np.asarray(chosen & self.in_doubt.any(axis=0))

    @property
    def standing_in(self) -> Flags:
        """Where a large unit is in doubt, all units that the relaxation runs for a part of the horizon."""
        share = self._relaxed_on
        partly = (share.max(axis=1) > INTEGRAL_TOLERANCE) & (share.min(axis=1) < 1 - INTEGRAL_TOLERANCE)
        return np.outer(partly, self.in_doubt[self.large].any(axis=0))

    def restricted(self, free: Flags, whole_units: Flags) -> Reduction:
        """Return the problem in which only `free` periods change, and only `whole_units` must be fully on or off."""
        program, problem = self._program, self._program.tight_problem
        unsettled = free | np.pad(free[:, :-1], ((0, 0), (1, 0)))
        fixed = ~np.array([free, unsettled, unsettled])
        columns, decided = program.switching(self.on)
        problem = problem.with_bounds(columns[fixed], decided[fixed], decided[fixed])
        return Reduction(replace(problem, integer=problem.integer & whole_units[program.unit_of_column]), 0)
