"""Which games a call asks for. Nothing is played here."""

import json
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pytest

import bidgame
from bidgame.runs.options.game import GAME_OPTIONS
from bidgame.runs.options.ranges import MAX_GAMES
from bidgame.runs.sweeps.experiment import read_plan


def games(source, *names, **options):
    plan = read_plan(source, options)
    return [tuple((plan.defaults | dict(game.key)).get(name) for name in names) for game in plan.games]


@pytest.mark.parametrize(
    ("given", "values"),
    [
        ("3,5,8", [3, 5, 8]),
        ("0:20:5", [0, 5, 10, 15, 20]),
        ("0:0.5:0.1", [0, 0.1, 0.2, 0.3, 0.4, 0.5]),
        ("0.1:0.7:0.2", [0.1, 0.3, 0.5, 0.7]),
        ("0:10:4", [0, 4, 8]),
        ("7:7:1", [7]),
        ("1e2:3e2:1e2", [100, 200, 300]),
        (" 20, 0:2:1 ,1.0", [20, 0, 1, 2]),
        (range(3), [0, 1, 2]),
        (np.array([1.5, 2]), [1.5, 2]),
        (np.float64(4), [4]),
        (["0:1:1", 9], [0, 1, 9]),
    ],
)
def test_lists_and_ranges(given, values):
    assert games("greece", "epsilon", recovery="regulated", epsilon=given) == [(value,) for value in values]


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        ("--epsilon 5:1:1", "empty range"),
        ("--epsilon 0:5:0", "step above 0"),
        ("--epsilon 5:0:-1", "step above 0"),
        ("--epsilon 0:5", "first:last:step"),
        ("--epsilon 0:5:1:2", "first:last:step"),
        ("--epsilon a:5:1", "finite number, not 'a'"),
        ("--epsilon 0::1", "finite number, not ''"),
        ("--epsilon 0:inf:1", "finite number"),
        ("--epsilon 1,,2", "empty item"),
        ("--epsilon=", "empty item"),
        ("--epsilon 1,nan", "finite number"),
        ("--epsilon 3,-1,5", "0 or more"),
        ("--epsilon 0:1e12:1", "1,000,000,000,001 values, and a sweep takes at most 100,000"),
        ("--epsilon 0:1e300:1e-300", "at most 100,000"),
        ("--epsilon 1:1000:1 --seed 1:1000:1", "1,000,000 games"),
        ("--starts 1000000000", "at most 100,000"),
        ("--starts -1", "at least 0"),
        ("--starts 2 --start 1", "not both"),
        ("--rounds 1:2:0.5", "whole number"),
        ("--alpha 0.1,0.2", "--alpha does not apply to --recovery regulated"),
        ("--pricing fixed,fixd", "Did you mean 'fixed'"),
        ("--pricing-option beta=1,2", "beta"),
        ("--engine auto,slow", "Unknown engine"),
        ("--workers 0", "--workers"),
    ],
)
def test_a_wrong_call_is_refused_before_anything_is_written(cli, tmp_path, arguments, reason):
    done = cli("sweep", "greece", "--recovery", "regulated", *arguments.split())
    assert (done.status, done.out) == (2, "")
    assert reason in done.err
    assert not list(tmp_path.iterdir())


def test_an_empty_python_list_is_refused():
    with pytest.raises(bidgame.InputError, match="empty list"):
        bidgame.sweep("greece", recovery="regulated", epsilon=[])


def test_an_option_applies_only_to_the_rules_that_have_it():
    options = {"recovery": "none,regulated,variable-cost", "epsilon": "1,2", "alpha": "0.5", "price_cap": "140,150"}
    assert games("greece", "recovery", "epsilon", "alpha", "price_cap", **options) == [
        (*rule, cap)
        for rule in [("none", None, None), ("regulated", 1, None), ("regulated", 2, None), ("variable-cost", None, 0.5)]
        for cap in (140, 150)
    ]


@dataclass
class Tilted:
    slope: float = 1.0

    def pricer(self, market): ...


def test_a_pricing_option_is_swept_for_the_rule_that_has_it():
    found = games(
        "greece", "pricing", "pricing_option.slope", pricing=["fixed", Tilted], pricing_option="slope=0:1:0.5"
    )
    assert found == [("fixed", None), ("Tilted", 0), ("Tilted", 0.5), ("Tilted", 1)]


def test_a_strategys_parameter_applies_where_some_player_has_it():
    options = {"strategy_of": "U2=truthful,fixed-markup", "strategy_option": "markup=1,2"}
    found = games("greece", "strategy_of.U2", "strategy_option.markup", **options)
    assert found == [("truthful", None), ("fixed-markup", 1), ("fixed-markup", 2)]


def test_a_list_within_one_game_is_no_sweep():
    assert games("greece", "overstate", overstate="1,1.5+2") == [(None,), ("1.5+2",)]
    assert games("greece", "overstate", overstate=[3, [1.5, 2]]) == [("3",), ("1.5+2",)]


def test_objects_of_one_class_are_different_games():
    assert games("greece", "pricing", pricing=[Tilted(), Tilted()]) == [("Tilted #1",), ("Tilted #2",)]


def test_starts_are_added_to_the_truthful_one():
    assert games("greece", "start", starts=2) == [(0,), (1,), (2,)]


def test_the_help_has_every_option_of_run_and_the_size_limit(cli, monkeypatch):
    monkeypatch.setenv("COLUMNS", "400")
    shown = cli("sweep", "--help").out
    assert [name for name in GAME_OPTIONS if f"--{name.replace('_', '-')}" not in shown] == []
    assert f"{MAX_GAMES:,} games" in shown


def test_a_run_folder_supplies_the_options_that_are_not_given():
    folder = Path(__file__).parent / "format_1"
    stored = json.loads((folder / "manifest.json").read_text())["options"]
    expected = [(stored["recovery"], stored["epsilon"], scale) for scale in (0.9, 1)]
    assert games(folder, "recovery", "epsilon", "demand_scale", demand_scale="0.9,1") == expected


EXPERIMENT = """
case = "small"
price-cap = 55
starts = 1

[[games]]
recovery = ["none", "rule.py:Flat"]
starts = 0

[[games]]
recovery = "regulated"
epsilon = "0:2:2"
price_cap = 60
"""


def test_an_experiment_is_its_groups_of_games_and_flags_prevail(small):
    (path := small.parent / "experiment.toml").write_text(EXPERIMENT)
    (small.parent / "rule.py").write_text("class Flat:\n    def payment(self, accounts):\n        return 1.0\n")
    own = f"{small.parent.as_posix()}/rule.py:Flat"
    assert games(path, "recovery", "epsilon", "price_cap", "start") == [
        ("none", None, 55, 0),
        (own, None, 55, 0),
        *(("regulated", epsilon, 60, start) for epsilon in (0, 2) for start in (0, 1)),
    ]
    assert games(path, "epsilon", "price_cap", epsilon=7, price_cap=70, starts=0) == [(None, 70), (None, 70), (7, 70)]


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("case = greece", "line 1"),
        ('recovery = "bid"', "names its case"),
        ('case = "greece"\nepsilom = 3', "Did you mean 'epsilon'"),
        ('case = "greece"\n[games]\nseed = 3', r"\[\[games\]\]"),
        ('case = "greece"\n[[games]]\n[[games]]\nseed = "3:1:1"', "number 2: --seed 3:1:1 is an empty range"),
    ],
)
def test_a_faulty_experiment_is_named(tmp_path, text, reason):
    (path := tmp_path / "faulty.toml").write_text(text)
    with pytest.raises(bidgame.InputError, match=f"faulty.toml.*{reason}"):
        bidgame.sweep(path)


def test_the_example_experiment_is_valid():
    assert len(games(Path(__file__).parents[2] / "examples" / "recovery_design.toml")) == (3 + 11 + 5) * 5
