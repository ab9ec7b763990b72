"""One unit's part of the Pyomo model: its variables and limits, as lists by period."""

import math
from collections.abc import Callable, Iterator
from typing import Any

import pyomo.environ as pyo

from ..case import Case

Term = Any  # a Pyomo variable, a linear expression of them, or a number
Rows = Iterator[Any]  # Pyomo equations and inequalities


class UnitModel:
    """Adds a unit's variables to the model. Numbers are plain floats, with which Pyomo is far faster than NumPy's."""

    def __init__(self, model: pyo.ConcreteModel, case: Case, index: int) -> None:
        arrays = case.arrays
        self.model, self.case, self.index = model, case, index
        self.data = case.units[index]
        self.periods = range(case.periods)
        self.min_mw: list[float] = arrays.min_mw[index].tolist()
        self.max_mw: list[float] = arrays.max_mw[index].tolist()
        self.initially_on = int(arrays.initially_on[index])
        self.min_up_periods = int(arrays.min_up_periods[index])
        self.min_down_periods = int(arrays.min_down_periods[index])
        self._add_commitment()
        self._add_output()
        self._add_reserve()
        self._add_ramp_limits()

    def variable(self, family: str, *key: int, lower: float = 0.0, upper: float = math.inf) -> Term:
        variable = self.model.component(family)[(self.index, *key)]
        variable.lower, variable.upper = lower, upper
        return variable

    def series(self, family: str, *key: int, upper: float) -> list[Term]:
        return [self.variable(family, *key, t, upper=upper) for t in self.periods]

    def on_before(self, t: int) -> Term:
        return self.on[t - 1] if t else self.initially_on

    def output_before(self, t: int) -> Term | None:
        """Return the output of the period before `t`, or None where it is not known."""
        if t:
            return self.output[t - 1]
        if not self.initially_on or (self.data.initial_state_h or 0) < 0:
            return 0.0
        return self.data.initial_output_mw

    def _add_commitment(self) -> None:
        arrays = self.case.arrays
        lower, upper = arrays.forced_on[self.index].tolist(), (~arrays.forced_off[self.index]).tolist()
        self.on = [self.variable("on", t, lower=float(lower[t]), upper=float(upper[t])) for t in self.periods]
        self.start = self.series("start", upper=float(not self.data.is_convex))
        self.stop = self.series("stop", upper=float(not self.data.is_convex))

    def _add_output(self) -> None:
        self.output = [self.variable("output", t, upper=self.max_mw[t]) for t in self.periods]
        count = len(self.data.steps) + 1 if self.data.steps else 0  # a single step is the output itself
        self.step_from_mw: list[float] = self.case.arrays.step_from_mw[self.index, :count].tolist()
        self.step_width_mw: list[float] = self.case.arrays.step_width_mw[self.index, :count].tolist()
        self.steps = [self.series("step", k, upper=width_mw) for k, width_mw in enumerate(self.step_width_mw)]

    def _add_reserve(self) -> None:
        self.reserve_max_mw: list[float] = self.case.arrays.reserve_max_mw[:, self.index].tolist()
        self.reserve = {
            product: self.series("reserve", product, upper=limit_mw)
            for product, limit_mw in enumerate(self.reserve_max_mw)
            if limit_mw > 0
        }
        products = self.case.reserve_products
        up = [held for product, held in self.reserve.items() if products[product].direction == "up"]
        down = [held for product, held in self.reserve.items() if products[product].direction == "down"]
        self.holds_up, self.holds_down = bool(up), bool(down)
        self.reserve_up = [sum(held[t] for held in up) for t in self.periods]
        self.reserve_down = [sum(held[t] for held in down) for t in self.periods]

    def _add_ramp_limits(self) -> None:
        """A limit that the unit does not have becomes its size, which never binds."""
        arrays, index = self.case.arrays, self.index
        size_mw = max(self.data.max_mw, self.data.initial_output_mw or 0.0)

        def finite(limit_mw: float) -> float:
            return float(limit_mw if limit_mw < math.inf else size_mw)

        self.ramp_up_mw, self.ramp_down_mw = finite(arrays.ramp_up_mw[index]), finite(arrays.ramp_down_mw[index])
        self.start_ramp_mw = [finite(limit_mw) for limit_mw in arrays.start_ramp_mw[index].tolist()]
        self.stop_ramp_mw = [finite(limit_mw) for limit_mw in arrays.stop_ramp_mw[index].tolist()]

    def stop_ramp_before_mw(self, t: int) -> float:
        """Return the most that the unit can have produced just before a stop in `t`."""
        return self.stop_ramp_mw[max(t - 1, 0)]


Family = Callable[[UnitModel], Rows]  # yields one unit's rows; the function's name is the family's
