import runpy
from pathlib import Path

import pytest

EXAMPLES = Path(__file__).parents[1] / "examples"

# What each must print. A new example needs an entry.
PRINTED = {
    "emission_cap": "The cap raises the day's cost from 6,500 to 9,600",
    "first_game": "Cycle(first_round=15, period=2) with a producer surplus of 1,548,660 EUR a day",
    "from_dataframes": "A lower minimum saves 0, 9,000, 27,000 EUR a day",
    "long_run": "Under fixed: {'Nuclear': 19, 'CCGT': 31, 'OCGT': 24}, which costs 0.078 % more",
    "mesa_subclass": "The band ends at 1, with a mean uplift of 1.916",
    "own_mechanism": "Uplift of 1.233 EUR/MWh, on the fast engine",
    "own_strategy": "Producer surplus of 2,200,594 to 3,506,634 EUR a day, and a Nash gap of 392,913 EUR",
    "train_learner": "U3 learns a markup of 90 EUR/MWh, and its best response is 90",
}


@pytest.mark.parametrize("name", sorted(path.stem for path in EXAMPLES.glob("*.py")))
def test_an_example_prints_its_result(name, tmp_path, monkeypatch, capsys):
    if name == "train_learner":
        pytest.importorskip("pettingzoo")
    monkeypatch.chdir(tmp_path)
    runpy.run_path(str(EXAMPLES / f"{name}.py"), run_name="__main__")
    assert PRINTED[name] in capsys.readouterr().out
