"""A user's additions to the Pyomo model.

They may add and tighten, but not loosen: the tight rows, the settlement and the checks rest on the model's own limits.
"""

import math
import traceback
from typing import Any

import pyomo.environ as pyo

from ..case import Case
from ..engine import Extension
from ..errors import BidgameError, InputError
from .compiler import variables_of


def apply_extension(model: pyo.ConcreteModel, case: Case, extend: Extension) -> None:
    """Call the user's function, and refuse what the market cannot clear and price."""
    bounds = [(variable, _bounds(variable), variable.domain) for variable in variables_of(model)]
    rows = [(row, row.expr) for row in model.component_data_objects(pyo.Constraint)]
    sizes = [(family, len(family)) for family in model.component_objects((pyo.Var, pyo.Constraint))]
    own_cost = model.cost
    _call(extend, model, case)

    for variable in variables_of(model):
        if variable.fixed:  # as bounds, so that its column keeps its place in every row and in the cost
            if variable.value is None:
                raise InputError(f"The extension fixes {variable.name} without a value.")
            variable.bounds = variable.value, variable.value
            variable.unfix()
    for family, size in sizes:
        if family.model() is not model or len(family) != size:
            raise InputError(
                f"The extension removes the model's own {family.local_name!r}, or uses an index that it does not have. "
                'Take a unit\'s variables from model.units, as in model.units["A"].output[0].'
            )
    changed = [row.name for row, expr in rows if not row.active or row.expr is not expr]
    for variable, (lower, upper), domain in bounds:
        new_lower, new_upper = _bounds(variable)
        if new_lower < lower or new_upper > upper or variable.domain is not domain:
            changed.append(variable.name)
    if changed:
        raise InputError(
            f"The extension loosens or replaces {changed[0]}. It can only add to the model and tighten bounds; "
            "to lift a limit, change the case."
        )
    own = {id(variable) for variable, _, _ in bounds}
    for variable in variables_of(model):
        if id(variable) not in own and not variable.is_continuous():
            raise InputError(
                f"The extension's variable {variable.name} is not continuous. Prices come from an LP in which only "
                "the commitment is fixed, so write whole-number rules with the units' on, start and stop."
            )
    objectives = list(model.component_data_objects(pyo.Objective, active=True))
    if len(objectives) != 1 or objectives[0] is not own_cost or own_cost.sense != pyo.minimize:
        raise InputError("The extension must keep model.cost as the one objective. Add to it: model.cost.expr += ...")


def _bounds(variable: Any) -> tuple[float, float]:
    lower, upper = variable.bounds
    return -math.inf if lower is None else lower, math.inf if upper is None else upper


def _call(extend: Extension, model: pyo.ConcreteModel, case: Case) -> None:
    try:
        extend(model, case)
    except (BidgameError, MemoryError):
        raise
    except Exception as error:
        frames = traceback.extract_tb(error.__traceback__)[1:]
        place = f" at line {frames[0].lineno}" if frames else ""
        name = getattr(extend, "__name__", type(extend).__name__)
        raise InputError(f"The extension {name} failed{place} with {type(error).__name__}: {error}") from error
