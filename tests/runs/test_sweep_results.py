import math
import statistics
import weakref

import pandas as pd
import pytest

import bidgame
from bidgame.mechanisms.settlement import STUDY_FIGURES
from bidgame.runs.sweeps import worker

FIGURES = (*STUDY_FIGURES, "consumer_payment", "outside_band_share", "loss_share", "nash_gap", "gap")


def assert_row_is_run(row, run):
    assert row["ended"] == run.ended
    cycle = (run.cycle.first_round, run.cycle.period) if run.cycle else (None, None)
    assert (row["cycle_first_round"], row["cycle_period"], row["rounds_played"]) == (*cycle, run.rounds_played)
    for name in FIGURES:
        assert row[name] == getattr(run, name) or (math.isnan(row[name]) and math.isnan(getattr(run, name))), name


@pytest.mark.parametrize("step", [10, pytest.param(1, marks=pytest.mark.slow)])
def test_the_greek_sweep_is_run_row_for_row(cli, step):
    done = cli("sweep", "greece", "--recovery", "regulated", "--epsilon", f"0:20:{step}", "--workers", 1, "--out", "o")
    assert done.status == 0
    rows = bidgame.load_sweep("o").table.to_dict("records")
    assert [row["epsilon"] for row in rows] == list(range(0, 21, step))
    for row in rows:
        assert_row_is_run(row, bidgame.run("greece", recovery="regulated", epsilon=row["epsilon"]))


def test_games_share_an_auction_only_where_that_changes_nothing(small, monkeypatch):
    built, build = [], worker.build_outlook
    monkeypatch.setattr(worker, "build_outlook", lambda *arguments: built.append(1) or build(*arguments))
    swept = {"recovery": "none,regulated", "price_cap": "50,56", "price_step": "1,2", "demand_scale": "0.9,1"}
    table = bidgame.sweep(small, **swept, rounds="2,50", starts=1, workers=1).table
    assert (len(table), len(built)) == (64, 8)
    for row in table.to_dict("records"):
        assert_row_is_run(row, bidgame.run(small, **{name: row[name] for name in (*swept, "rounds", "start")}))


def test_a_worker_lets_go_of_its_earlier_auctions(small, monkeypatch):
    markets, alive, build = [], [], worker.build_outlook

    def noting(*arguments):
        alive.append(sum(market() is not None for market in markets))
        markets.append(weakref.ref((outlook := build(*arguments)).first.market))
        return outlook

    monkeypatch.setattr(worker, "build_outlook", noting)
    monkeypatch.setattr(worker, "FULL_COLLECTION_EVERY_S", 0)
    bidgame.sweep(small, demand_scale="0.7:1:0.1", rounds=2, workers=1)
    assert alive == [0, 1, 1, 1]


def test_two_workers_write_the_same_files_as_one(small, tmp_path):
    for workers in (1, 2):
        options = {"recovery": "cost,regulated", "epsilon": "0:6:2", "starts": 2}
        bidgame.sweep(small, **options, workers=workers, out=tmp_path / str(workers))
    for name in ("sweep.csv", "spread.csv", "best.csv", "by_unit.csv", "summary.json"):
        assert (tmp_path / "1" / name).read_bytes() == (tmp_path / "2" / name).read_bytes()


def test_spread_best_and_cycles_agree_with_the_single_runs(small):
    epsilons, starts = (0, 3, 12), range(5)
    result = bidgame.sweep(small, recovery="regulated", epsilon=epsilons, starts=4, workers=1)
    runs = {e: [bidgame.run(small, recovery="regulated", epsilon=e, start=s) for s in starts] for e in epsilons}
    paid = {e: [run.consumer_payment for run in runs[e]] for e in epsilons}
    assert result.swept == ("epsilon",)
    for design, e in zip(result.spread.to_dict("records"), epsilons, strict=True):
        found = [design[f"consumer_payment{suffix}"] for suffix in ("", "_min", "_max", "_std")]
        assert found == pytest.approx([f(paid[e]) for f in (statistics.mean, min, max, statistics.stdev)], abs=1e-6)
        cycles = {
            frozenset(
                tuple(day.offer) for number, day in run.offers.groupby("round") if number >= run.cycle.first_round
            )
            for run in runs[e]
        }
        assert (design["epsilon"], design["games"], design["cycles"]) == (e, 5, len(cycles))
    cheapest = min(epsilons, key=lambda e: statistics.mean(paid[e]))
    best = result.best.set_index("criterion").loc["consumer_payment"]
    assert best["epsilon"] == cheapest
    assert best["overlapping"] == sum(min(paid[e]) <= max(paid[cheapest]) for e in epsilons if e != cheapest)
    profits = result.by_unit.query("epsilon == 3 and start == 2").set_index("unit")["mean_profit"]
    assert profits.to_dict() == runs[3][2].mean_profit


def test_the_best_value_is_found_for_each_rule_and_each_demand(small):
    options = {"recovery": "regulated,variable-cost", "epsilon": "0,9", "alpha": "0,0.5", "demand_scale": "0.9,1"}
    result = bidgame.sweep(small, **options, workers=1)
    best = result.best.query("criterion == 'producer_surplus'").set_index(["recovery", "demand_scale"])["mean"]
    assert best.to_dict() == result.table.groupby(["recovery", "demand_scale"])["producer_surplus"].min().to_dict()


def test_a_tie_with_another_rule_is_no_clear_lead(small):
    result = bidgame.sweep(small, recovery="bid,regulated", epsilon="0,100", workers=1)  # no offer leaves that band
    best = result.best.query("recovery == 'bid'")
    assert list(best["overlapping"] >= 1) == [True, True, True]


def test_bidders_are_swept_like_any_option_and_bring_their_intervals(cli, small):
    swept = "--recovery cost --anticipated true,false --strategy best-response,q-learning --seed 1,2 --rounds 60"
    games = cli("sweep", small, *swept.split(), "--workers", 1, "--out", "o", "--json").json["games"]
    result = bidgame.load_sweep("o")
    assert (result.swept, list(result.spread["games"])) == (("anticipated", "strategy"), [2, 2, 2, 2])
    for game in games:
        run = bidgame.run(small, rounds=60, **{name: game[name] for name in ("recovery", *result.swept, "seed")})
        interval = [game["producer_surplus_low"], game["producer_surplus_high"]]
        assert game["producer_surplus"] == run.producer_surplus
        assert interval == (run.intervals["producer_surplus"] if game["strategy"] == "q-learning" else [None, None])


def test_a_swept_option_and_the_result_of_its_name_both_have_a_column(small):
    table = bidgame.sweep(small, gap="0,0.01", workers=1).table
    assert (list(table["gap_option"]), list(table["gap"])) == ([0, 0.01], [0, 0])


def test_one_failed_game_is_recorded_and_stops_no_other(cli, small):
    done = cli("sweep", small, "--demand-scale", "1,9,0.9", "--workers", 1, "--out", "o", "--json")
    assert (done.status, done.json["games_failed"]) == (0, 1)
    assert "1 of 3 games failed" in done.err
    table = pd.read_csv("o/sweep.csv")
    assert list(table["ended"] == "failed") == list(table["producer_surplus"].isna()) == [False, True, False]
    assert "hour 1" in table["error"][1].lower()
    assert [game["error"] for game in done.json["games"]] == [None, table["error"][1], None]
    assert "failed" in cli("sweep", small, "--demand-scale", "1,9,0.9", "--workers", 1, "--out", "o").out


def test_a_sweep_without_any_result_exits_with_1(cli, small):
    done = cli("sweep", small, "--demand-scale", "8,9", "--workers", 1)
    assert done.status == 1
    assert "Every game failed" in done.err


def test_the_terminal_shows_each_design_and_the_best(cli, small):
    done = cli("sweep", small, "--recovery", "none,regulated", "--epsilon", "0,4", "--starts", 1, "--workers", 1)
    for text in ("6 games", "regulated, ε=4", "Lowest consumer payment (EUR)", "95 % interval", "Days at", "is exact."):
        assert text in done.out
    assert max(len(line) for line in done.out.splitlines()) <= 80
