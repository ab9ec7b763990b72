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

from ..lp.problem import Problem
from ..stack import Floats, Ints

ABSENT = -1  # in place of a column, a unit or a period


def variables_of(model: pyo.ConcreteModel) -> list[Any]:
    """Return the model's variables in the order of the columns."""
    return [variable for family in model.component_objects(pyo.Var) for variable in family.values()]


class CompiledModel:
    """Columns and rows are numbered family by family, in the order in which the model got them."""

    def __init__(self, model: pyo.ConcreteModel, unit_variables: Collection[str], market_rows: Collection[str]) -> None:
        variables = variables_of(model)
        self._column = {id(variable): column for column, variable in enumerate(variables)}
        self._model = model
        keys = [
            key if family.name in unit_variables else (ABSENT,)
            for family in model.component_objects(pyo.Var)
            for key in family
        ]
        self.unit_of_column = np.array([key[0] for key in keys])
        self.period_of_column = np.array([key[-1] for key in keys])  # of a unit's columns
        rows: list[Any] = []
        unit_of_row: list[int] = []
        self.families: dict[str, slice] = {}
        for family in model.component_objects(pyo.Constraint):
            self.families[family.name] = slice(len(rows), len(rows) + len(family))
            rows += family.values()
            unit_of_row += [ABSENT] * len(family) if family.name in market_rows else [key[0] for key in family]
        self.unit_of_row = np.array(unit_of_row)

        matrix, row_lower, row_upper = self._compile(rows)
        bounds = np.array([variable.bounds for variable in variables], float)  # None becomes NaN
        self.problem = Problem(
            matrix=matrix,
            row_lower=row_lower,
            row_upper=row_upper,
            lower=np.where(np.isnan(bounds[:, 0]), -math.inf, bounds[:, 0]),
            upper=np.where(np.isnan(bounds[:, 1]), math.inf, bounds[:, 1]),
            integer=np.array([variable.domain is pyo.Binary for variable in variables]),
        )

    def columns(self, family: str, *shape: int) -> Ints:
        columns = np.full(shape, ABSENT)
        for key, variable in self._model.component(family).items():
            columns[key] = self._column[id(variable)]
        return columns

    def coefficients(self, expression: Any) -> Floats:
        terms = generate_standard_repn(expression.expr, quadratic=False)
        vector = np.zeros(len(self._column))
        vector[[self._column[id(variable)] for variable in terms.linear_vars]] = terms.linear_coefs
        return vector

    def _compile(self, rows: list[Any]) -> tuple[sparse.csr_array, Floats, Floats]:
        coefficients: list[float] = []
        columns: list[int] = []
        starts, lower, upper = [0], [], []
        for row in rows:
            least, body, most = row.to_bounded_expression()
            terms = generate_standard_repn(body, quadratic=False)
            coefficients += terms.linear_coefs
            columns += [self._column[id(variable)] for variable in terms.linear_vars]
            starts.append(len(columns))
            lower.append(-math.inf if least is None else least - terms.constant)
            upper.append(math.inf if most is None else most - terms.constant)
        matrix = sparse.csr_array((np.array(coefficients, float), columns, starts), (len(rows), len(self._column)))
        matrix.eliminate_zeros()
        matrix.sort_indices()
        return matrix, np.array(lower, float), np.array(upper, float)
