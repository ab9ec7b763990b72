"""Duals that are found side by side, against a solve for each row."""

import numpy as np
import pytest

from bidgame.market.case import Case, Reservoir, Unit
from bidgame.market.lp import duals
from bidgame.market.lp.solver import LpSolver
from bidgame.market.model.program import Program
from bidgame.market.offers import Offers


@pytest.mark.parametrize("seed", range(3))
def test_rows_side_by_side_get_the_duals_of_rows_one_by_one(seed, monkeypatch):
    limits = {"ramp_up_mw_per_h": 60, "ramp_down_mw_per_h": 60, "reserve_max_mw": 40, "start_cost": 400}
    store = Reservoir(max_mwh=40, initial_mwh=20, charge_max_mw=20)
    units = [Unit(name=f"G{n}", max_mw=100, min_mw=20, cost_per_mwh=10 * n, **limits) for n in (1, 2, 4)]
    units += [Unit(name="store", max_mw=20, cost_per_mwh=1, reservoir=store)][: seed % 2]
    demand_mw = 20.0 * np.random.default_rng(seed).integers(4, 10, 48)
    case = Case(units=units, demand_mw=demand_mw, reserve_mw=[20.0, 0.0] * 24, value_of_lost_load=300)
    program = Program(case)
    lp, rows = LpSolver(program.problem(), program.cost(Offers.truthful(case))), program.priced_rows

    for sign, ends in zip((-1, 1), duals.dual_intervals(lp, rows, lp.optimum()), strict=True):
        alone = [duals.furthest_duals(lp, row, lp.optimum(), np.array([sign])) for row in rows[:, None]]
        assert ends == pytest.approx([sign * np.inf if end is None else end[0] for end in alone], abs=1e-7)
    monkeypatch.setattr(duals, "FEW_ROWS", len(rows))
    one_by_one = duals.canonical_duals(lp, rows, lp.optimum())
    monkeypatch.setattr(duals, "FEW_ROWS", 0)
    assert duals.canonical_optimum(lp, rows)[1] == pytest.approx(one_by_one, abs=1e-7)
