"""Flows on lines, and the DC power flow that ties those with a reactance."""

import math

import pyomo.environ as pyo

from ..case import Case
from ..network import Loop
from .unit import Term


def add_flows(model: pyo.ConcreteModel, case: Case) -> list[list[list[Term]]]:
    """Add −reverse_limit ≤ flow ≤ limit, by line and period. Return what flows into each bus, by period and bus."""
    network = case.network
    lower_mw, upper_mw = (-network.reverse_limit_mw).tolist(), network.limit_mw.tolist()
    lines, periods = range(len(case.lines)), range(case.periods)
    model.flow = pyo.Var(lines, periods, bounds=lambda _, line, t: (lower_mw[line][t], upper_mw[line][t]))
    model.flows = {line.name: [model.flow[index, t] for t in periods] for index, line in enumerate(case.lines)}
    inflows: list[list[list[Term]]] = [[[] for _ in range(network.buses)] for _ in periods]
    for flows, start, end in zip(model.flows.values(), network.from_bus.tolist(), network.to_bus.tolist(), strict=True):
        for t, flow in enumerate(flows):
            inflows[t][start].append(-flow)
            inflows[t][end].append(flow)
    return inflows


def add_loops(model: pyo.ConcreteModel, case: Case) -> None:
    """Σ ± reactance · (flow − shift) = 0 around each loop of lines in service: Kirchhoff's voltage law.

    These rows hold exactly when the buses have angles that explain the flows, and they solve faster than angles do
    (Hörsch, Ronellenfitsch, Witthaut and Brown, *Linear optimal power flow using cycle flows*).
    """
    network, known = case.network, dict[bytes, list[Loop]]()
    shift_mw = network.shift_mw.tolist()
    model.loop = pyo.Constraint(pyo.Any)
    for t in range(case.periods) if case.lines else ():
        lines = network.in_service[:, t] & ~network.is_link
        if lines.tobytes() not in known:
            known[lines.tobytes()] = network.loops(lines)
        for number, loop in enumerate(known[lines.tobytes()]):
            weights = network.loop_weights(loop)
            angle = pyo.quicksum(weight * model.flow[line, t] for line, weight in weights.items())
            model.loop[t, number] = angle == math.fsum(weight * shift_mw[line] for line, weight in weights.items())
