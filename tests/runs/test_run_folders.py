import json
import os
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path
from unittest.mock import Mock

import pandas as pd
import pytest

import bidgame
from bidgame.market.clearing import Market
from bidgame.mechanisms.recovery.bid import BidRecovery
from bidgame.runs.folders.output import OutputFolder
from bidgame.runs.games.folder import run_manifest
from bidgame.runs.games.tables import RUN_TABLES
from bidgame.runs.options.game import GameOptions

FORMAT_1 = Path(__file__).parent / "format_1"

# Bid recovery that brings about the trouble named in the environment while it settles round 5.
TROUBLED_RULE = """
import os, resource, signal
from bidgame.mechanisms.recovery.bid import BidRecovery

class Troubled:
    days = 0

    def payment(self, accounts):
        self.days += accounts.revenue.ndim == 1
        if self.days == 5 and (trouble := os.environ.get("TROUBLE")):
            if trouble == "full":
                room = os.path.getsize("broken/journal.jsonl") + 20
                resource.setrlimit(resource.RLIMIT_FSIZE, (room, room))
            else:
                signal.signal(signal.SIGINT, signal.default_int_handler)
                signal.raise_signal(getattr(signal, trouble))
        return BidRecovery().payment(accounts)
"""


def contents(folder):
    return {str(path.relative_to(folder)): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def assert_same_run(one, other):
    assert one.summary | {"folder": None} == other.summary | {"folder": None}
    for name in RUN_TABLES:
        pd.testing.assert_frame_equal(getattr(one, name), getattr(other, name), check_exact=True)


def edit_json(path, change):
    document = json.loads(path.read_text())
    change(document)
    path.write_text(json.dumps(document))


@pytest.mark.parametrize("names", [["<b>x", "=1+1", "$a^$", "Μεγαλόπολη"], ["007", "NA", "1e3", "12"]])
def test_a_folder_gives_back_its_run_with_any_names(small, tmp_path, names):
    case = bidgame.load_case(small)
    case = replace(case, units=[replace(unit, name=name) for unit, name in zip(case.units, names, strict=True)])
    played = bidgame.run(case, recovery="regulated", out=tmp_path / "out")
    assert_same_run(bidgame.load_run(tmp_path / "out"), played)
    assert ",=" not in (tmp_path / "out" / "offers.csv").read_text("utf-8")
    assert all(file.stat().st_size for file in bidgame.plot(tmp_path / "out", format="svg").files)


def test_a_folder_plays_again_on_its_own(small, tmp_path):
    played = bidgame.run(small, recovery="regulated", epsilon=3, demand_scale=1.1, price_cap=48, out=tmp_path / "out")
    shutil.rmtree(small)
    assert_same_run(bidgame.run(tmp_path / "out"), played)
    other = bidgame.run(tmp_path / "out", recovery="bid").options
    assert (other["epsilon"], other["demand_scale"]) == (None, 1.1)


def test_a_finished_folder_is_only_read(cli, small, tmp_path, monkeypatch):
    first = cli("run", small, "--recovery", "regulated", "--out", "out", "--json").json
    before = contents(tmp_path / "out")
    monkeypatch.delattr("bidgame.agents.game.Game._play")
    assert cli("run", small, "--recovery", "regulated", "--epsilon", 10, "--out", "out", "--json").json == first
    assert contents(tmp_path / "out") == before


def test_other_results_are_refused_with_the_difference(cli, small, tmp_path):
    cli("run", small, "--recovery", "regulated", "--out", "out")
    before = contents(tmp_path / "out")
    done = cli("run", small, "--recovery", "regulated", "--epsilon", 3, "--out", "out")
    assert done.status == 2
    assert "epsilon is 10 there and 3 here" in done.err
    assert "`run`, not `reproduce`" in cli("reproduce", "--out", "out").err
    (small / "units.csv").write_text((small / "units.csv").read_text().replace("mid,80", "mid,85"))
    assert "mid max_mw is 80 there and 85 here" in cli("run", small, "--recovery", "regulated", "--out", "out").err
    assert contents(tmp_path / "out") == before


def test_an_object_is_never_taken_for_an_earlier_one(small, tmp_path):
    bidgame.run(small, recovery=BidRecovery(), out=tmp_path / "out")
    with pytest.raises(bidgame.InputError, match="cannot be compared"):
        bidgame.run(small, recovery=BidRecovery(), out=tmp_path / "out")


def test_overwriting_waits_for_a_sound_call_and_spares_the_users_files(cli, small, tmp_path):
    out = tmp_path / "out"
    cli("run", small, "--out", out)
    cli("plot", out)
    own = [out / "notes.txt", out / "plots" / "mine.png", tmp_path / "outside.txt"]
    for file in own:
        file.write_text("mine")
    with (out / "written.txt").open("a") as ledger:
        ledger.write("\n../outside.txt")
    before = contents(out)
    assert cli("run", small, "--out", out, "--overwrite", "--demand-scale", 9).status == 1
    assert cli("run", small, "--out", out, "--overwrite", "--epsilon", 9).status == 2
    assert contents(out) == before

    assert cli("run", small, "--out", out, "--overwrite", "--recovery", "bid").status == 0
    assert_same_run(bidgame.load_run(out), bidgame.run(small, recovery="bid"))
    assert all(file.read_text() == "mine" for file in own)
    assert not (out / "plots" / "trajectories.png").exists()


def test_a_second_writer_is_refused(cli, small):
    with OutputFolder("out", run_manifest(bidgame.load_case(small), GameOptions())).writing():
        done = cli("run", small, "--out", "out")
    assert done.status == 2
    assert "Another bidgame" in done.err
    assert cli("run", small, "--out", "out").status == 0


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals and limits")
@pytest.mark.parametrize(("trouble", "status"), [("SIGINT", 130), ("SIGKILL", -9), ("full", 1)])
def test_a_broken_run_goes_on_to_the_same_tables(cli, tmp_path, trouble, status):
    (tmp_path / "rule.py").write_text(TROUBLED_RULE)
    call = ["run", "greece", "--recovery", "rule.py:Troubled", "--rounds", "8", "--out"]
    cli(*call, "whole")
    command = [sys.executable, "-m", "bidgame.runs.cli", *call, "broken"]
    done = subprocess.run(command, env=os.environ | {"TROUBLE": trouble}, capture_output=True, text=True)
    assert done.returncode == status
    assert "Traceback" not in done.stderr
    assert trouble == "SIGKILL" or "--out broken" in done.stderr
    assert (tmp_path / "broken" / "journal.jsonl").read_text().count("\n") == 4
    assert "not finished" in cli("plot", "broken").err

    shutil.copytree(tmp_path / "broken", tmp_path / "marked")
    assert cli(*call, "broken").status == 0
    for name in ["summary.json", *(f"{table}.csv" for table in RUN_TABLES)]:
        assert (tmp_path / "broken" / name).read_bytes() == (tmp_path / "whole" / name).read_bytes()

    journal = tmp_path / "marked" / "journal.jsonl"
    journal.write_text(journal.read_text().replace('"gap": 0.0', '"gap": 0.25'))
    assert "Approximate" in cli(*call, "marked").out
    assert (
        list(bidgame.load_run("marked").rounds["gap"]) == [0.25] * 5 + [0] * 3
    )  # round 5 answers the curves of round 4


@pytest.mark.parametrize("damaged", [False, True])
def test_a_resumed_run_solves_no_milp_for_the_rounds_that_it_has(small, tmp_path, monkeypatch, damaged):
    options = {"engine": "milp", "strategy": "q-learning", "rounds": 5, "workers": 1}
    whole = bidgame.run(small, **options)
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr("bidgame.runs.commands.run.run_files", Mock(side_effect=KeyboardInterrupt))
        bidgame.run(small, out=tmp_path / "run", **options)
    if damaged:
        journal = tmp_path / "run" / "journal.jsonl"
        *earlier, last = journal.read_text().splitlines(keepends=True)
        journal.write_text("".join(earlier) + last.replace('"output_mw": [', '"output_mw": [[1], '))
    cleared, clear = [], Market.clear
    monkeypatch.setattr(Market, "clear", lambda market, offers: cleared.append(offers) or clear(market, offers))
    assert_same_run(bidgame.run(small, out=tmp_path / "run", **options), whole)
    assert len(cleared) == damaged


def test_a_folder_of_format_1_opens_whole_and_plays_again(tmp_path):
    folder = shutil.copytree(FORMAT_1, tmp_path / "old")
    stored, again = bidgame.load_run(folder), bidgame.run(folder)
    assert (stored.mechanism, stored.cycle) == ({"recovery": "regulated", "epsilon": 5}, again.cycle)
    assert stored.mean_profit == pytest.approx(again.mean_profit)
    for name in RUN_TABLES:
        pd.testing.assert_frame_equal(getattr(stored, name), getattr(again, name)[getattr(stored, name).columns])
    assert bidgame.plot(folder).files
    with pytest.warns(bidgame.BidgameWarning, match="another version of the model"):
        assert_same_run(bidgame.run(folder, out=folder), again)
    assert_same_run(bidgame.load_run(folder / "model-version-1"), stored)
    assert not (folder / "plots").exists()
    assert bidgame.run(folder, out=folder).folder == folder


def test_options_that_a_folder_lacks_take_their_defaults(small, tmp_path):
    out = tmp_path / "out"
    played = bidgame.run(small, recovery="regulated", out=out)
    for file in ["manifest.json", "summary.json"]:
        edit_json(out / file, lambda document: [document["options"].pop(name) for name in ["seed", "epsilon"]])
    assert bidgame.run(small, recovery="regulated", out=out).options["seed"] == played.options["seed"]
    with pytest.raises(bidgame.InputError, match="seed is 0 there and 1 here"):
        bidgame.run(small, recovery="regulated", seed=1, out=out)


def test_a_newer_format_is_refused(cli, tmp_path):
    folder = shutil.copytree(FORMAT_1, tmp_path / "new")
    edit_json(folder / "manifest.json", lambda document: document.update(format_version=3))
    for done in [cli("plot", folder), cli("run", folder), cli("run", "greece", "--out", folder, "--overwrite")]:
        assert done.status == 2
        assert "newer bidgame" in done.err


@pytest.mark.parametrize(
    ("file", "text"), [("summary.json", "{"), ("summary.json", "[]"), ("offers.csv", ""), ("offers.csv", "a,b\n1,2\n")]
)
def test_a_damaged_folder_names_the_file(cli, tmp_path, file, text):
    folder = shutil.copytree(FORMAT_1, tmp_path / "damaged")
    (folder / file).write_text(text)
    done = cli("plot", folder)
    assert done.status == 2
    assert file in done.err
