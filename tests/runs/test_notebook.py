from pathlib import Path

import pytest

NOTEBOOK = Path(__file__).parents[2] / "examples" / "tutorial.ipynb"

# What the notebook's text says of its results.
CLAIMS = """
assert (day.settlements["market_profit"] < 0).sum() == 6
assert (game.cycle.first_round, game.outside_band_share) == (15, 0)
assert sum(game.mean_offer[unit.name] == unit.cost_per_mwh + 10 for unit in game.case.units) == 4
most = game.curves.groupby("unit")[["market_profit", "profit"]].max()
assert list(most.query("market_profit < 0 < profit").index) == ["U5", "U6", "U7", "U8", "U9"]
best = sweep.best.set_index("criterion")
assert best.loc["consumer_payment", "epsilon"] == 5
assert best.loc["cost_increase_pct", ["epsilon", "outside_band_share", "loss_share"]].tolist() == [10, 0, 0]
assert sweep.spread.set_index("epsilon")["consumer_payment"].idxmax() == 20
"""


def test_the_notebook_runs_shows_its_figures_and_says_what_is_so(tmp_path):
    nbclient = pytest.importorskip("nbclient", reason="nbclient comes with the extra `dev`")
    import nbformat

    notebook = nbformat.read(NOTEBOOK, as_version=4)
    assert not any(cell.get("outputs") for cell in notebook.cells), "store the notebook without outputs"
    notebook.cells.append(nbformat.v4.new_code_cell(CLAIMS))
    nbclient.NotebookClient(notebook, startup_timeout=300, resources={"metadata": {"path": tmp_path}}).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert sum("image/png" in output.get("data", {}) for output in outputs) == 3
    assert not [output for output in outputs if output.get("name") == "stderr"]
