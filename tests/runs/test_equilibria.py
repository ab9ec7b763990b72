import json
from dataclasses import replace

import pytest
from cases.generator import random_game
from cases.small_games import MUST_RUN, PRICE_WAR, BruteForce

import bidgame
from bidgame.runs.equilibria.openings import OpeningWorker

ALONE, PARTNERS = (None, None, None), ("F", None, "F")
GAMES = [
    (0, ALONE, {"recovery": "none"}),
    (1, ALONE, {"recovery": "cost"}),
    (2, ALONE, {"recovery": "cost", "anticipated": True}),
    (3, ALONE, {"recovery": "variable-cost"}),
    (4, ALONE, {"recovery": "bid"}),
    (5, ALONE, {"recovery": "regulated", "epsilon": 7, "overstate": 2}),
    (6, PARTNERS, {"recovery": "none", "overstate": 2}),
    (7, PARTNERS, {"recovery": "regulated", "epsilon": 7, "firms": "by-unit"}),
    (8, PARTNERS, {"recovery": "none", "firms": "by-unit"}),
]


def listed(result, brute):
    exact = result.outcomes.query("kind == 'equilibrium'")["outcome"]
    return set(brute.profiles(result.offers[result.offers["outcome"].isin(exact)]))


@pytest.mark.parametrize(("seed", "firms", "options"), GAMES)
def test_enumeration_finds_the_equilibria_of_brute_force_and_the_gap_is_zero_only_there(seed, firms, options):
    case = random_game(seed, firms)
    result, brute = bidgame.equilibria(case, starts=3, **options), BruteForce(case, **options)
    expected = set(brute.equilibria())
    assert result.exhaustive
    assert listed(result, brute) == expected
    assert (result.least_nash_gap == 0) == bool(expected)
    wander = bidgame.run(case, strategy="q-learning", rounds=25, nash_rounds="all", **options)
    for profile, nash_gap in zip(brute.profiles(wander.offers), wander.rounds["nash_gap"], strict=True):
        assert (nash_gap == 0) == (profile in expected) or (nash_gap == 0 and wander.nash_gap_accuracy == "lower bound")


@pytest.mark.parametrize(("seed", "firms", "options"), GAMES)
def test_gambit_reads_the_export_and_finds_the_same_equilibria(seed, firms, options, tmp_path):
    gambit = pytest.importorskip("pygambit")
    case = random_game(seed, firms)
    result = bidgame.equilibria(case, starts=0, out=tmp_path, **options)
    game, brute = gambit.read_nfg(str(tmp_path / "game.nfg")), BruteForce(case, **options)
    found = set()
    for equilibrium in gambit.nash.enumpure_solve(game).equilibria:
        chosen = {}
        for player in game.players:
            (label,) = (strategy.label for strategy in player.strategies if equilibrium[strategy] == 1)
            choices = [part.partition(" x") for part in label.removeprefix("offer ").split(", ")]
            offers = [
                (float(price), float(factor or 1)) for prices, _, factor in choices for price in prices.split("/")
            ]
            chosen |= dict(zip(brute.strategies[player.label][0], offers, strict=True))
        profile = tuple((round(chosen[u.name][0] - u.cost_per_mwh, 6), chosen[u.name][1]) for u in brute.strategic)
        for player in game.players:
            assert float(equilibrium.payoff(player)) == pytest.approx(brute.payoffs(profile)[player.label], abs=1e-3)
        found.add(profile)
    assert found == listed(result, brute)


@pytest.mark.parametrize(
    ("names", "labels"),
    [(['a "1"\\', "Λ  2"], ["a U+00221U+0022U+005C", "U+039BU+0020 2"]), (["2", "1"], ["#2", "#1"])],
)
def test_gambit_reads_any_names(tmp_path, names, labels):
    gambit = pytest.importorskip("pygambit")
    units = [replace(unit, name=name) for unit, name in zip(MUST_RUN.units, ["h", *names], strict=True)]
    bidgame.equilibria(replace(MUST_RUN, units=units, name='ε "x"'), starts=0, out=tmp_path)
    assert [player.label for player in gambit.read_nfg(str(tmp_path / "game.nfg")).players] == labels


def test_each_start_ends_where_its_own_run_does():
    case = random_game(0)
    result = bidgame.equilibria(case, recovery="bid", starts=8, seed=3, max_profiles=0)
    assert (result.exhaustive, result.nfg, result.outcomes["share"].sum()) == (False, None, pytest.approx(1))
    runs = [bidgame.run(case, recovery="bid", start=start, seed=3) for start in range(9)]
    for run, outcome in zip(runs, result.starts["outcome"], strict=True):
        row = result.outcomes.set_index("outcome").loc[outcome]
        assert (row["kind"], row["period"]) == (run.ended, run.cycle.period)
        assert (row["producer_surplus"], row["nash_gap"]) == pytest.approx((run.producer_surplus, run.nash_gap))
        assert row["starts"] == (result.starts["outcome"] == outcome).sum()
    assert result.least_nash_gap == min(run.rounds["nash_gap"].min() for run in runs)


def test_a_cycle_is_one_outcome_wherever_it_is_entered():
    result = bidgame.equilibria(PRICE_WAR, recovery="bid", update="sequential", starts=10)
    assert result.starts["rounds_played"].nunique() > 1
    cycles = result.offers.groupby("outcome")["offer"].apply(lambda offers: tuple(sorted(offers)))
    assert len(cycles) == cycles.nunique() < 4
    assert result.equilibria.empty


def test_the_command_says_what_was_searched_and_what_was_proven(cli, small):
    done = cli("equilibria", small, "--starts", 2, "--max-profiles", 10, "--rounds", 2)
    assert "This is a search" in done.out
    assert "100 % of the openings reached the round limit" in done.out
    done = cli("equilibria", small, "--starts", 2, "--price-step", 5)
    assert "All 105 profiles" in done.out
    assert max(len(line) for line in done.out.splitlines()[:-2]) <= 80
    document = cli("equilibria", small, "--starts", 2, "--price-step", 5, "--json").json
    assert sum(outcome["starts"] for outcome in document["equilibria"] + document["cycles"]) == 3


@pytest.mark.parametrize(
    ("flags", "words"),
    [("--starts -1", "--starts"), ("--max-profiles 99999999999", "at most"), ("--workers 0", "--workers")],
)
def test_a_wrong_call_is_refused(cli, small, tmp_path, flags, words):
    done = cli("equilibria", small, *flags.split())
    assert (done.status, words in done.err, (tmp_path / "results").exists()) == (2, True, False)


def test_a_broken_search_plays_only_the_missing_starts(tmp_path, monkeypatch):
    whole = bidgame.equilibria(PRICE_WAR, recovery="bid", starts=4, out=tmp_path)
    expected = {file.name: file.read_bytes() for file in tmp_path.glob("*.csv")}
    lines = (tmp_path / "starts.jsonl").read_text().splitlines()
    (tmp_path / "starts.jsonl").write_text("\n".join(lines[:4])[:-9])
    (tmp_path / "summary.json").unlink()
    played, play = [], OpeningWorker.__call__
    monkeypatch.setattr(OpeningWorker, "__call__", lambda search, start: played.append(start) or play(search, start))
    assert bidgame.equilibria(PRICE_WAR, recovery="bid", starts=4, out=tmp_path).summary == whole.summary
    assert played == [3, 4]
    assert {file.name: file.read_bytes() for file in tmp_path.glob("*.csv")} == expected
    assert json.loads((tmp_path / "summary.json").read_text())["starts_played"] == 5
    assert bidgame.run(tmp_path, start=3).rounds["nash_gap"].min() == whole.starts["least_nash_gap"][3]
    with pytest.raises(bidgame.InputError, match="recovery is bid there"):
        bidgame.equilibria(PRICE_WAR, starts=4, out=tmp_path)


def test_more_starts_extend_a_search_and_fewer_are_refused(tmp_path, monkeypatch):
    whole = bidgame.equilibria(PRICE_WAR, starts=4)
    bidgame.equilibria(PRICE_WAR, starts=2, out=tmp_path)
    played, play = [], OpeningWorker.__call__
    monkeypatch.setattr(OpeningWorker, "__call__", lambda search, start: played.append(start) or play(search, start))
    assert bidgame.equilibria(PRICE_WAR, starts=4, out=tmp_path).summary | {"folder": None} == whole.summary
    assert played == [3, 4]
    with pytest.raises(bidgame.InputError, match="starts is 4 there and 3 here"):
        bidgame.equilibria(PRICE_WAR, starts=3, out=tmp_path)


@pytest.mark.slow
def test_workers_change_nothing():
    here, there = (bidgame.equilibria(PRICE_WAR, starts=4, inertia=0.3, rounds=30, workers=n) for n in (1, 2))
    assert (here.summary, here.nfg) == (there.summary, there.nfg)
