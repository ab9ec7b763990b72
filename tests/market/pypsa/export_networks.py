"""Export small networks with PyPSA, and record the cost that PyPSA finds for each.

PyPSA is no dependency of bidgame. In an environment that has it, `python export_networks.py` writes the folders
beside this file again, and `python export_networks.py DIR COUNT` writes that many random networks to DIR.
`python export_networks.py record` adds a few of those to random.jsonl, for the release of PyPSA that is installed,
and `python export_networks.py grids COUNT` adds that many with several buses to grids.jsonl.
The recorded costs rest on these seeds and on PyPSA's own format, so this does not use `cases/generator.py`.
"""

import json
import logging
import shutil
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
import pypsa

RECORDED = 8
LOAD_MW = [120, 90, 60, 150, 260, 310, 180, 70]


def network(load_mw=LOAD_MW, minutes=60):
    n = pypsa.Network()
    n.set_snapshots(pd.date_range("2030-01-01", periods=len(load_mw), freq=f"{minutes}min"))
    n.snapshot_weightings = n.snapshot_weightings * (minutes / 60)
    n.add("Bus", "grid")
    n.add("Load", "town", bus="grid", p_set=load_mw)
    generator(n, "backup", 400, 200)
    return n


def generator(n, name, p_nom, marginal_cost, **attributes):
    n.add("Generator", name, bus="grid", p_nom=p_nom, marginal_cost=marginal_cost, **attributes)


def committed(n, name, p_nom, marginal_cost, p_min_pu, **attributes):
    generator(n, name, p_nom, marginal_cost, p_min_pu=p_min_pu, committable=True, **attributes)


def commitment():
    n = network()
    n.add("Load", "works", bus="grid", p_set=15)
    committed(n, "coal", 150, 20, 0.4, min_up_time=4, up_time_before=2, start_up_cost=900, stand_by_cost=120)
    committed(n, "gas", 120, 45, 0.3, min_down_time=6, up_time_before=0, down_time_before=1, shut_down_cost=150)
    committed(n, "oil", 80, 70, 0.25, min_up_time=3, start_up_cost=200)
    generator(n, "wind", 60, 0, p_max_pu=[0.9, 1, 0.8, 0.2, 0, 0.1, 0.5, 0.7])
    generator(n, "waste", 20, 90, p_min_pu=0.5)
    generator(n, "retired", 500, 1, active=False)
    generator(n, "contract", 40, 30, e_sum_max=70)
    generator(n, "shedding", 10_000, 0.15, sign=1e-3)
    return n


def ramps():
    n = network(minutes=30)
    limits = {"ramp_limit_up": 0.3, "ramp_limit_down": 0.4, "ramp_limit_start_up": 0.45, "ramp_limit_shut_down": 0.5}
    committed(n, "coal", 200, 20, 0.25, p_init=150, stand_by_cost=300, min_down_time=2, **limits)
    committed(n, "gas", 120, 45, 0.2, up_time_before=0, start_up_cost=100, min_up_time=2, **limits)
    generator(n, "river", 60, 5, ramp_limit_up=0.1, ramp_limit_down=0.1)
    return n


def ramps_alone():
    """Without limits at a start and a stop, PyPSA asks for a high output there."""
    n = network()
    committed(n, "coal", 150, 20, 0.2, ramp_limit_up=0.5, ramp_limit_down=0.5)
    committed(n, "gas", 200, 45, 0.1, up_time_before=0, stand_by_cost=900, ramp_limit_up=0.3, ramp_limit_down=0.3)
    return n


def storage():
    n = network(minutes=15)
    committed(n, "coal", 150, 20, 0.4, start_up_cost=300)
    battery = {"efficiency_store": 0.9, "efficiency_dispatch": 0.95, "marginal_cost": 2}
    n.add("StorageUnit", "battery", bus="grid", p_nom=40, max_hours=0.5, state_of_charge_initial=5, **battery)
    n.add("StorageUnit", "lake", bus="grid", p_nom=50, p_min_pu=0, max_hours=0.3, inflow=[40, 40, 30, 5, 0, 0, 9, 9])
    n.add("Store", "tank", bus="grid", e_nom=12, e_initial=4, e_min_pu=0.25, marginal_cost=30)
    return n


def curves():
    n = network()
    generator(n, "steps", 150, {0.0: 0, 0.4: 20, 0.8: 35, 1.0: 60})
    committed(n, "gas", 120, {0.0: 0, 0.5: 30, 1.0: 50}, 0.3, stand_by_cost=200, start_up_cost=100)
    generator(n, "scheduled", 30, 80, p_set=[10, np.nan, np.nan, 30, np.nan, 5, np.nan, np.nan])
    return n


def exports():
    n = network()
    committed(n, "coal", 150, 20, 0.6, start_up_cost=2000)
    generator(n, "border", 50, 40, p_min_pu=-1)
    return n


def beyond():
    """Features that have to be dropped. None of them binds, so the cost stays PyPSA's."""
    n = network()
    n.add("Bus", "far")
    n.add("Line", "cable", bus0="grid", bus1="far", x=0.1, s_nom=1000)
    n.add("Generator", "remote", bus="far", p_nom=200, marginal_cost=25)
    n.add("StorageUnit", "battery", bus="grid", p_nom=40, max_hours=2, cyclic_state_of_charge=True)
    n.add("Bus", "boiler", carrier="heat")
    n.add("Generator", "burner", bus="boiler", p_nom=500, marginal_cost=1)
    return n


def random_network(seed):
    rng = np.random.default_rng(seed)
    n = network(rng.integers(-20, 300, 6).tolist(), int(rng.choice([60, 60, 30, 120])))
    generator(n, "sink", 500, 0, p_min_pu=-1, p_max_pu=0)
    n.add("Bus", "fuel", carrier="gas")
    n.add("Generator", "well", bus="fuel", p_nom=1000, marginal_cost=12)
    if seed % 4 == 0:
        generator(n, "shedding", np.inf, 150)
    for index in range(3):
        choices = {
            "min_up_time": rng.integers(5),
            "min_down_time": rng.integers(5),
            "up_time_before": rng.integers(3),
            "down_time_before": rng.integers(3),
            "start_up_cost": rng.integers(900),
            "shut_down_cost": rng.integers(300),
            "stand_by_cost": rng.integers(400),
            "ramp_limit_up": rng.uniform(0.1, 1),
            "ramp_limit_down": rng.uniform(0.1, 1),
            "ramp_limit_start_up": rng.uniform(0.4, 1),
            "ramp_limit_shut_down": rng.uniform(0.4, 1),
            "p_init": rng.uniform(0, 130),
            "p_max_pu": rng.uniform(0.6, 1, 6),
        }
        chosen = {name: value for name, value in choices.items() if rng.random() < 0.5}
        chosen = {name: np.round(value, 2).tolist() for name, value in chosen.items()}
        chosen |= {"p_nom": int(rng.integers(80, 120)), "marginal_cost": int(rng.integers(10, 90))}
        chosen |= {"p_min_pu": round(rng.uniform(0.1, 0.4), 2), "committable": bool(rng.random() < 0.85)}
        if not chosen["committable"]:
            chosen.pop("up_time_before", None)
        if index:
            n.add("Generator", f"G{index}", bus="grid", **chosen)
        else:
            n.add("Link", "turbine", bus0="fuel", bus1="grid", efficiency=0.6, **chosen)
    if seed % 2:
        n.add("StorageUnit", "battery", bus="grid", p_nom=30, max_hours=2, efficiency_store=0.8, inflow=seed % 3)
    return n


def random_grid(seed):
    """A ring with a chord and a transformer, a loop of DC lines behind two links, and a spur with no reactance."""
    rng, n = np.random.default_rng(seed), pypsa.Network()
    n.set_snapshots(range(2))

    def draw(least, most, size=None):
        return np.round(rng.uniform(least, most, size), 2).tolist()

    for bus, v_nom in zip("abcdefg", (380, 380, 380, 220, 220, 500, 500), strict=True):
        n.add("Bus", bus, v_nom=v_nom, carrier="DC" if bus in "fg" else "AC")
        n.add("Load", bus, bus=bus, p_set=draw(-10, 100, 2))
        n.add("Generator", bus, bus=bus, p_nom=400, marginal_cost=draw(10, 90))
    for ends in ("ab", "bc", "ca", "ba", "fg", "gf"):
        angle = {"v_ang_max": 0.5} if ends == "bc" and "v_ang_max" in n.lines else {}
        wire = {"x": draw(10, 50), "r": draw(1, 5), "s_nom": draw(30, 150), "s_max_pu": draw(0.5, 1, 2), **angle}
        n.add("Line", ends, bus0=ends[0], bus1=ends[1], **wire)
    for ends in ("ad", "cd"):
        coil = {"x": draw(0.02, 0.1), "r": 0.01, "b": -0.3, "tap_ratio": draw(0.9, 1.1), "phase_shift": draw(-1, 1)}
        n.add("Transformer", ends, bus0=ends[0], bus1=ends[1], s_nom=draw(50, 150), **coil)
    n.add("Line", "spur", bus0="d", bus1="e", s_nom=40)
    n.add("Link", "ab", bus0="a", bus1="f", p_nom=80, p_min_pu=draw(-1, 0, 2))
    n.add("Link", "out", bus0="g", bus1="e", p_nom=50)
    return n


def export(networks, folder, *, with_results=()):
    costs = {}
    for name, n in networks.items():
        shutil.rmtree(folder / name, ignore_errors=True)
        (folder / name).mkdir(parents=True)
        n.export_to_csv_folder(folder / name)
        status, _ = n.optimize(solver_options={"mip_rel_gap": 0, "output_flag": False, "threads": 1})
        costs[name] = round(n.objective, 6) if status == "ok" else None
        if name in with_results:
            n.export_to_csv_folder(folder / name)
        (folder / name / "crs.json").unlink(missing_ok=True)  # a map projection, larger than the network
    (folder / "costs.json").write_text(json.dumps({"pypsa": pypsa.__version__, "costs": costs}, indent=2) + "\n")


def record(path, make=random_network, count=RECORDED):
    """Keep each network as one line: its release, its cost and the text of its tables."""
    with tempfile.TemporaryDirectory() as name, path.open("a") as file:
        export({str(seed): make(seed) for seed in range(count)}, folder := Path(name))
        for seed, cost in json.loads((folder / "costs.json").read_text())["costs"].items():
            tables = {table.stem: table.read_text() for table in sorted((folder / seed).glob("*.csv"))}
            if cost is not None:
                print(json.dumps({"pypsa": pypsa.__version__, "seed": seed, "cost": cost, "tables": tables}), file=file)


if __name__ == "__main__":
    logging.disable(logging.WARNING)
    if sys.argv[1:] == ["record"]:
        record(Path(__file__).with_name("random.jsonl"))
    elif sys.argv[1:2] == ["grids"]:
        record(Path(__file__).with_name("grids.jsonl"), random_grid, int(sys.argv[2]))
    elif sys.argv[1:]:
        export({str(seed): random_network(seed) for seed in range(int(sys.argv[2]))}, Path(sys.argv[1]))
    else:
        makers = (commitment, ramps, ramps_alone, storage, curves, exports, beyond)
        export({make.__name__: make() for make in makers}, Path(__file__).parent, with_results=["beyond"])
