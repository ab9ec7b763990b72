"""A user's additions to the Pyomo model, and what the compiler makes of them."""

from dataclasses import replace

import pyomo.environ as pyo
import pytest

import bidgame
from bidgame import Case, InfeasibleError, InputError, Unit
from bidgame.market.model.program import Program

CASE = Case(
    units=[
        Unit(name="A", max_mw=100, cost_per_mwh=10),
        Unit(name="B", min_mw=20, max_mw=100, cost_per_mwh=30, start_cost=50),
    ],
    demand_mw=[80, 90],
    price_cap=40,
    price_step=10,
)
LIMIT_FILE = """
import pyomo.environ as pyo
def limit(model, case):
    model.limit = pyo.Constraint(range(2), rule=lambda _, t: model.units["A"].output[t] <= 50)
"""


def limit(model, case):
    model.limit = pyo.Constraint(range(1), range(2), rule=lambda _, line, t: model.units["A"].output[t] <= 50)


def budget(model, case):
    model.most = pyo.Param(initialize=100, mutable=True)
    model.budget = pyo.Constraint(expr=sum(model.units["A"].output) <= model.most)


def must_run(model, case):
    model.units["B"].on[1].fix(1)


def tax(model, case):
    model.taxed = pyo.Var()
    model.counted = pyo.Constraint(expr=model.taxed == sum(model.units["A"].output))
    model.cost.expr += 5 * model.taxed


def withdrawn(model, case):
    limit(model, case)
    model.limit.deactivate()


@pytest.mark.parametrize(
    ("extend", "cost", "prices"),
    [
        (limit, 1000 + 2100 + 50, [30, 30]),
        (budget, 1000 + 2100 + 50, None),
        (must_run, 1500 + 600 + 50, [10, 10]),
        (tax, 1700, [15, 15]),
        (withdrawn, 1700, [10, 10]),
    ],
)
def test_an_extension_reaches_the_schedule_and_the_prices(extend, cost, prices):
    day = bidgame.clear(CASE, extend=extend)
    assert (day.engine, day.true_cost) == ("milp", pytest.approx(cost))
    assert prices is None or day.settlement.day.prices.energy_per_mwh.tolist() == prices
    assert day.total_lost_opportunity >= day.duality_gap - 1e-6 >= -1e-6


def test_an_added_row_is_no_units_own():
    extended, plain = (Program(CASE, extend=extend).unit_problem(0)[0] for extend in (limit, None))
    assert extended.matrix.shape == plain.matrix.shape


def test_every_pricing_rule_sees_the_added_rows():
    case = replace(CASE, units=[CASE.units[0], replace(CASE.units[1], ramp_up_mw_per_h=60)])
    compared = bidgame.prices(case, extend=limit, points=2)
    assert "extended" in compared.failures["convex-hull"]
    assert {"relaxed", "aic", "sem"} <= compared.days.keys()
    for name, day in compared.days.items():
        assert day.settlement.day.prices.energy_per_mwh.min() >= 29.99, name


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda m: m.add_component("c", pyo.Constraint(expr=m.output[0, 0] ** 2 <= 9)), "c is not linear"),
        (lambda m: m.cost.set_value(m.cost.expr + m.output[0, 0] * m.output[1, 0]), "cost is not linear"),
        (lambda m: m.add_component("n", pyo.Var(domain=pyo.Integers)), "n is not continuous"),
        (lambda m: m.minimum_output.deactivate(), "loosens or replaces minimum_output"),
        (lambda m: m.output[0, 0].setub(500), r"loosens or replaces output\[0,0\]"),
        (lambda m: m.output["A", 0], "index that it does not have"),
        (lambda m: m.add_component("o", pyo.Objective(expr=m.output[0, 0])), "one objective"),
        (lambda m: m.add_component("s", pyo.SOSConstraint(var=m.energy_short, sos=1)), "s is a SOSConstraint"),
        (lambda m: m.units["C"], "KeyError: 'C'"),
    ],
)
def test_what_cannot_be_honoured_is_refused(change, message):
    with pytest.raises(InputError, match=message):
        bidgame.clear(CASE, extend=lambda model, case: change(model))


def test_an_infeasible_extension_is_named():
    def impossible(model, case):
        budget(model, case)
        model.too_much = pyo.Constraint(expr=model.units["B"].output[0] >= 95)

    with pytest.raises(InfeasibleError, match="In the way: too_much"):
        bidgame.clear(CASE, extend=impossible)
    with pytest.raises(InputError, match="the model is extended"):
        bidgame.clear(CASE, extend=limit, engine="fast")


def test_a_folder_records_the_extension_and_never_loads_it(tmp_path):
    (file := tmp_path / "rows.py").write_text(LIMIT_FILE)
    call = {"extend": f"{file}:limit", "rounds": 2, "workers": 1, "out": tmp_path / "run"}
    game = bidgame.run(CASE, **call)
    assert game.rounds["true_cost"].iloc[0] == pytest.approx(3150)
    assert bidgame.load_run(tmp_path / "run").options["extend"] == f"{file}:limit"
    with pytest.raises(InputError, match="never loads code"):
        bidgame.clear(tmp_path / "run")
    file.write_text(LIMIT_FILE.replace("50", "60"))
    with pytest.raises(InputError, match=r"code of the extend.* has changed"):
        bidgame.run(CASE, **call)


def test_workers_and_sweeps_get_the_extension(tmp_path):
    (file := tmp_path / "rows.py").write_text(LIMIT_FILE)
    swept = bidgame.sweep(CASE, extend=[None, f"{file}:limit", must_run], rounds=1, workers=2)
    assert swept.table["true_cost"].tolist() == pytest.approx([1700, 3150, 2150])


def test_another_solver_gets_the_extension():
    assert bidgame.clear(CASE, extend=limit, solver="appsi_highs").true_cost == pytest.approx(3150)
