"""From a linear Pyomo model to matrices.

Pyomo's own standard-form compiler drops columns that no row uses, and its options differ between Pyomo versions.
"""

import math
from collections.abc import Collection
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.repn import generate_standard_repn
from scipy import sparse

from ..errors import InputError
from ..lp.problem import Problem
from ..stack import Floats, Ints

ABSENT = -1  # in place of a column, a unit or a period
COMPILABLE = (pyo.Var, pyo.Constraint, pyo.Objective, pyo.Expression, pyo.Param, pyo.Set, pyo.RangeSet, pyo.SetOf)


def variables_of(model: pyo.ConcreteModel) -> list[Any]:
    """Return the model's variables in the order of the columns."""
    return list(model.component_data_objects(pyo.Var))


class CompiledModel:
    """Columns and rows are numbered family by family, in the order in which the model got them.

    `of_units` names the families whose first index is a unit. All others belong to the market.
    """

    def __init__(self, model: pyo.ConcreteModel, of_units: Collection[str]) -> None:
        for part in model.component_objects(active=True):
            if part.ctype not in (*COMPILABLE, pyo.Block, pyo.Suffix):
                raise InputError(f"The model must be linear, and {part.name} is a {part.ctype.__name__}.")
        variables = variables_of(model)
        self._column = {id(variable): column for column, variable in enumerate(variables)}
        self._model = model
        keys = [(ABSENT,)] * len(variables)
        for family in model.component_objects(pyo.Var):
            for key, variable in family.items() if family.name in of_units else ():
                keys[self._column[id(variable)]] = key
        self.unit_of_column = np.array([key[0] for key in keys])
        self.period_of_column = np.array([key[-1] for key in keys])  # of a unit's columns
        rows: list[Any] = []
        unit_of_row: list[int] = []
        self.families: dict[str, slice] = {}
        for family in model.component_objects(pyo.Constraint, active=True):
            active = {key: row for key, row in family.items() if row.active}
            self.families[family.name] = slice(len(rows), len(rows) + len(active))
            rows += active.values()
            unit_of_row += [key[0] for key in active] if family.name in of_units else [ABSENT] * len(active)
        self.unit_of_row = np.array(unit_of_row)

        matrix, row_lower, row_upper = self._compile(rows)
        bounds = np.array([(v.value, v.value) if v.fixed else v.bounds for v in variables], float)  # None becomes NaN
        self.problem = Problem(
            matrix=matrix,
            row_lower=row_lower,
            row_upper=row_upper,
            lower=np.where(np.isnan(bounds[:, 0]), -math.inf, bounds[:, 0]),
            upper=np.where(np.isnan(bounds[:, 1]), math.inf, bounds[:, 1]),
            integer=np.array([variable.domain is not pyo.Reals and variable.is_integer() for variable in variables]),
        )

    def columns(self, family: str, *shape: int) -> Ints:
        columns = np.full(shape, ABSENT)
        for key, variable in self._model.component(family).items():
            columns[key] = self._column[id(variable)]
        return columns

    def keyed_columns(self, family: str, indices: int) -> Ints:
        """Return a row for each variable of a sparse family: its indices, and then its column."""
        found = [(*key, self._column[id(variable)]) for key, variable in self._model.component(family).items()]
        return np.array(found, np.int64).reshape(-1, indices + 1)

    def rows(self, family: str) -> Ints:
        return np.arange(self.families[family].start, self.families[family].stop)

    def coefficients(self, expression: Any, name: str = "cost") -> Floats:
        """Leave out the constant, which changes no decision."""
        columns, terms = self._linear(expression, name)
        vector = np.zeros(len(self._column))
        vector[columns] = terms.linear_coefs
        return vector

    def _linear(self, expression: Any, owner: object) -> tuple[list[int], Any]:
        try:
            terms = generate_standard_repn(expression, quadratic=False)
            columns = [self._column[id(variable)] for variable in terms.linear_vars]
        except (KeyError, ValueError) as error:
            raise InputError(f"{owner} uses a variable outside the model, or a parameter without a value.") from error
        if terms.nonlinear_expr is not None:
            raise InputError(f"The model must be linear, and {owner} is not linear.")
        return columns, terms

    def _compile(self, rows: list[Any]) -> tuple[sparse.csr_array, Floats, Floats]:
        coefficients: list[float] = []
        columns: list[int] = []
        starts, lower, upper = [0], [], []
        for row in rows:
            least, body, most = row.to_bounded_expression()
            own_columns, terms = self._linear(body, row)
            coefficients += terms.linear_coefs
            columns += own_columns
            starts.append(len(columns))
            lower.append(-math.inf if least is None else pyo.value(least) - terms.constant)
            upper.append(math.inf if most is None else pyo.value(most) - terms.constant)
        matrix = sparse.csr_array((np.array(coefficients, float), columns, starts), (len(rows), len(self._column)))
        if not np.isfinite(matrix.data).all() or np.isnan([lower, upper]).any():
            raise InputError("A row of the model has a number that is not finite.")
        matrix.eliminate_zeros()
        matrix.sort_indices()
        return matrix, np.array(lower, float), np.array(upper, float)
