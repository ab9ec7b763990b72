import os
import subprocess
import sys
from dataclasses import fields

import pytest

import bidgame
from bidgame.market.formats import ImportOptions
from bidgame.mechanisms.settlement import STUDY_FIGURES
from bidgame.runs.cli import COMMANDS
from bidgame.runs.options.game import CASE_OPTIONS

HEAVY = {"numpy", "pandas", "mesa", "numba", "pyomo", "matplotlib"}


@pytest.mark.parametrize("arguments", [["--help"], ["--version"], ["run", "--help"]], ids=" ".join)
def test_help_imports_nothing_heavy(arguments):
    command = [sys.executable, "-X", "importtime", "-m", "bidgame.runs.cli", *arguments]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "bidgame" in done.stdout
    assert "typer" in imported
    assert not imported & HEAVY


def test_every_export_exists_and_every_command_is_one():
    assert all(getattr(bidgame, name).__name__ == name for name in bidgame.__all__)
    assert {name.replace("import", "import_case") for name in COMMANDS} - {"app"} <= set(bidgame.__all__)


def test_every_import_option_is_a_flag():
    assert set(CASE_OPTIONS) == {field.name for field in fields(ImportOptions)}


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("run small --recovery regulated --epsilon -1", ["epsilon", "-1"]),
        ("run small --recovery regulated --epsilon nan", ["--epsilon", "finite"]),
        ("run small --epsilon 3", ["--epsilon", "regulated"]),
        ("run small --recovery bid --alpha 0.1", ["--alpha", "variable-cost"]),
        ("run small --recovery regulate", ["Did you mean 'regulated'", "variable-cost"]),
        ("run small --pricing nodal", ["nodal", "fixed"]),
        ("run small --pricing-option beta=1", ["beta", "fixed"]),
        ("run small --pricing-option beta", ["NAME=VALUE"]),
        ("run small --rounds 0", ["--rounds", "at least 1"]),
        ("run small --rounds 2.5", ["--rounds", "whole"]),
        ("run small --price-step 0", ["--price-step"]),
        ("run small --price-step 1e-9", ["limit"]),
        ("run small --seed -1", ["--seed"]),
        ("run small --engine quick", ["quick", "milp"]),
        ("run small --recovery missing.py:Rule", ["missing.py"]),
        ("run small --out small", ["not results"]),
        ("run small --out small --overwrite", ["not results"]),
        ("run small --out small/units.csv", ["is a file"]),
        ("run small --out small/units.csv/run", ["units.csv"]),
        ("run nowhere", ["nowhere"]),
        ("clear small --offer U99=5", ["U99", "base"]),
        ("clear small --offer base", ["NAME=VALUE"]),
        ("clear small --offer base=cheap", ["base", "cheap"]),
        ("clear small --offer base=1 --offer base=2", ["twice"]),
        ("plot small", ["not a result folder"]),
        ("plot nowhere", ["nowhere"]),
        ("plot small --format gif", ["gif", "svg"]),
        ("new small", ["small"]),
    ],
)
def test_a_wrong_call_gets_one_message_and_changes_nothing(cli, small, tmp_path, arguments, words):
    before = {path: path.is_file() and path.read_bytes() for path in tmp_path.rglob("*")}
    done = cli(*arguments.split(), "--json")
    assert (done.status, done.out) == (2, "")
    assert done.err.startswith("Error: ")
    assert all(word in done.err for word in words), done.err
    assert {path: path.is_file() and path.read_bytes() for path in tmp_path.rglob("*")} == before


@pytest.mark.parametrize("command", ["check", "clear", "run"])
@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("mid,80,20", "mid,80,90", ["min_mw", "max_mw"]),
        (",cost_per_mwh,", ",stop_cost,", ["cost_per_mwh"]),
        ("mid,", "base,", ["base"]),
        ("mid,80,20,30", "mid,80,20,NaN", ["cost_per_mwh"]),
    ],
)
def test_a_faulty_case_names_its_file(cli, small, command, old, new, words):
    (small / "units.csv").write_text((small / "units.csv").read_text().replace(old, new))
    done = cli(command, small)
    assert done.status == 2
    assert all(word in done.err for word in ["units.csv", *words]), done.err


@pytest.mark.parametrize("command", ["check", "clear", "run"])
def test_an_infeasible_day_names_the_hour_and_the_shortage(cli, small, tmp_path, command):
    (small / "hours.csv").write_text("hour,demand_mw\n1,90\n2,150\n3,397\n4,120\n")
    done = cli(command, small)
    assert done.status == 1
    assert "hour 3" in done.err.lower()
    assert "37 MW" in done.err
    assert not (tmp_path / "results").exists()


def test_a_game_needs_a_price_cap(cli, small):
    (small / "case.toml").unlink()
    assert "--price-cap" in cli("check", small).out
    assert cli("run", small).status == 2
    assert cli("run", small, "--price-cap", 45, "--json").json["options"]["price_cap"] == 45


@pytest.mark.parametrize("engine", ["fast", "milp"])
def test_clear_gives_the_reference_day(cli, greek_results, engine):
    expected = greek_results["truthful_day_with_cost_recovery"]
    day = cli("clear", "greece", "--recovery", "cost", "--engine", engine, "--json").json
    for name in ["true_cost", "energy_price", "reserve_price", *STUDY_FIGURES]:
        assert day[name] == pytest.approx(expected[name], abs=1e-3)
    assert [unit["profit"] for unit in day["units"].values()] == pytest.approx(expected["profit"], abs=1e-3)
    assert (day["engine"], day["gap"], day["offered_cost"]) == (engine, 0, pytest.approx(day["true_cost"]))
    assert day["units"]["U1"]["on"] == [True] * 24
    assert {"output_mw", "revenue", "recovery_payment"} <= day["units"]["U2"].keys()


def test_a_new_case_checks_plays_and_plots(cli, tmp_path):
    assert cli("new", "mine").status == 0
    assert cli("check", "mine", "--json").json["feasible"] is True
    played = cli("run", "mine", "--rounds", 5, "--json").json
    assert [folder.name for folder in (tmp_path / "results").iterdir()] == [os.path.split(played["folder"])[1]]
    files = cli("plot", played["folder"], "--json").json["files"]
    assert files
    assert all((tmp_path / file).read_bytes().startswith(b"\x89PNG") for file in files)


def test_import_applies_its_options(cli, small):
    assert cli("import", small, "--out", "copy", "--price-cap", 70, "--strategic", "mid").status == 0
    facts = cli("check", "copy", "--json").json
    assert (facts["price_cap"], facts["strategic"]) == (70, ["mid"])


@pytest.mark.parametrize("command", ["clear greece", "check greece", "run greece --rounds 3"])
def test_output_fits_80_columns_and_names_the_engine(cli, command):
    out = cli(*command.split()).out
    assert max(map(len, out.splitlines())) <= 80
    assert "Engine: fast, because" in out


def test_names_are_not_markup(cli, small):
    (small / "units.csv").write_text((small / "units.csv").read_text().replace("mid", "[/b]:cat:"))
    assert "[/b]:cat:" in cli("clear", small).out


def test_a_closed_pipe_is_no_error():
    command = [sys.executable, "-m", "bidgame.runs.cli", "clear", "greece"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert process.stderr.read() == b""


@pytest.mark.parametrize(
    "call",
    [
        "equilibria small --starts 1000000000",
        "sweep small --starts 1000000000",
        "run small --rounds 1e15",
        "run small --rounds 1000000000 --strategy q-learning",
        "run small --rounds 1000000000 --nash-rounds 1:1000000000",
        "sweep small --workers 1000000000",
        "prices small --points 1000000000",
        "invest toy-day --box 1000000000",
        "invest toy-day --max-mixes 1e15",
        "invest toy-day --method spread --commitments 1000000000",
        "invest toy-day --method sweep --renewable-mw 0:1000000000:1",
    ],
)
def test_a_count_past_its_limit_is_refused(cli, small, tmp_path, call):
    done = cli(*call.split())
    assert (done.status, "at most" in done.err, (tmp_path / "results").exists()) == (2, True, False)


@pytest.mark.parametrize(
    ("call", "option", "value"),
    [
        ("sweep --anticipated small --recovery cost --rounds 1 --workers 1", "anticipated", True),
        ("run small --recovery cost --rounds 1 --anticipated", "anticipated", True),
        ("run small --recovery cost --rounds 1 --anticipated false", "anticipated", False),
        ("invest toy-day --fold-no-load true --method screening", "fold_no_load", True),
        ("invest toy-day --fold-no-load --method screening", "fold_no_load", True),
    ],
)
def test_a_switch_takes_a_value_or_none(cli, small, call, option, value):
    assert cli(*call.split(), "--json").json["options"][option] is value


def test_results_are_stored_with_both_outputs_closed(cli, small, monkeypatch):
    with monkeypatch.context() as closed:
        closed.setattr(sys, "stdout", None)
        closed.setattr(sys, "stderr", None)
        assert cli("run", small, "--rounds", 1, "--out", "out").status == 0
        sys.stdout.close()
        sys.stderr.close()
    assert cli("run", small, "--rounds", 1, "--out", "out", "--json").json["rounds_played"] == 1
