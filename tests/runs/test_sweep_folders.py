import csv
import errno
import os
import signal
import subprocess
import sys
from dataclasses import replace
from functools import partial
from pathlib import Path

import pandas as pd
import pytest
from support.processes import wait_until

import bidgame
from bidgame.runs.folders import log
from bidgame.runs.sweeps.folder import GAMES, logged_game

STORED = Path(__file__).parent / "sweep_format_1"

# It stands still at ε = 3 for as long as the file `hold` exists.
HESITANT = """
import pathlib, time

class Hesitant:
    def __init__(self, epsilon=0.0):
        self.epsilon = epsilon

    def payment(self, accounts):
        while self.epsilon == 3 and pathlib.Path("hold").exists():
            time.sleep(0.02)
        return self.epsilon * accounts.energy_mwh
"""


@pytest.fixture
def sweep(small, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return partial(bidgame.sweep, small, recovery="regulated", epsilon="0:4:1", workers=1, out="out")


def contents(folder):
    return {file: file.read_bytes() for file in Path(folder).rglob("*") if file.is_file()}


def logged_games():
    return dict(log.Log(Path("out", GAMES)).read(logged_game))


def assert_same_table(first, second):
    assert Path(first, "sweep.csv").read_bytes() == Path(second, "sweep.csv").read_bytes()


def test_a_folder_opens_as_the_result_that_was_returned(sweep):
    returned = sweep(recovery="none,regulated", rounds="2,100")
    opened = bidgame.load_sweep("out")
    for name in ("table", "by_unit", "spread", "best"):
        pd.testing.assert_frame_equal(getattr(opened, name), getattr(returned, name), check_exact=True)
    assert (opened.options, opened.swept) == (returned.options, ("recovery", "epsilon", "rounds"))
    assert set(pd.read_csv("out/sweep.csv")["recovery"]) == {"none", "regulated"}


def test_extending_plays_only_the_new_games(sweep):
    assert sweep(epsilon=2).games_played == 1
    assert sweep().games_played == 4
    assert sweep().games_played == 0
    wider = {"recovery": "bid,regulated", "epsilon": "0:5:1", "starts": 1}
    assert sweep(**wider).games_played == 14 - 5
    sweep(**wider, out="unbroken")
    assert_same_table("out", "unbroken")


def test_a_narrower_sweep_loses_no_game(sweep):
    sweep()
    with pytest.warns(bidgame.BidgameWarning, match="leaves out 3 games"):
        assert list(sweep(epsilon="1,3").table["epsilon"]) == [1, 3]
    assert sweep().games_played == 0


@pytest.mark.parametrize(
    ("other", "difference"),
    [
        ({"price_cap": 60}, "price_cap is 50 there and 60 here"),
        ({"seed": "1,2"}, "seed is 0 there and 1,2 here"),
        ({"time_limit": 5}, "time_limit is unset there and 5 here"),
        ({"epsilon": "10:20:1"}, "epsilon is 0,1,2,3,4 there and 10,11,...,20 here"),
        ({"recovery": "bid", "epsilon": None}, "recovery is regulated there and bid here"),
        ({"strategic": "base"}, "mid strategic is True there and False here"),
    ],
)
def test_other_options_or_another_case_are_refused_by_name(sweep, other, difference):
    sweep()
    before = contents("out")
    with pytest.raises(bidgame.InputError, match=difference):
        sweep(**other)
    assert contents("out") == before


def test_an_edited_rule_is_refused(sweep):
    Path("rule.py").write_text(HESITANT)
    sweep(recovery="rule.py:Hesitant")
    Path("rule.py").write_text(HESITANT.replace("return self", "return 2 * self"))
    with pytest.raises(bidgame.InputError, match=r"code of the rule\.py:Hesitant rule has changed"):
        sweep(recovery="rule.py:Hesitant")
    Path("rule.py").unlink()
    assert len(bidgame.load_sweep("out").table) == 5


def test_overwriting_plays_anew_and_spares_the_users_files(sweep):
    sweep()
    Path("out/notes.txt").write_text("mine")
    assert sweep(overwrite=True).games_played == 5
    assert sweep(overwrite=True, price_cap=60, epsilon=1).games_played == 1
    assert len(logged_games()) == 1
    assert Path("out/notes.txt").read_text() == "mine"


def test_a_full_disk_loses_only_the_line_that_it_cut(sweep, monkeypatch, cli, small):
    sync, games = os.fsync, Path("out", GAMES)

    def fill_up(descriptor):
        if games.exists() and games.read_bytes().count(b"\n") == 3:
            os.truncate(games, games.stat().st_size - 40)
            raise OSError(errno.ENOSPC, "No space left on device")
        sync(descriptor)

    with monkeypatch.context() as full:
        full.setattr(os, "fsync", fill_up)
        full.setattr(log, "SYNC_EVERY_S", 0)
        done = cli("sweep", small, "--recovery", "regulated", "--epsilon", "0:4:1", "--workers", 1, "--out", "out")
    assert done.status == 1
    assert f"{games}: No space left" in done.err
    with pytest.warns(bidgame.BidgameWarning, match="2 games so far.*not finished"):
        so_far = bidgame.load_sweep("out")
    assert (so_far.finished, len(so_far.by_unit)) == (False, 8)
    assert (sweep().games_played, sweep().games_played) == (3, 0)
    pd.testing.assert_frame_equal(so_far.table, bidgame.load_sweep("out").table.head(2))
    sweep(out="unbroken")
    assert_same_table("out", "unbroken")


def test_a_failed_game_is_tried_again(sweep):
    Path("rule.py").write_text(HESITANT.replace("time.sleep(0.02)", "raise MemoryError"))
    Path("hold").touch()
    with pytest.warns(bidgame.BidgameWarning, match="1 of 5 games failed"):
        assert list(sweep(recovery="rule.py:Hesitant").failed["epsilon"]) == [3]
    Path("hold").unlink()
    again = sweep(recovery="rule.py:Hesitant")
    assert (again.games_played, len(again.failed)) == (1, 0)


@pytest.mark.skipif(os.name != "posix", reason="sends signals")
@pytest.mark.parametrize(("how", "workers", "status"), [("SIGINT", 2, 130), ("SIGKILL", 1, -9)])
def test_a_running_sweep_keeps_others_out_and_resumes_after_a_signal(sweep, small, how, workers, status):
    Path("rule.py").write_text(HESITANT)
    Path("hold").touch()
    arguments = ["sweep", small, *f"--recovery rule.py:Hesitant --epsilon 0:4:1 --workers {workers} --out out".split()]
    kept = 3 if workers == 1 else 4
    with subprocess.Popen(
        [sys.executable, "-m", "bidgame.runs.cli", *arguments],
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=partial(signal.signal, signal.SIGINT, signal.SIG_DFL),
    ) as first:
        try:
            wait_until(lambda: len(logged_games()) == kept)
            with pytest.raises(bidgame.InputError, match="Another bidgame is writing"):
                sweep(recovery="rule.py:Hesitant")
            os.killpg(first.pid, getattr(signal, how))  # as a terminal sends Ctrl-C
            told = first.communicate(timeout=60)[1]
        finally:
            first.kill()
    assert first.returncode == status
    assert "Traceback" not in told
    Path("hold").unlink()
    assert sweep(recovery="rule.py:Hesitant").games_played == 5 - kept
    sweep(recovery="rule.py:Hesitant", out="unbroken")
    assert_same_table("out", "unbroken")


def test_names_stay_text_through_a_folder(small, tmp_path):
    case, names = bidgame.load_case(small), ["<b>x", "=1+1", "$a$", "Μεγαλόπολη"]
    case = replace(case, units=tuple(replace(unit, name=name) for unit, name in zip(case.units, names, strict=True)))
    bidgame.sweep(case, workers=1, out=tmp_path / "out")
    opened = bidgame.load_sweep(tmp_path / "out")
    assert list(opened.case.unit_names) == list(opened.by_unit["unit"]) == names
    with (tmp_path / "out" / "by_unit.csv").open(encoding="utf-8-sig") as file:
        assert [row["unit"] for row in csv.DictReader(file)] == ["<b>x", "'=1+1", "$a$", "Μεγαλόπολη"]


@pytest.mark.parametrize(("old", "new"), [("ended", "other"), (",cycle,", ",cycle,x")])
def test_a_damaged_table_is_named(sweep, old, new):
    sweep(out="out", epsilon="0:12:1")
    table = Path("out/sweep.csv")
    table.write_text(table.read_text().replace(old, new).replace(",equilibrium,", ",equilibrium,x"))
    with pytest.raises(bidgame.InputError, match=r"sweep\.csv is damaged"):
        bidgame.load_sweep("out")


def test_a_folder_of_format_1_opens():
    opened = bidgame.load_sweep(STORED)
    assert (opened.swept, len(opened.table), len(opened.spread)) == (("recovery", "epsilon"), 6, 3)
    best = opened.best.query("criterion == 'consumer_payment' and recovery == 'regulated'").iloc[0]
    assert (best["epsilon"], best["mean"]) == (5, pytest.approx(23395.5556))


def test_a_folder_of_format_1_can_be_extended(tmp_path):
    for file, content in contents(STORED).items():
        (copy := tmp_path / file.relative_to(STORED)).parent.mkdir(exist_ok=True)
        copy.write_bytes(content)
    extend = partial(bidgame.sweep, STORED, recovery="none,regulated", starts=1, workers=1, out=tmp_path)
    with pytest.warns(bidgame.BidgameWarning, match="another version of the model.*model-version-1"):
        extended = extend(epsilon="0,5,9")
    assert (len(extended.table), extended.games_played) == (8, 8)
    assert extend(epsilon="0,5,9,10").games_played == 2
    assert extend(epsilon=0, overwrite=True).games_played == 4
    for name in ("sweep.csv", "games.jsonl", "manifest.json"):
        assert (tmp_path / "model-version-1" / name).read_bytes() == (STORED / name).read_bytes()
