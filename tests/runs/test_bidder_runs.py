"""Bidders as options of `run`: users' own strategies, wrong calls, resumed folders and workers."""

from dataclasses import replace
from pathlib import Path

import pytest
from cases.generator import random_game
from cases.small_games import PRICE_WAR, with_firms

import bidgame
from bidgame.mechanisms.auction import Auction
from bidgame.runs.folders.output import OutputFolder
from bidgame.runs.games.tables import RUN_TABLES
from bidgame.runs.workers import late
from bidgame.runs.workers.base import InProcess

EXAMPLES = Path(__file__).parents[2] / "examples"
CLIMBER = f"{EXAMPLES / 'own_strategy.py'}:HillClimber"
BIDDERS = [
    {"update": "sequential"},
    {"update": "random", "inertia": 0.3},
    {"firms": "by-unit", "overstate": 2},
    {"strategy": "fictitious-play"},
    {"strategy": "regret-matching", "firms": "by-unit", "inertia": 0.2},
    {"strategy": "q-learning", "nash_rounds": "2:20:3", "start": 2},
    {"strategy": CLIMBER, "strategy_of": {"F": "best-response"}},
]


def files(folder):
    return {name: (folder / name).read_bytes() for name in ["summary.json", *(f"{name}.csv" for name in RUN_TABLES)]}


def interrupted(monkeypatch, after_round, case, **options):
    def keep(folder, entry, keep=OutputFolder.keep, **more):
        keep(folder, entry, **more)
        if entry["round"] == after_round:
            raise KeyboardInterrupt

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(OutputFolder, "keep", keep)
        bidgame.run(case, **options)


@pytest.mark.parametrize("bidders", BIDDERS, ids=lambda bidders: "-".join(bidders))
def test_every_kind_of_bidder_resumes_to_the_same_files(bidders, tmp_path, monkeypatch):
    partner = bidgame.Unit(name="d", max_mw=10, min_mw=1, cost_per_mwh=12, start_cost=20)
    case = with_firms(replace(PRICE_WAR, units=(*PRICE_WAR.units, partner)), a="F", d="F")
    options = {"recovery": "bid", "rounds": 14, "price_step": 1, **bidders}
    whole = bidgame.run(case, out=tmp_path / "whole", **options)
    assert whole.rounds_played > 7
    interrupted(monkeypatch, 6, case, out=tmp_path / "broken", **options)
    bidgame.run(case, out=tmp_path / "broken", **options)
    assert files(tmp_path / "broken") == files(tmp_path / "whole")
    assert bidgame.load_run(tmp_path / "broken").summary | {"folder": 0} == whole.summary | {"folder": 0}


def test_a_resumed_learner_does_not_work_out_its_curves_again(tmp_path, monkeypatch):
    options = {"strategy": "regret-matching", "recovery": "bid", "rounds": 30, "out": tmp_path}
    interrupted(monkeypatch, 29, PRICE_WAR, **options)
    lines, work_out = [], Auction.work_out
    monkeypatch.setattr(Auction, "work_out", lambda auction, line: lines.append(line) or work_out(auction, line))
    bidgame.run(PRICE_WAR, **options)
    assert len(lines) == 2


def test_a_strategy_that_cannot_repeat_itself_is_reported(tmp_path, monkeypatch):
    source = "import os\nclass Moody:\n def choose(self, generator): return int(os.environ['MOOD'])"
    (tmp_path / "moody.py").write_text(source)
    options = {"strategy": f"{tmp_path / 'moody.py'}:Moody", "rounds": 6, "out": tmp_path / "out"}
    monkeypatch.setenv("MOOD", "1")
    interrupted(monkeypatch, 4, PRICE_WAR, **options)
    monkeypatch.setenv("MOOD", "2")
    with pytest.warns(bidgame.BidgameWarning, match="Round 2 has other offers"):
        assert bidgame.run(PRICE_WAR, **options).mean_offer["a"] == 16


def test_workers_give_the_same_files(tmp_path):
    options = {"strategy": "regret-matching", "recovery": "bid", "engine": "milp", "overstate": 2, "rounds": 3}
    for workers in (1, 2):
        bidgame.run(random_game(1), workers=workers, out=tmp_path / str(workers), **options)
    assert files(tmp_path / "1") == files(tmp_path / "2")


@pytest.mark.slow
def test_a_dask_cluster_gives_the_same_results():
    distributed = pytest.importorskip("distributed")
    loopback = {"host": "127.0.0.1", "protocol": "tcp://", "dashboard_address": "127.0.0.1:0"}
    options = {"recovery": "bid", "update": "random", "rounds": 8}
    with distributed.LocalCluster(n_workers=2, threads_per_worker=1, processes=False, **loopback) as cluster:
        for command in (bidgame.run, bidgame.equilibria):
            there = command(PRICE_WAR, scheduler=cluster.scheduler_address, **options)
            assert there.summary == command(PRICE_WAR, workers=1, **options).summary


@pytest.mark.parametrize(
    ("engine", "patience_s", "used"), [("milp", 1e-9, True), ("milp", 1e9, False), ("fast", 1e-9, False)]
)
def test_workers_start_unasked_only_for_long_milp_work(engine, patience_s, used, monkeypatch):
    batches = []

    class Watched(InProcess):
        def outcomes(self, function, tasks):
            batches.append(function)
            return super().outcomes(function, tasks)

    alone = bidgame.run(PRICE_WAR, rounds=2, workers=1)
    monkeypatch.setattr(late, "PATIENCE_S", patience_s)
    monkeypatch.setattr(late, "open_workers", Watched)
    assert bidgame.run(PRICE_WAR, rounds=2, engine=engine).offers.equals(alone.offers)
    assert bool(batches) == used


def test_a_folder_plays_a_mix_again_but_never_loads_a_strategy(cli, small):
    mix = ("--strategy-of", "mid=fixed-markup", "--strategy-option", "markup=4", "--overstate", "2,3", "--rounds", 5)
    first = cli("run", small, *mix, "--out", "mixed", "--json").json
    assert cli("run", "mixed", "--json").json | {"folder": "mixed"} == first
    for flags in [("--strategy", CLIMBER), ("--strategy-of", f"mid={CLIMBER}")]:
        assert cli("run", small, *flags, "--rounds", 3, "--out", "own", "--overwrite").status == 0
        assert f"never loads code. Name a rule with {flags[0]}." in cli("run", "own").err
        assert cli("run", "own", *flags).status == 0


def test_the_terminal_shows_intervals_incentives_and_market_power(cli, small):
    out = cli("run", small, "--strategy", "q-learning", "--rounds", 40, "--overstate", 2).out
    for words in ["rounds 21 to 40", "95 % interval", "Incentive", "Nash gap", "Lerner index", "pivotal"]:
        assert words in out


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--strategy q-lerning", "Did you mean 'q-learning'"),
        ("--strategy-of backup=truthful", "Unknown player 'backup'"),
        ("--strategy-of mid=bold", "Unknown strategy"),
        ("--strategy-option markup=3", "'markup'"),
        ("--strategy fixed-markup --strategy-option pek.markup=3", "Did you mean 'peak'"),
        ("--strategy fixed-markup --strategy-option markup=2.5", "multiple of the price step"),
        ("--strategy q-learning --strategy-option learning_rate=2", "from 0 to 1"),
        ("--update serial", "sequential"),
        ("--inertia 1", "below 1"),
        ("--firms joint", "by-unit"),
        ("--overstate=-0.5", "at least 0"),
        ("--overstate 2+much", "'much'"),
        ("--recovery bid --anticipated", "--recovery cost"),
        ("--rounds 10 --burn-in 10", "none of the 10"),
        ("--nash-rounds 5:1", "'5:1'"),
        ("--workers 2 --scheduler x", "not both"),
    ],
)
def test_a_wrong_choice_of_bidders_is_explained(cli, small, tmp_path, flags, words):
    done = cli("run", small, *flags.split())
    assert (done.status, (tmp_path / "results").exists()) == (2, False)
    assert words in done.err


@pytest.mark.parametrize(
    ("body", "words"),
    [
        ("pass", "no method 'choose'"),
        ("def choose(self, generator): return 25.0", "from 0 to 30, not 25.0"),
        ("def choose(self, generator): return -1", "not -1"),
        ("def choose(self, generator): return generator.cost", "Mine.choose failed for base after round 1"),
    ],
)
def test_a_faulty_strategy_is_explained(cli, small, tmp_path, body, words):
    (tmp_path / "mine.py").write_text(f"class Mine:\n    {body}\n")
    done = cli("run", small, "--strategy", "mine.py:Mine")
    assert done.status == 2
    assert words in done.err


def test_the_example_with_firms_is_the_greek_case():
    owned, greece = (bidgame.run(case, firms="ignore", rounds=2) for case in (EXAMPLES / "greek_firms", "greece"))
    assert owned.settlements.drop(columns="firm").equals(greece.settlements)
