"""What holds for the folder of every command."""

import errno
import json
import random
import shutil
from functools import partial
from pathlib import Path
from unittest.mock import Mock

import pandas as pd
import pytest

import bidgame
from bidgame.runs.games.tables import RUN_TABLES

HERE = Path(__file__).parent
CALLS = {
    "run": "run small --rounds 3",
    "sweep": "sweep small --recovery none,bid --rounds 3 --workers 1",
    "equilibria": "equilibria small --starts 1 --max-profiles 0 --rounds 3",
    "invest": "invest toy-day --method screening",
}
FAULTY = "class Faulty:\n    def choose(self, *_):\n        raise ValueError('faulty')\n"


def contents(folder):
    return {str(file.relative_to(folder)): file.read_bytes() for file in Path(folder).rglob("*") if file.is_file()}


def edit_rows(file, edit):
    header, *rows = Path(file).read_text().splitlines()
    Path(file).write_text("\n".join([header, *edit(rows)]) + "\n")


def shuffle_tables(folder):
    for file in Path(folder).glob("*.csv"):
        edit_rows(file, lambda rows: random.Random(1).sample(rows, len(rows)))


@pytest.mark.parametrize("command", CALLS)
def test_results_of_another_model_version_are_kept_aside_and_worked_out_again(cli, small, command):
    call, manifest = [*CALLS[command].split(), "--out", "out"], Path("out/manifest.json")
    cli(*call)
    fresh = contents("out")
    manifest.write_text(json.dumps(json.loads(manifest.read_text()) | {"model_version": 1}))
    for file in Path("out").glob("*.jsonl"):
        file.write_text(file.read_text().replace('"gap": 0.0', '"gap": 0.5'))
    old = contents("out")
    done = cli(*call)
    assert (done.status, "another version of the model" in done.err) == (0, True)
    assert contents("out/model-version-1") | {".lock": b""} == old | {".lock": b""}
    assert {name: content for name, content in contents("out").items() if "model-version" not in name} == fresh
    assert "another version" not in cli(*call).err


@pytest.mark.parametrize(
    "call",
    [
        "run small --demand-scale 9",
        "run small --strategy faulty.py:Faulty",
        "equilibria small --demand-scale 9",
    ],
)
def test_a_call_that_fails_at_once_leaves_nothing_and_replaces_nothing(cli, small, call):
    Path("faulty.py").write_text(FAULTY)
    cli(*CALLS["run"].split(), "--out", "old")
    before = contents("old")
    for place in (["--out", "new/deeper"], ["--out", "old", "--overwrite"]):
        try:
            assert cli(*call.split(), *place).status in (1, 2)
        except ValueError as error:  # the user's own
            assert "faulty" in str(error)
    assert not Path("new").exists()
    assert contents("old") == before


def test_a_sweep_whose_games_all_fail_replaces_nothing(cli, small):
    cli(*CALLS["sweep"].split(), "--out", "old")
    before = contents("old")
    assert cli("sweep", small, "--demand-scale", "8,9", "--workers", 1, "--out", "old", "--overwrite").status == 1
    assert contents("old") == before


def test_an_extended_sweep_drops_its_plots_and_report(cli, small):
    call = ["sweep", small, "--recovery", "regulated", "--rounds", 2, "--workers", 1, "--out", "out", "--epsilon"]
    cli(*call, "1,2")
    drawn = [Path("out/report.html"), Path("out/plots/epsilon.png")]
    drawn[1].parent.mkdir()
    for file in [*drawn, mine := Path("out/plots/mine.png")]:
        file.write_text("drawn")
    with Path("out/written.txt").open("a") as ledger:
        ledger.write("\nreport.html\nplots/epsilon.png")
    cli(*call, "1,2")
    assert all(file.exists() for file in drawn)
    cli(*call, "1,2,3")
    assert [file.exists() for file in [*drawn, mine]] == [False, False, True]


def test_an_interrupted_extension_opens_with_its_games_so_far(small, tmp_path, monkeypatch):
    sweep = partial(bidgame.sweep, small, recovery="regulated", rounds=2, workers=1, out=tmp_path / "out")
    sweep(epsilon="3,9")
    monkeypatch.setattr("bidgame.runs.commands.sweep.sweep_files", Mock(side_effect=KeyboardInterrupt))
    with pytest.raises(KeyboardInterrupt):
        sweep(epsilon="1:3:1")
    with pytest.warns(bidgame.BidgameWarning, match="not finished"):
        so_far = bidgame.load_sweep(tmp_path / "out")
    assert list(so_far.table["epsilon"]) == [1, 2, 3]
    assert "not finished" in so_far.notes[0]


@pytest.mark.parametrize("kind", ["run", "run of format 1", "sweep", "sweep of format 1", "screening", "entry-exit"])
def test_sorted_tables_are_put_back_in_order_and_cut_ones_refused(small, tmp_path, kind):
    out = tmp_path / "out"
    if "format" in kind:
        shutil.copytree(HERE / ("format_1" if "run" in kind else "sweep_format_1"), out)
    elif kind == "run":
        bidgame.run(small, recovery="bid", overstate="2", rounds=12, out=out)
    elif kind == "sweep":
        swept = {"recovery": "regulated,cost", "epsilon": "10,2.5", "anticipated": "true,false", "gap": "0.1,0"}
        bidgame.sweep(small, **swept, starts=1, rounds=2, workers=1, out=out)
    else:
        bidgame.invest("toy-day", method=kind, out=out)

    def tables():
        if "run" in kind:
            return {name: getattr(bidgame.load_run(out), name) for name in RUN_TABLES}
        if "sweep" in kind:
            return {"sweep": (sweep := bidgame.load_sweep(out)).table, "by_unit": sweep.by_unit}
        return bidgame.load_investment(out).tables

    written = tables()
    shuffle_tables(out)
    for name, table in tables().items():
        pd.testing.assert_frame_equal(table, written[name], obj=name)
    for name in written:
        whole = (file := out / f"{name}.csv").read_bytes()
        edit_rows(file, lambda rows: rows[1:])
        if not (kind == "run of format 1" and name in ("curves", "gains", "market_power")):  # of no known length
            with pytest.raises(bidgame.InputError, match=f"{name}.csv is damaged: it has .* rows"):
                tables()
        file.write_bytes(whole)


def test_a_table_that_is_open_elsewhere_is_to_be_closed(cli, small, monkeypatch):
    call, replace = ["sweep", small, "--rounds", 2, "--workers", 1, "--out", "my results"], Path.replace
    cli(*call)

    def locked(draft, target):
        if target.name == "sweep.csv":
            raise PermissionError(errno.EACCES, "Access is denied", str(draft))
        return replace(draft, target)

    with monkeypatch.context() as windows:
        windows.setattr(Path, "replace", locked)
        told = cli(*call, "--starts", 1).err
    assert "sweep.csv: Access is denied" in told
    assert "close it" in told
    assert '--out "my results"' in told
    assert cli(*call, "--starts", 1, "--json").json["games_played"] == 0


def test_a_report_is_not_written_under_the_name_of_another_format(cli):
    done = cli("report", HERE / "format_1", "--out", "report.pdf")
    assert (done.status, "must end in .html" in done.err, Path("report.pdf").exists()) == (2, True, False)
