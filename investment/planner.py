"""The central planner: the mix of least total cost, which is also that of the greatest net benefit."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ..market.clusters.merit import check_model_size
from ..market.errors import InfeasibleError, InputError
from ..market.offers import Offers
from ..market.schedule import Prices
from ..market.stack import Floats
from .clusters.scope import clustering_obstacle
from .fleet import fleet
from .operation import FEWER_HOURS, Operator
from .ranking import Ranking
from .study import Mix, Study
from .trials import Trials


@dataclass(frozen=True)
class Plan:
    mix: Mix
    total_cost: float
    model: str  # "clustered" or "units"
    gap: float = 0.0  # proven, of the total cost


@dataclass(frozen=True, eq=False, kw_only=True)
class ContinuousPlan:
    """Arrays are by technology, and then by period. Money is for a year."""

    units: Floats
    total_cost: float
    prices: Prices  # the LP's canonical duals
    on: Floats
    output_mw: Floats
    unserved_mw: Floats  # by period
    operating_cost: Floats
    margin: Floats


def plan(trials: Trials, ranking: Ranking, model: str | None = None) -> Plan:
    """Choose whole units. Clusters and single units have the same optimum, unless ramps bind and only units will do."""
    operator, obstacle = trials.operator, clustering_obstacle(trials.study.case)
    if model == "clustered" and obstacle:
        raise InputError(f"The clustered model cannot take this study: {obstacle}. Use --model units.")
    if model == "units" or obstacle:
        return _plan_units(operator)
    return _plan_by_ranking(trials, ranking)


def plan_continuous(operator: Operator) -> ContinuousPlan:
    """Any fraction of a unit can be built, and be on. At these prices each technology earns exactly its annuity."""
    from ..market.lp.duals import canonical_duals
    from ..market.lp.solver import LpSolver

    study, program, technologies = operator.study, operator.program, len(operator.study.technologies)
    problem = program.with_count_columns(program.lean_problem(), np.array(study.fewest), np.array(study.most))
    lp = LpSolver(problem, np.append(program.true_cost, study.annuity / study.weight))
    if (optimum := lp.solve()) is None:
        raise _no_mix(study)
    prices = program.prices(canonical_duals(lp, program.priced_rows, optimum))
    values = optimum.values[:-technologies]

    def by_technology(cost: Floats) -> Floats:
        return np.bincount(program.unit_of_column + 1, study.weight * cost * values)[1:].astype(float)

    return ContinuousPlan(
        units=optimum.values[-technologies:] + 0.0,
        total_cost=study.weight * optimum.objective,
        prices=prices,
        on=values[program.on],
        output_mw=values[program.output],
        unserved_mw=values[program.unserved].sum(axis=0),
        operating_cost=by_technology(program.true_cost),
        margin=-by_technology(program.net_cost(Offers.truthful(study.case), prices)),
    )


def _plan_by_ranking(trials: Trials, ranking: Ranking) -> Plan:
    """Solve mixes in the order of their bounds, until no other one can be cheaper by more than the MILPs' gap."""
    costs: dict[Mix, float] = {}
    allowed_gap = trials.operator.options.gap if trials.operator.choice.needs_solver else 0.0

    def ceiling() -> float:
        least = min(costs.values(), default=math.inf)
        return least - max(allowed_gap, trials.gap) * abs(least) if costs else least

    for batch in ranking.batches(ceiling):
        costs.update(trials.costs(batch))
    if not costs:
        raise _no_mix(trials.study)
    best = min(costs, key=lambda mix: (costs[mix], mix))
    return Plan(best, costs[best], "clustered", max(allowed_gap, trials.gap))


def _plan_units(operator: Operator) -> Plan:
    """Each candidate is a cluster of one unit or none, and is built only if the one before it is."""
    from ..market.lp.highs import solve_milp
    from .clusters.program import ClusterProgram

    study, candidates = operator.study, sum(operator.study.most)
    if not candidates:
        raise InputError("There are no candidate units: every max_units is 0.")
    check_model_size(candidates, study.case.periods, f"Lower max_units. {FEWER_HOURS}")
    program = ClusterProgram(fleet(study.case, study.most))
    technology = np.repeat(np.arange(len(study.most)), study.most)
    given = np.concatenate([np.arange(most) < fewest for fewest, most in zip(study.fewest, study.most, strict=True)])
    problem = program.with_count_columns(program.tight_problem, 1.0 * given, np.ones(candidates))
    built = sparse.eye_array(len(problem.lower), format="csr")[-candidates:]
    earlier = np.flatnonzero(technology[:-1] == technology[1:])
    problem = problem.with_rows(built[earlier] - built[earlier + 1], np.zeros(len(earlier)), np.ones(len(earlier)))
    cost = np.append(program.true_cost, study.annuity[technology] / study.weight)
    found = solve_milp(problem, cost, gap=operator.options.gap, time_limit_s=operator.options.time_limit_s)
    if found is None:
        raise _no_mix(study)
    counts = np.bincount(technology, found.values[-candidates:].round(), len(study.most))
    return Plan(tuple(map(int, counts)), study.weight * found.objective, "units", found.gap)


def _no_mix(study: Study) -> InfeasibleError:
    reason = study.obstacle(study.fewest, study.most) or "none meets demand and reserve within the units' limits"
    return InfeasibleError(f"No mix up to {study.label(study.most)} can follow the load: {reason}.")
