"""Random models clear to the cost that Egret and PyPSA find. egret/ and pypsa/ hold the scripts that ask them.

The recorded answers always run. The slow tests ask the tools afresh: in this environment, or in the one whose Python
BIDGAME_PEER_PYTHON names.
"""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from cases.saved import read, refusal

from bidgame import InputError
from bidgame.market.clearing import Market
from bidgame.market.costs import offered_cost
from bidgame.market.offers import Offers

HERE = Path(__file__).parent
PEER_PYTHON = os.environ.get("BIDGAME_PEER_PYTHON", sys.executable)


def lines(path):
    return [json.loads(line) for line in path.read_text().splitlines()]


def cost_and_notices(source, priced_loads=()):
    """The tools count what is consumed as income. For a generator, a notice gives the constant that this makes."""
    case, notices = read(source)
    offers = Offers.truthful(case)
    constants = [float(text.replace(",", "")) for text in re.findall(r"by a constant, (\S+):", notices)]
    constants += [load["p_price"] * sum(load["p_load"]["values"]) * case.period_h for load in priced_loads]
    return offered_cost(case, offers, Market(case).clear(offers)) - sum(constants), notices


def agrees_with_egret(solved, folder):
    """Return False for a model that is refused, which only a changing range or a unit that is always on may cause."""
    (path := folder / "model.json").write_text(json.dumps(solved["model"]))
    priced_loads = [load for load in solved["model"]["elements"]["load"].values() if "p_price" in load]
    try:
        cost, _ = cost_and_notices(path, priced_loads)
    except InputError:
        assert re.search(r"p_min.*varying-parameters|free-switching|fixed-commitment", refusal(path), re.DOTALL), (
            solved["seed"]
        )
        return False
    assert cost == pytest.approx(solved["cost"], abs=0.01), solved["seed"]
    return True


def check_against_pypsa(folder, their_cost):
    cost, notices = cost_and_notices(folder)
    if "the cost can be higher than PyPSA's" in notices:
        assert cost >= their_cost - 0.01, folder
    else:
        assert cost == pytest.approx(their_cost, abs=0.01), folder


def ask(tool, script, *arguments):
    if subprocess.run([PEER_PYTHON, "-c", f"import {tool}"], capture_output=True).returncode:
        pytest.skip(f"{tool} is not installed")
    subprocess.run([PEER_PYTHON, HERE / tool / script, *map(str, arguments)], check=True, capture_output=True)


def test_egrets_recorded_costs(tmp_path):
    assert sum(agrees_with_egret(solved, tmp_path) for solved in lines(HERE / "egret" / "models.jsonl")) >= 15


@pytest.mark.parametrize("solved", lines(HERE / "egret" / "grids.jsonl"), ids="{0[seed]}".format)
def test_egrets_recorded_costs_on_networks(tmp_path, solved):
    assert agrees_with_egret(solved, tmp_path)


@pytest.mark.parametrize(
    "solved",
    lines(HERE / "pypsa" / "random.jsonl") + lines(HERE / "pypsa" / "grids.jsonl"),
    ids="{0[pypsa]}-{0[seed]}".format,
)
def test_pypsas_recorded_costs(tmp_path, solved):
    for stem, text in solved["tables"].items():
        (tmp_path / f"{stem}.csv").write_text(text)
    check_against_pypsa(tmp_path, solved["cost"])


@pytest.mark.slow
def test_egret_itself(tmp_path):
    ask("egret", "solve_models.py", tmp_path / "models.jsonl", 250)
    assert sum(agrees_with_egret(solved, tmp_path) for solved in lines(tmp_path / "models.jsonl")) >= 120


@pytest.mark.slow
def test_pypsa_itself(tmp_path):
    ask("pypsa", "export_networks.py", tmp_path, 20)
    costs = json.loads((tmp_path / "costs.json").read_text())["costs"]
    solved = {seed: cost for seed, cost in costs.items() if cost is not None}
    assert len(solved) >= 10
    for seed, cost in solved.items():
        check_against_pypsa(tmp_path / seed, cost)
