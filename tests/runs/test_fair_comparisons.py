"""What a result says of the figures that could mislead."""

import math

import pytest

import bidgame
from bidgame.runs.labels import UNANTICIPATED_COST, accuracy, outcome_label
from bidgame.runs.pages.sweep_outline import sweep_outline
from bidgame.runs.plots.sweep_data import sweep_label


@pytest.mark.parametrize(
    ("options", "noted"),
    [
        ({"recovery": "cost,bid"}, True),
        ({"recovery": "cost,bid", "anticipated": "true,false"}, True),
        ({"recovery": "cost,bid", "anticipated": True}, False),
        ({"recovery": "none,bid"}, False),
        ({"recovery": "cost"}, False),
    ],
)
def test_cost_recovery_beside_another_mechanism_says_that_bidders_ignore_it(cli, small, options, noted):
    flags = [word for name, value in options.items() for word in (f"--{name}", value)]
    printed = " ".join(cli("sweep", small, *flags, "--rounds", 1, "--workers", 1, "--out", "out").out.split())
    sweep = bidgame.load_sweep("out")
    for place in (printed, sweep.summary.get("notes", []), sweep_label(sweep), " ".join(sweep_outline(sweep).answer)):
        assert (UNANTICIPATED_COST in place) == noted


@pytest.mark.parametrize("start", [0, 1])
def test_a_mean_at_the_round_limit_has_an_interval_and_no_random_opening(start):
    game = bidgame.run("greece", rounds=11, start=start)
    assert (outcome_label(game), game.burn_in) == ("no cycle within 11 rounds", start)
    assert game.producer_surplus == pytest.approx(game.rounds["producer_surplus"][start:].mean())
    low, high = game.intervals["producer_surplus"]
    assert low < game.producer_surplus < high


def test_a_best_design_without_a_cycle_is_marked(cli, small):
    call = ["sweep", small, "--recovery", "none,bid", "--workers", 1, "--rounds"]
    printed, sweep = cli(*call, 10, "--out", "short").out, bidgame.load_sweep("short")
    for best in sweep.best.to_dict("records"):
        (game,) = sweep.table[sweep.table["recovery"] == best["recovery"]].to_dict("records")
        assert best["round_limit"] == (game["ended"] == "round-limit")
        if best["round_limit"]:
            assert (best["low"], best["high"]) == (game[f"{best['criterion']}_low"], game[f"{best['criterion']}_high"])
            assert {"none": "no recovery*", "bid": "bid*"}[best["recovery"]] in printed
            name = {"none": "no recovery*", "bid": "bid recovery*"}[best["recovery"]]
            outline = sweep_outline(sweep)
            shown = [part for section in (*outline.findings, *outline.details) for part in section.content]
            assert any(name in part.itertext() for part in shown)
    assert "met the round limit" in printed
    assert "*" not in cli(*call, 100).out


def test_a_gap_without_a_bound_is_never_called_exact():
    assert [accuracy(gap).partition(":")[0] for gap in (0, 1e-9, math.inf, math.nan, None)] == [
        "exact",
        *["approximate"] * 4,
    ]


def test_a_unit_with_the_name_of_a_firm_is_part_of_it_in_every_table():
    units = (
        bidgame.Unit(name="a", max_mw=100, cost_per_mwh=10, firm="b"),
        bidgame.Unit(name="b", max_mw=100, cost_per_mwh=12),
        bidgame.Unit(name="c", max_mw=100, cost_per_mwh=20, strategic=False),
    )
    case = bidgame.Case(units=units, demand_mw=(150,), price_cap=15)
    gains = bidgame.sweep(case, workers=1).who_gains
    assert list(bidgame.run(case).market_power["owner"]) == ["b", "c"]
    assert gains[["party", "kind", "gain"]].to_numpy().tolist() == [
        ["consumers", "consumers", -450],
        ["b", "firm", 450],
        ["c", "unit", 0],
    ]
