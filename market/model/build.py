"""The joint energy and reserve unit commitment as a Pyomo model."""

from collections.abc import Iterable, Sequence

import pyomo.environ as pyo

from ..case import Case
from .lines import add_flows, add_loops
from .reservoirs import RESERVOIR_ROWS, ReservoirModel
from .rows import GENERATOR_ROWS
from .start_costs import Restart, add_restarts, coldest_start_cost, restart_forcing, restart_matching
from .tightening import TIGHT_ROWS, add_capacity
from .unit import Family, Rows, Term, UnitModel

# The first index of a unit's variables and rows is the unit, and the last index of its variables is the period.
UNIT_BINARIES = ("on", "start", "stop")
UNIT_AMOUNTS = ("output", "step", "reserve", "restart", "charge", "stored", "spill", "water_used")


def build_model(case: Case, more_rows: Sequence[Family] = ()) -> pyo.ConcreteModel:
    """Build the model, with the plain rows and the tight ones.

    Its objective is the sum of `running_cost` and `other_cost`, both as truthfully offered.
    """
    model = pyo.ConcreteModel()
    model.unit_families = [*UNIT_BINARIES, *UNIT_AMOUNTS]  # and those of `add_family`
    for name in (*UNIT_BINARIES, *UNIT_AMOUNTS):
        domain = pyo.Binary if name in UNIT_BINARIES else pyo.Reals
        model.add_component(name, pyo.Var(pyo.Any, domain=domain, dense=False))
    units = [UnitModel(model, case, index) for index in range(len(case.units))]
    stores = [ReservoirModel(unit, unit.data.reservoir) for unit in units if unit.data.reservoir]
    restarts = {unit: add_restarts(unit) for unit in units}
    model.units = {unit.data.name: unit for unit in units}
    model.stores = {store.unit.data.name: store for store in stores}
    add_market_variables(model, case)

    add_balance(model, case, units, stores)
    add_requirement(model, case, units)
    add_loops(model, case)
    for family in (*GENERATOR_ROWS, *TIGHT_ROWS, *more_rows):
        add_family(model, family.__name__, ((unit, family(unit)) for unit in units))
    for of_store in RESERVOIR_ROWS:
        add_family(model, of_store.__name__, ((store.unit, of_store(store)) for store in stores))
    for of_restarts in (restart_matching, restart_forcing):
        add_family(model, of_restarts.__name__, ((unit, of_restarts(unit, restarts[unit])) for unit in units))
    add_capacity(model, case, units)

    model.running_cost = pyo.Expression(expr=pyo.quicksum(running_costs(restarts)))
    model.other_cost = pyo.Expression(expr=pyo.quicksum(other_costs(model, case, units, stores)))
    model.cost = pyo.Objective(expr=model.running_cost + model.other_cost)
    return model


def add_family(model: pyo.ConcreteModel, name: str, rows_by_unit: Iterable[tuple[UnitModel, Rows]]) -> None:
    family = pyo.Constraint(pyo.Any)
    model.add_component(name, family)
    model.unit_families.append(name)
    for unit, rows in rows_by_unit:
        for number, row in enumerate(rows):
            family[unit.index, number] = row


def add_market_variables(model: pyo.ConcreteModel, case: Case) -> None:
    """Add unserved demand, and imbalances that stay at zero unless an infeasible day is being explained."""
    periods, blocks = range(case.periods), case.demand_blocks
    model.unserved = pyo.Var(range(len(blocks)), periods, bounds=lambda _, block, t: (0, blocks[block].size_mw[t]))
    model.energy_short = pyo.Var(periods, range(case.network.buses), bounds=(0, 0))
    model.energy_excess = pyo.Var(periods, range(case.network.buses), bounds=(0, 0))
    model.reserve_short = pyo.Var(range(len(case.reserve_products)), periods, bounds=(0, 0))


def add_balance(model: pyo.ConcreteModel, case: Case, units: list[UnitModel], stores: list[ReservoirModel]) -> None:
    """Σ output − Σ charge + Σ unserved + net inflow = demand, by period and bus. Its dual is the energy price."""
    network, supplies = case.network, add_flows(model, case)
    bus_of_unit, demand_mw = network.bus_of_unit.tolist(), network.demand_mw.tolist()
    for t, at_bus in enumerate(supplies):
        for unit in units:
            at_bus[bus_of_unit[unit.index]].append(unit.output[t])
        for store in stores:
            at_bus[bus_of_unit[store.unit.index]].append(-store.charge[t])
        for block, bus in enumerate(network.bus_of_block.tolist()):
            at_bus[bus].append(model.unserved[block, t])

    def balance(_: pyo.ConcreteModel, t: int, bus: int) -> Term:
        imbalance = model.energy_short[t, bus] - model.energy_excess[t, bus]
        return sum(supplies[t][bus]) + imbalance == demand_mw[bus][t]

    model.balance = pyo.Constraint(range(case.periods), range(network.buses), rule=balance)


def add_requirement(model: pyo.ConcreteModel, case: Case, units: list[UnitModel]) -> None:
    """Σ reserve = requirement, for each product. Its dual is the reserve price."""

    def requirement(_: pyo.ConcreteModel, product: int, t: int) -> Term:
        held = sum(unit.reserve[product][t] for unit in units if product in unit.reserve)
        return held + model.reserve_short[product, t] == float(case.arrays.requirement_mw[product, t])

    model.requirement = pyo.Constraint(range(len(case.reserve_products)), range(case.periods), rule=requirement)


def running_costs(restarts: dict[UnitModel, list[Restart]]) -> Iterable[Term]:
    """Yield the start and no-load costs, which an offer can scale."""
    for unit, pairs in restarts.items():
        yield from _priced(unit.case.period_h * unit.data.no_load_cost, unit.on)
        yield from _priced(coldest_start_cost(unit.data), unit.start)
        yield from (restart.extra_cost * restart.variable for restart in pairs)


def other_costs(
    model: pyo.ConcreteModel, case: Case, units: list[UnitModel], stores: list[ReservoirModel]
) -> Iterable[Term]:
    """Yield the costs of energy, reserve, stops, water and unserved demand."""
    arrays, period_h = case.arrays, case.period_h
    for unit in units:
        for step, output in enumerate(unit.steps or [unit.output]):
            yield from _priced(period_h * arrays.step_cost_per_mwh[unit.index, step], output)
        for product, held in unit.reserve.items():
            yield from _priced(period_h * arrays.reserve_cost_per_mwh[product, unit.index], held)
        yield from _priced(unit.data.stop_cost, unit.stop)
    for store in stores:
        yield from _priced(store.data.water_value_per_mwh, [store.water_used])
    for block, value_per_mwh in enumerate(arrays.block_value_per_mwh):
        yield from _priced(period_h * value_per_mwh, [model.unserved[block, t] for t in range(case.periods)])


def _priced(cost: float, variables: list[Term]) -> list[Term]:
    return [float(cost) * variable for variable in variables] if cost else []
