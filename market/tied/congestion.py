"""Line limits tie units within a period, so each dispatch can have multipliers of its own for them.

One price for a full line misjudges every subset that relieves it, or cannot. So a congested period gets *variants* of
its costs: with no congestion, and with more of it. Each is a lower bound, and a dispatch takes the highest.
"""

from typing import NamedTuple

import numpy as np

from ..stack import Floats
from .fleet import Costs, stores, supplier_units
from .rows import TyingRows

SPREADS = (0.0, 2.0, 30.0)  # between the dearest and the cheapest bus in each variant, in typical energy prices
LEAST_SPREAD = 1e-3


class Pattern(NamedTuple):
    """What the duals of the network's rows add to the costs, beyond one price for all buses."""

    energy: Floats  # periods × suppliers, per MW
    constant: Floats  # periods


class Congestion:
    """Remembers each period's latest pattern of congestion, scaled to a spread of 1."""

    def __init__(self, rows: TyingRows) -> None:
        self._rows, case, program = rows, rows.case, rows.program
        bus_of_unit = case.network.bus_of_unit
        self._bus = np.concatenate(
            [bus_of_unit[supplier_units(case)], case.network.bus_of_block, bus_of_unit[stores(case)]]
        )
        self._demand_mw = case.network.demand_mw.astype(float)
        np.add.at(self._demand_mw, bus_of_unit[stores(case)], program.upper[program.charge[stores(case)]])
        self._flow_matrix = rows.problem.matrix[:, program.flow.ravel()].T.tocsr()
        self._loops = np.flatnonzero(rows.family == "loop")
        first_flows = rows.problem.matrix.indices[rows.problem.matrix.indptr[self._loops]]
        self._loop_period = (first_flows - program.flow[0, 0]) % case.periods
        self._known = Pattern(np.zeros((case.periods, len(self._bus))), np.zeros(case.periods))

    def with_variants(self, costs: Costs, duals: Floats, typical_price: float) -> Costs:
        """Add the variants to the costs that these duals gave."""
        own, known = self._pattern(duals), self._known
        spread = np.ptp(duals[self._rows.program.energy_rows], axis=0)
        new = spread > LEAST_SPREAD * typical_price
        known.energy[new], known.constant[new] = own.energy[new] / spread[new, None], own.constant[new] / spread[new]
        sizes = typical_price * np.array(SPREADS)
        energy = np.vstack(
            [costs.energy, *(costs.energy + (size * known.energy - own.energy)[..., None] for size in sizes)]
        )
        added = np.concatenate([costs.added, *(size * known.constant - own.constant for size in sizes)])
        variants = np.where(known.energy.any(axis=1), 1 + len(SPREADS), 1)
        return self._rows.with_energy(costs._replace(added=added, variants=variants), energy)

    def _pattern(self, duals: Floats) -> Pattern:
        program, problem = self._rows.program, self._rows.problem
        price = duals[program.energy_rows] - duals[program.energy_rows[0]]
        flow_cost = -(self._flow_matrix @ duals).reshape(program.flow.shape)
        best_mw = np.where(flow_cost > 0, problem.lower[program.flow], problem.upper[program.flow])
        constant = (price * self._demand_mw).sum(axis=0) + (flow_cost * np.where(np.isfinite(best_mw), best_mw, 0)).sum(
            axis=0
        )
        np.add.at(constant, self._loop_period, duals[self._loops] * problem.row_lower[self._loops])
        return Pattern(-price[self._bus].T, constant)
