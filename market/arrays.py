"""A case as arrays in periods, derived once for every engine and rule."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

from .stack import Floats, freeze
from .tolerances import TIE_NUDGE_PER_MWH

if TYPE_CHECKING:
    from .case import Case
    from .parts import Unit


def whole_periods(hours: float, period_h: float) -> int:
    """Round a time up to whole periods."""
    return math.ceil(hours / period_h - 1e-9)


class CaseArrays:
    """Axes are named in the comments: U units, T periods, K steps, P reserve products, L demand blocks."""

    def __init__(self, case: Case) -> None:
        units = case.units
        self.name = np.array([unit.name for unit in units], object)  # U
        self.owner = np.array([unit.firm or unit.name for unit in units], object)  # U
        self.cost_per_mwh = np.array([unit.cost_per_mwh for unit in units], float)  # U
        self.nudge_per_mwh = TIE_NUDGE_PER_MWH * np.arange(1, len(units) + 1) / len(units)  # U
        self.no_load_cost_per_period = case.period_h * np.array([unit.no_load_cost for unit in units], float)  # U
        self.start_cost = np.array([unit.start_cost for unit in units], float)  # U
        self.stop_cost = np.array([unit.stop_cost for unit in units], float)  # U
        self._add_output_range(case)
        self._add_steps(case)
        self._add_commitment(case)
        self._add_ramps(case)
        self._add_reserves(case)
        self._add_reservoirs(case)
        self._add_demand(case)
        freeze(self)  # games share a case, and users' rules can reach it

    def _add_output_range(self, case: Case) -> None:
        self.min_mw = np.zeros((len(case.units), case.periods))  # U, T: when on
        self.max_mw = np.zeros_like(self.min_mw)  # U, T
        for index, unit in enumerate(case.units):
            self.min_mw[index] = np.maximum(unit.min_mw, unit.floor_mw or 0.0)
            self.max_mw[index] = np.minimum(unit.max_mw, unit.available_mw or math.inf)

    def _add_steps(self, case: Case) -> None:
        """Units with fewer steps than the most are padded with steps of no width, at their top cost."""
        shape = (len(case.units), 1 + max(len(unit.steps) for unit in case.units))
        self.step_from_mw = np.zeros(shape)  # U, K
        self.step_width_mw = np.zeros(shape)  # U, K
        self.step_cost_per_mwh = np.zeros(shape)  # U, K
        for index, unit in enumerate(case.units):
            padding = shape[1] - 1 - len(unit.steps)
            edges_mw = [0.0, *(step.from_mw for step in unit.steps), *[unit.max_mw] * (padding + 1)]
            costs = [unit.cost_per_mwh, *(step.cost_per_mwh for step in unit.steps), *[unit.top_cost_per_mwh] * padding]
            self.step_from_mw[index] = edges_mw[:-1]
            self.step_width_mw[index] = np.diff(edges_mw)
            self.step_cost_per_mwh[index] = costs
        self.premium_per_mwh = self.step_cost_per_mwh - self.cost_per_mwh[:, None]  # U, K: above the first step
        cap_per_mwh = math.inf if case.price_cap is None else case.price_cap
        self.highest_offer_per_mwh = np.maximum(self.step_cost_per_mwh, cap_per_mwh)  # U, K

    def _add_commitment(self, case: Case) -> None:
        units, period_h = case.units, case.period_h
        self.is_convex = np.array([unit.is_convex for unit in units])  # U
        self.initially_on = np.array([(unit.initial_state_h or 0) > 0 for unit in units]) | self.is_convex  # U
        self.hours_in_initial_state = np.array([abs(unit.initial_state_h or math.inf) for unit in units])  # U
        self.min_up_periods = np.array([max(1, whole_periods(unit.min_up_h, period_h)) for unit in units])  # U
        self.min_down_periods = np.array([max(1, whole_periods(unit.min_down_h, period_h)) for unit in units])  # U
        minimum_h = np.where(self.initially_on, [unit.min_up_h for unit in units], [unit.min_down_h for unit in units])
        owed_h = np.maximum(minimum_h - self.hours_in_initial_state, 0)
        self.owed_periods = np.array([whole_periods(hours, period_h) for hours in owed_h])  # U

        owing = np.arange(case.periods) < self.owed_periods[:, None]
        unavailable = self.max_mw < self.min_mw
        must_run = np.array([unit.must_run for unit in units])[:, None] & ~unavailable
        self.forced_on = (owing & self.initially_on[:, None]) | must_run | self.is_convex[:, None]  # U, T
        self.forced_off = (owing & ~self.initially_on[:, None]) | unavailable  # U, T
        self.capacity_mw = np.where(self.forced_off, 0.0, self.max_mw)  # U, T: what a unit could give

    def _add_ramps(self, case: Case) -> None:
        """A limit that a unit does not have is infinite."""

        def limits(values: list[float | None]) -> Floats:
            return np.array([math.inf if value is None else value for value in values], float)

        def edge_limit(given: list[float | None], ramp_mw: Floats) -> Floats:
            stated_mw = limits(given)[:, None]
            return np.where(np.isfinite(stated_mw), stated_mw, np.maximum(ramp_mw[:, None], self.min_mw))

        units = case.units
        self.ramp_up_mw = case.period_h * limits([unit.ramp_up_mw_per_h for unit in units])  # U: in one period
        self.ramp_down_mw = case.period_h * limits([unit.ramp_down_mw_per_h for unit in units])  # U
        self.start_ramp_mw = edge_limit([unit.start_ramp_mw for unit in units], self.ramp_up_mw)  # U, T: first on
        self.stop_ramp_mw = edge_limit([unit.stop_ramp_mw for unit in units], self.ramp_down_mw)  # U, T: last on
        self.ramps_can_bind = np.array([unit.is_ramped and self._can_bind(unit, u) for u, unit in enumerate(units)])

    def _can_bind(self, unit: Unit, index: int) -> bool:
        """Whether a unit's ramps and edge floors rule out anything that its range allows, under any commitment.

        If not, they change neither a schedule nor the duals of its dispatch. Reserve lies within the range too.
        """
        low_mw, high_mw = self.min_mw[index], self.max_mw[index]
        rise_mw, fall_mw = list(high_mw[1:] - low_mw[:-1]), list(high_mw[:-1] - low_mw[1:])
        before_mw = 0.0 if (unit.initial_state_h or 0) < 0 else unit.initial_output_mw
        stops_at_once = True
        if self.initially_on[index] and before_mw is not None:
            rise_mw.append(high_mw[0] - before_mw)
            fall_mw.append(before_mw - low_mw[0])
            stops_at_once = unit.stop_floor_mw <= before_mw <= self.stop_ramp_mw[index, 0]
        if max(rise_mw, default=0) > self.ramp_up_mw[index] or max(fall_mw, default=0) > self.ramp_down_mw[index]:
            return True
        if self.initially_on[index] and self.forced_on[index].all():
            return False
        edges_are_free = (np.minimum(self.start_ramp_mw[index], self.stop_ramp_mw[index]) >= high_mw).all()
        return not (stops_at_once and edges_are_free and max(unit.start_floor_mw, unit.stop_floor_mw) <= low_mw.min())

    def _add_reservoirs(self, case: Case) -> None:
        self.inflow_mwh = np.zeros((len(case.units), case.periods))  # U, T
        self.idle_mwh = np.zeros_like(self.inflow_mwh)  # U, T: the volume of a unit that never runs
        for index, unit in enumerate(case.units):
            if reservoir := unit.reservoir:
                self.inflow_mwh[index] = case.period_h * np.array(reservoir.inflow_mw or 0.0)
                volume_mwh = reservoir.initial_mwh
                for period, inflow_mwh in enumerate(self.inflow_mwh[index]):
                    self.idle_mwh[index, period] = volume_mwh = min(reservoir.max_mwh, volume_mwh + inflow_mwh)

    def _add_reserves(self, case: Case) -> None:
        products = case.reserve_products
        position = {name: index for index, name in enumerate(case.unit_names)}
        self.requirement_mw = np.array([product.requirement_mw for product in products], float)  # P, T
        self.is_upward = np.array([product.direction == "up" for product in products])  # P
        self.upward_requirement_mw = self.requirement_mw[self.is_upward].sum(axis=0)  # T
        self.reserve_max_mw = np.zeros((len(products), len(case.units)))  # P, U
        self.reserve_cost_per_mwh = np.zeros_like(self.reserve_max_mw)  # P, U
        for index, product in enumerate(products):
            for offer in product.offers:
                self.reserve_max_mw[index, position[offer.unit]] = offer.max_mw
                self.reserve_cost_per_mwh[index, position[offer.unit]] = offer.cost_per_mwh

    def _add_demand(self, case: Case) -> None:
        blocks = case.demand_blocks
        self.total_demand_mw = np.sum([case.demand_mw, *(bid.size_mw for bid in case.bids)], axis=0, dtype=float)  # T
        self.block_mw = np.array([block.size_mw for block in blocks], float).reshape(len(blocks), case.periods)  # L, T
        self.block_value_per_mwh = np.array([block.value_per_mwh for block in blocks], float)  # L
        self.firm_demand_mw = self.total_demand_mw - self.block_mw.sum(axis=0)  # T: what has to be served
