"""From the solver's values to a schedule, settling what least cost leaves open."""

import numpy as np

from ..lp.problem import Problem
from ..model.compiler import ABSENT
from ..model.program import Program, take
from ..schedule import Schedule
from ..stack import Floats, Ints
from .least_flows import LeastFlows

POWER_DECIMALS = 9  # removes the solver's rounding noise


class ScheduleReader:
    def __init__(self, program: Program, problem: Problem) -> None:
        self._program = program
        self._units = problem.only_rows(np.arange(len(program.priced_rows), len(problem.row_lower)))
        self._flows = LeastFlows(program, problem) if program.case.lines else None

    def __call__(self, values: Floats) -> Schedule:
        program, values = self._program, values.copy()
        self._hold_back_spill(values)
        if self._flows:
            self._flows.settle(values)
        for product in range(len(program.reserve)):
            if not take(program.is_extended_at, program.reserve[product]).any():  # else the split may matter
                self._share_reserve(values, product)
        values = np.clip(values.round(POWER_DECIMALS), program.lower, program.upper) + 0.0
        return Schedule(
            on=program.commitment(values),
            output_mw=values[program.output],
            reserve_mw=take(values, program.reserve),
            charge_mw=take(values, program.charge),
            stored_mwh=take(values, program.stored),
            unserved_mw=values[program.unserved],
            flow_mw=values[program.flow],
            gap=np.array(0.0),
            solved_by_milp=np.array(True),
        )

    def _hold_back_spill(self, values: Floats) -> None:
        """Spill as little and as late as the dispatch allows."""
        program, case = self._program, self._program.case
        for index, unit in enumerate(case.units):
            if (reservoir := unit.reservoir) and reservoir.water_value_per_mwh >= 0:
                if program.is_extended_at[program.unit_of_column == index].any():
                    continue  # its volume or its spill may matter
                added_mw = reservoir.charge_efficiency * values[program.charge[index]]
                traded_mwh = case.period_h * (added_mw - values[program.output[index]] / reservoir.discharge_efficiency)
                inflow_mwh = case.arrays.inflow_mwh[index]
                ceiling_mwh = np.full(case.periods, float(reservoir.max_mwh))
                for t in range(case.periods - 1, 0, -1):  # leave room for the charging to come
                    ceiling_mwh[t - 1] = min(reservoir.max_mwh, ceiling_mwh[t] - traded_mwh[t] - min(inflow_mwh[t], 0))
                stored_mwh = reservoir.initial_mwh
                for t in range(case.periods):
                    stored_mwh = min(ceiling_mwh[t], stored_mwh + traded_mwh[t] + inflow_mwh[t])
                    values[program.stored[index, t]] = stored_mwh

    def _share_reserve(self, values: Floats, product: int) -> None:
        """Share what equal offers hold between them in proportion to what each could hold."""
        holders = self._program.reserve[product, :, 0] != ABSENT
        columns = self._program.reserve[product, holders]
        room_mw = self._room_mw(values, columns.ravel()).reshape(columns.shape)
        offer_per_mwh = self._program.case.arrays.reserve_cost_per_mwh[product, holders]
        for price in np.unique(offer_per_mwh):
            equal = offer_per_mwh == price
            held_mw, could_mw = values[columns[equal]].sum(axis=0), room_mw[equal].sum(axis=0)
            values[columns[equal]] = room_mw[equal] * np.minimum(held_mw / np.where(could_mw > 0, could_mw, 1.0), 1.0)

    def _room_mw(self, values: Floats, columns: Ints) -> Floats:
        """Return how high each of these columns can go while all else stays put. No unit's row has two of them."""
        problem, entries = self._units, self._units.matrix[:, columns].tocoo()
        limit = np.where(entries.data > 0, problem.row_upper[entries.row], problem.row_lower[entries.row])
        reach = values[columns][entries.col] + (limit - (problem.matrix @ values)[entries.row]) / entries.data
        room_mw = problem.upper[columns]
        np.minimum.at(room_mw, entries.col, reach)
        return np.maximum(room_mw, 0.0)
