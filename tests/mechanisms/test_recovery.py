import numpy as np
import pytest

from bidgame.market.errors import InputError
from bidgame.mechanisms.accounts import Accounts
from bidgame.mechanisms.recovery import RECOVERY_MECHANISMS
from bidgame.mechanisms.recovery.base import checked_payment, payoff


def accounts(revenue, markup=5.0, factor=1.0):
    """A unit that makes 100 MWh at a true cost of 20, with fixed costs of 300."""
    values = {
        "energy_mwh": 100,
        "revenue": revenue,
        "variable_cost": 2000,
        "fixed_cost": 300,
        "bid": 2000 + 100 * markup + 300 * factor,
        "markup_per_mwh": markup,
        "fixed_cost_factor": factor,
    }
    return Accounts(**{name: np.array([value], float) for name, value in values.items()})


@pytest.mark.parametrize(
    ("name", "parameters", "unit", "profit"),
    [
        ("none", {}, accounts(1500), -800),
        ("cost", {}, accounts(1500), 0),
        ("cost", {}, accounts(2400), 100),
        ("variable-cost", {"alpha": 0.1}, accounts(1500), 200),
        ("variable-cost", {"alpha": 0.1}, accounts(2050), 50),
        ("variable-cost", {"alpha": 0.1}, accounts(1999.9999), 0),
        ("bid", {}, accounts(1500), 500),
        ("bid", {}, accounts(3000), 700),
        ("bid", {}, accounts(1500, factor=2), 800),
        ("regulated", {"epsilon": 5}, accounts(1500), 500),
        ("regulated", {"epsilon": 4.9}, accounts(1500), -800),
        ("regulated", {"epsilon": 0.3}, accounts(1500, markup=0.1 + 0.2), 30),
        ("regulated", {"epsilon": 0}, accounts(1500, markup=0), 0),
        ("regulated", {"epsilon": 5}, accounts(1500, markup=-1), -800),
        ("regulated", {"epsilon": 5}, accounts(1500, factor=2), -800),
    ],
)
def test_profit_after_recovery(name, parameters, unit, profit):
    payment = checked_payment(RECOVERY_MECHANISMS[name](**parameters), unit)
    assert unit.market_profit + payment == pytest.approx([profit], abs=1e-3)


def test_bidders_overlook_cost_recovery_unless_told_otherwise():
    assert payoff(RECOVERY_MECHANISMS["cost"](), accounts(1500)) == [-800]
    assert payoff(RECOVERY_MECHANISMS["cost"](anticipated=True), accounts(1500)) == [0]


@pytest.mark.parametrize("value", [-1, float("nan"), float("inf")])
@pytest.mark.parametrize(("name", "parameter"), [("regulated", "epsilon"), ("variable-cost", "alpha")])
def test_bad_parameters_are_refused(name, parameter, value):
    with pytest.raises(InputError, match=parameter):
        RECOVERY_MECHANISMS[name](**{parameter: value})


@pytest.mark.parametrize(
    ("payment", "message"),
    [
        (lambda a: np.zeros(3), "shape"),
        (lambda a: a.revenue * np.nan, "finite"),
        (lambda a: a.income, "AttributeError"),
    ],
)
def test_a_faulty_mechanism_is_named(payment, message):
    faulty = type("MyRule", (), {"payment": staticmethod(payment)})()
    with pytest.raises(InputError, match=f"MyRule.*{message}"):
        checked_payment(faulty, accounts(1500))
