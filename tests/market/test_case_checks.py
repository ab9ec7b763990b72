"""A case made in Python keeps the same rules as one read from files."""

import math
import pickle
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from bidgame import Case, ColdStart, DemandBid, InputError, ReserveOffer, ReserveProduct, Reservoir, Step, Unit

UNIT = Unit(name="A", max_mw=100, cost_per_mwh=20)
CASE = Case(units=(UNIT,), demand_mw=(50, 60))


def reserve(*offers, **fields):
    return (ReserveProduct(**{"name": "fast", "requirement_mw": (1, 1), "offers": offers, **fields}),)


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"cost_per_mwh": math.nan}, "cost_per_mwh: must be a finite number"),
        ({"cost_per_mwh": "20"}, "cost_per_mwh: must be a number"),
        ({"max_mw": math.inf}, "max_mw: must be a finite number"),
        ({"max_mw": 1e13}, "max_mw: is too large"),
        ({"min_mw": 120}, "min_mw: 120 is above max_mw, 100"),
        ({"start_cost": -1}, "start_cost: must be 0 or more"),
        ({"start_floor_mw": math.nan}, "start_floor_mw: must be a finite number"),
        ({"initial_state_h": 0}, "initial_state_h: cannot be 0"),
        ({"min_mw": 10, "initial_output_mw": 50}, "but the unit is off"),
        ({"min_mw": 30, "start_ramp_mw": 20}, "could never start"),
        ({"steps": [Step(50, 10)]}, "step 1, cost_per_mwh: falls from 20 to 10"),
        ({"steps": [Step(100, 30)]}, "must be below the unit's max_mw"),
        ({"steps": [(50, 30)]}, "steps: must be a sequence of Step objects"),
        ({"cold_starts": [ColdStart(5, 1), ColdStart(5, 2)]}, "cold start 2, after_off_h"),
        ({"available_mw": [50]}, "has 1 values, but demand_mw has 2"),
        ({"available_mw": [50, math.nan]}, "available_mw, period 2: must be a finite number"),
        ({"available_mw": [50, 10], "floor_mw": [0, 20]}, "floor_mw, period 2: 20 is above available_mw"),
        ({"reservoir": Reservoir(max_mwh=5, initial_mwh=6)}, "reservoir, initial_mwh: 6 is above max_mwh"),
        ({"reservoir": Reservoir(max_mwh=5, initial_mwh=0, charge_efficiency=90)}, "at most 1, not 90"),
        ({"reservoir": 5}, "must be a Reservoir"),
        ({"strategic": "no"}, "strategic: must be true or false"),
    ],
)
def test_a_units_fault_is_named(fields, message):
    with pytest.raises(InputError, match=f"unit 'A'.*{message}"):
        replace(CASE, units=[replace(UNIT, **fields)])


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"units": ()}, "there are no units"),
        ({"units": (UNIT, UNIT)}, "duplicate name"),
        ({"units": [{"name": "A"}]}, "must be a sequence of Unit objects"),
        ({"demand_mw": 50}, "demand_mw: must be a sequence"),
        ({"demand_mw": (math.nan, 1)}, "demand_mw, period 1: must be a finite number"),
        ({"demand_mw": (1, math.nan)}, "demand_mw, period 2: must be a finite number"),
        ({"reserve_mw": (1, -1)}, "reserve_mw, period 2: must be 0 or more"),
        ({"price_step": 0}, "price_step: must be above 0"),
        ({"period_minutes": 7.5}, "must be a whole number"),
        ({"bids": [DemandBid(name="load", value_per_mwh=1, size_mw=(1, 1))]}, "Choose another name"),
        ({"other_reserves": reserve(ReserveOffer("a", 5))}, "no unit 'a'. The nearest is 'A'"),
        ({"other_reserves": reserve(direction="both")}, "must be up or down"),
        ({"demand_mw": (0,) * 200_001}, "200,001 periods; the limit is 200,000"),
    ],
)
def test_a_markets_fault_is_named(fields, message):
    with pytest.raises(InputError, match=message):
        replace(CASE, **fields)


def test_all_faults_come_together():
    with pytest.raises(InputError, match="has 3 faults"):
        replace(CASE, units=[replace(UNIT, min_mw=200, stop_cost=-1)], price_cap=math.nan)


def test_arrays_and_columns_serve_as_series():
    case = Case(units=[replace(UNIT, available_mw=np.array([70, 80]))], demand_mw=pd.Series([50.0, 60.0]))
    assert case == replace(CASE, units=(replace(UNIT, available_mw=(70, 80)),))
    assert case.arrays.max_mw.tolist() == [[70, 80]]


def test_names_that_look_alike_are_one_name():
    with pytest.raises(InputError, match="duplicate name"):
        replace(CASE, units=[replace(UNIT, name="Gas é"), replace(UNIT, name="Gas\xa0e\u0301")])


def test_a_case_that_a_worker_receives_has_read_only_arrays():
    case = Case(units=[Unit(name="A", max_mw=9, cost_per_mwh=1)], demand_mw=[5])
    assert not case.arrays.max_mw.flags.writeable
    received = pickle.loads(pickle.dumps(case))
    assert received == case and not received.arrays.max_mw.flags.writeable
