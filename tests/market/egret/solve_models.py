"""Make small random models, and record the cost that Egret finds for each.

Egret is no dependency of bidgame. In an environment that has it and highspy, `python solve_models.py` writes
models.jsonl beside this file again, and `python solve_models.py FILE COUNT` writes that many models to FILE.
Those in grids.jsonl, or in any FILE of that name, have several buses.
The recorded costs rest on these seeds and on Egret's own format, so this does not use `cases/generator.py`.
"""

import copy
import json
import logging
import random
import sys
from pathlib import Path

PERIODS = 5
RECORDED = 30


def series(values):
    return {"data_type": "time_series", "values": list(values)}


def cost_curve(rng, min_mw, max_mw):
    if rng.random() < 0.2:
        values = {"0": rng.randint(0, 300), "1": rng.randint(10, 50), "2": rng.choice([0, 0.1])}
        return {"data_type": "cost_curve", "cost_curve_type": "polynomial", "values": values}
    first_mw, last_mw = max(0, min_mw + rng.choice([0, 0, 8, -5])), max_mw + rng.choice([0, 0, -12, 20])
    middle_mw, cost, slope = (first_mw + last_mw) / 2, rng.randint(200, 1500), rng.randint(10, 60)
    values = [[first_mw, cost], [middle_mw, cost := cost + slope * (middle_mw - first_mw)]]
    values += values[-1:] * (rng.random() < 0.1)
    values.append([last_mw, cost + (slope + rng.randint(0, 20)) * (last_mw - middle_mw)])
    return {"data_type": "cost_curve", "cost_curve_type": "piecewise", "values": values}


def thermal(rng):
    min_mw, max_mw, down_h = rng.choice([0, 10, 20, 30]), rng.randint(60, 110), rng.choice([0, 1, 1, 1.5, 2, 3])
    unit = {
        **{"generator_type": "thermal", "bus": "hub", "p_min": min_mw, "p_max": max_mw},
        **{"ramp_up_60min": rng.choice([35, 60, 900]), "ramp_down_60min": rng.choice([35, 60, 900])},
        **{"min_up_time": rng.choice([0, 1, 1.5, 3]), "min_down_time": down_h},
        "initial_status": rng.choice([-1, 1]) * rng.choice([0.25, 0.6, 1, 1.5, 1.75, 2.6, 9]),
        "initial_p_output": rng.choice([0, min_mw, 45, max_mw, max_mw + 10]),
        "p_cost": cost_curve(rng, min_mw, max_mw),
    }
    starts = [[down_h, 50], [down_h + 2, 400], [down_h + 4, 900]]
    often = {
        "startup_cost": rng.choice([rng.randint(1, 600), starts, starts]),
        "startup_capacity": rng.randint(40, 130),
        "shutdown_capacity": rng.randint(40, 130),
    }
    rarely = {
        "non_fuel_no_load_cost": rng.randint(1, 400),
        "non_fuel_startup_cost": rng.randint(1, 200),
        "shutdown_cost": rng.randint(1, 200),
        "must_run": True,
        "fixed_commitment": rng.choice([0, 1, series([None, None, 0, None, None]), series([1, 1, 1, 0, 0])]),
        "p_min": series(min_mw + rng.choice([0, 10]) for _ in range(PERIODS)),
        "p_max": series(max_mw - rng.choice([0, 15]) for _ in range(PERIODS)),
        "future_status": 2,
        "in_service": rng.random() < 0.5,
    }
    unit |= {key: value for key, value in often.items() if rng.random() < 0.6}
    unit |= {key: value for key, value in rarely.items() if rng.random() < 0.15}
    if not min_mw and rng.random() < 0.5:  # no minimum and no fixed costs
        unit = {key: value for key, value in unit.items() if not key.endswith("_cost")}
        unit["p_cost"] = {"data_type": "cost_curve", "cost_curve_type": "piecewise", "values": [[0, 0], [max_mw, 2000]]}
    owes = abs(unit["initial_status"]) < unit["min_up_time" if unit["initial_status"] > 0 else "min_down_time"]
    if owes:  # Egret reports a commitment that is fixed against what is owed as an error in the data
        unit.pop("fixed_commitment", None)
    if unit["p_cost"]["cost_curve_type"] == "piecewise" and rng.random() < 0.2:
        unit |= {"p_fuel": {"data_type": "fuel_curve", "values": unit.pop("p_cost")["values"]}, "fuel_cost": 1.5}
        unit |= {"startup_fuel": starts} if rng.random() < 0.5 else {}
    elif rng.random() < 0.1:
        unit["p_cost"] = series([unit["p_cost"]] * PERIODS)
    return unit


def random_model(seed):
    rng = random.Random(seed)

    def hourly(least, most):
        return series(rng.randint(least, most) for _ in range(PERIODS))

    def convex(kind, least, most, cost):
        return {"generator_type": kind, "bus": "hub", "p_min": least, "p_max": most, "p_cost": cost}

    shares = {"data_type": "load_distribution_factor", "values": {"hub": 0.8}}
    generators = {f"G{index}": thermal(rng) for index in range(3)}
    generators |= {"backup": convex("renewable", 0, 400, 150), "sink": convex("virtual", -400, 0, -20)}
    if rng.random() < 0.3:
        generators["trader"] = convex("virtual", hourly(-30, -10), hourly(-10, 20), 35)
    loads = {"town": {"bus": rng.choice(["hub", shares]), "p_load": hourly(-20, 230)}}
    system = {"time_keys": list("12345"), "time_period_length_minutes": rng.choice([60, 60, 30]), "baseMVA": 100}
    elements = {"bus": {"hub": {}}, "load": loads, "generator": generators}
    if rng.random() < 0.4:
        system["reserve_requirement"] = hourly(0, 10)
    elif rng.random() < 0.5:
        loads["load"] = {"bus": "hub", "p_load": hourly(0, 30), "p_price": 40}
        elements["shunt"] = {"leak": {"shunt_type": "fixed", "bus": "hub", "gs": 3, "bs": 0}}
    if rng.random() < 0.2:
        system["load_mismatch_cost"] = 100
    return json.loads(json.dumps({"system": system, "elements": elements}))


def random_grid(seed):
    rng, buses = random.Random(seed), "abcd"

    def branch(ends, **more):
        return {"from_bus": ends[0], "to_bus": ends[1], "rating_long_term": rng.randint(30, 90), **more}

    def line(ends, **more):
        wire = {"reactance": rng.randint(2, 9) / 100, "resistance": 0, "angle_diff_min": -180, "angle_diff_max": 180}
        return branch(ends, **wire | {"branch_type": "line"} | more)

    tap = {"transformer_tap_ratio": 1.1, "transformer_phase_shift": rng.choice([-2, 1])}
    branches = {
        "ab": line("ab", **tap),
        "ba": line("ba", reactance=0.3),
        "bc": line("bc", planned_outage=series([False, True, False])),
        "ca": line("ca", branch_type="transformer", **tap),
        "cd": line("cd"),
        "db": line("db", in_service=rng.random() < 0.5),
    }
    plant = {"generator_type": "renewable", "p_min": 0, "p_max": 300}
    coal = plant | {"generator_type": "thermal", "bus": "d", "p_min": 40, "p_cost": cost_curve(rng, 40, 300)}
    coal |= {"min_up_time": 2, "min_down_time": 1, "initial_status": -5, "initial_p_output": 0, "startup_cost": 200}
    coal |= {"ramp_up_60min": 300, "ramp_down_60min": 300, "fuel": "coal"}
    shares = {"data_type": "load_distribution_factor", "values": {"a": 0.3, "d": 0.6}}
    places = {"b": "b", "c": "c", "spread": shares}
    elements = {
        "bus": {bus: {} for bus in buses},
        "generator": {bus: plant | {"bus": bus, "p_cost": rng.randint(10, 90)} for bus in buses} | {"coal": coal},
        "load": {k: {"bus": at, "p_load": series(rng.sample(range(150), 3))} for k, at in places.items()},
        "shunt": {"leak": {"shunt_type": "fixed", "bus": "c", "gs": 3, "bs": 0}},
        "branch": branches,
        "dc_branch": {"ad": branch("ad")},
    }
    system = {"time_keys": list("123"), "time_period_length_minutes": 60, "baseMVA": 50}
    return {"system": system, "elements": elements}


def egrets_cost(model):
    """Return None where Egret refuses the model, or cannot solve it without a slack that a case lacks."""
    import pyomo.environ as pyo
    from egret.data.model_data import ModelData
    from egret.models.unit_commitment import create_tight_unit_commitment_model

    try:
        milp = create_tight_unit_commitment_model(ModelData(copy.deepcopy(model)), "btheta_power_flow")
        shedding = None if "load_mismatch_cost" in model["system"] else milp.LoadShedding
        for slack in (shedding, milp.OverGeneration, milp.ReserveShortfall):
            if isinstance(slack, pyo.Var):
                slack.fix(0)
        pyo.SolverFactory("appsi_highs").solve(milp, options={"mip_rel_gap": 0, "threads": 1})
    except (ValueError, RuntimeError, AssertionError):
        return None
    return round(pyo.value(milp.TotalCostObjective), 6)


if __name__ == "__main__":
    logging.disable(logging.CRITICAL)
    path, count = sys.argv[1:] or (Path(__file__).with_name("models.jsonl"), RECORDED)
    make = random_grid if Path(path).name == "grids.jsonl" else random_model
    models = (make(seed) for seed in range(int(count)))
    solved = [{"seed": seed, "cost": egrets_cost(model), "model": model} for seed, model in enumerate(models)]
    lines = [json.dumps(each, separators=",:") + "\n" for each in solved if each["cost"] is not None]
    Path(path).write_text("".join(lines))
