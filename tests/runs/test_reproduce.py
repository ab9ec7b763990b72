import json
import subprocess
import sys

import pytest

import bidgame
from bidgame.mechanisms.settlement import STUDY_FIGURES


def test_json_matches_the_exact_results_with_no_folder_and_no_matplotlib(greek_results, tmp_path):
    command = [sys.executable, "-X", "importtime", "-m", "bidgame.runs.cli", "reproduce", "--json"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)
    document = json.loads(done.stdout)
    for name in STUDY_FIGURES:
        expected = greek_results["truthful_day_with_cost_recovery"][name]
        assert document["reference"][name] == pytest.approx(expected, abs=1e-3)
    for game, expected in zip(document["games"], greek_results["study_games"], strict=True):
        for name in ["recovery", "alpha", "epsilon"]:
            assert game.get(name) == expected.get(name) == game["published"].get(name)
        assert game["cycle"] == expected["cycle"]
        for name in STUDY_FIGURES:
            assert game[name] == pytest.approx(expected[name], abs=1e-3)
        assert game["producer_surplus"] == pytest.approx(game["published"]["producer_surplus"], rel=0.1)
    # The cycles agree with the study's down to ε = 10. Below that, its games take other paths.
    periods = [
        (game["cycle"] and game["cycle"]["period"], game["published"]["cycle_period"]) for game in document["games"]
    ]
    assert periods == [(None, None)] * 5 + [(2, 2), (None, 11), (None, 8), (7, 29)]
    for unused in ["matplotlib", "runs.sweeps", "runs.audits", "runs.pages", "runs.plots", "importers."]:
        assert unused not in done.stderr
    assert not list(tmp_path.iterdir())


def test_the_folder_holds_each_games_offers_and_plot(cli, greek_results, tmp_path):
    done = cli("reproduce", "--out", "out")
    assert max(map(len, done.out.splitlines())) <= 80
    assert done.out.count("860,149") == 2
    games = json.loads((tmp_path / "out" / "summary.json").read_text())["games"]
    names = "none cost variable-cost-0.05 variable-cost-0.1 bid regulated-10 regulated-8 regulated-5 regulated-3"
    for name, game, expected in zip(names.split(), games, greek_results["study_games"], strict=True):
        stored = bidgame.load_run(tmp_path / "out" / name)
        assert stored.offers["offer"].to_numpy().reshape(-1, 10).tolist() == expected["offers"]
        assert stored.producer_surplus == game["producer_surplus"]
        assert (stored.folder / "plots" / "trajectories.png").is_file()

    assert cli("run", "greece", "--rounds", 1, "--out", "out", "--overwrite").status == 0
    assert [path.name for path in (tmp_path / "out").iterdir() if path.is_dir()] == ["case"]
