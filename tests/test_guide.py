"""The guide's figures: those worked by hand, and those that it quotes from the commands."""

from pathlib import Path

import pytest

import bidgame

EXAMPLES = Path(__file__).parents[1] / "examples"
OWN_MARKET = " ".join((EXAMPLES.parent / "docs/guide/own-market.md").read_text("utf-8").replace("\u2212", "-").split())
EIGHT_DAYS = {"demand_noise": 0.05, "draws": 8, "scenario": "all", "rounds": 50, "workers": 1}


@pytest.mark.parametrize(
    ("case", "options", "offer", "profit", "payment"),
    [
        ("two_units", {"recovery": "none"}, 50, -2200, 4200),
        ("two_units", {"recovery": "cost"}, 50, 0, 6400),
        ("two_units", {"recovery": "bid"}, 100, 2000, 8400),
        ("two_units", {"recovery": "regulated", "epsilon": 10}, 60, 400, 6800),
        ("two_zones", {"recovery": "regulated", "epsilon": 10, "engine": "milp"}, 100, 1250, 14600),
    ],
)
def test_what_peak_offers(case, options, offer, profit, payment):
    game = bidgame.run(EXAMPLES / case, **options)
    found = game.mean_offer["Peak"], game.mean_profit["Peak"], game.consumer_payment
    assert game.ended == "equilibrium"
    assert found == pytest.approx((offer, profit, payment))


@pytest.mark.parametrize(
    ("case", "options", "payment", "rent"),
    [("two_units", {"pricing": "convex-hull"}, 10225, 0), ("two_zones", {"engine": "milp"}, 9100, 2550)],
)
def test_the_truthful_day(case, options, payment, rent):
    day = bidgame.clear(EXAMPLES / case, recovery="cost", **options).summary
    assert (day["consumer_payment"], day.get("congestion_rent", 0)) == pytest.approx((payment, rent))


def test_todays_design():
    game = bidgame.run("starter", recovery="bid", rounds=50)
    assert "a cycle of {period} rounds at round {first_round}.".format(**game.summary["cycle"]) in OWN_MARKET
    assert f"Gas A offers {game.mean_offer['Gas A']:.0f} €/MWh" in OWN_MARKET
    assert f"pay {game.consumer_payment:,.0f} € a day" in OWN_MARKET


def test_the_audit():
    levers = {"overstate": 2, "withhold": 0.3, "min_up": 24}
    table = bidgame.audit("starter", recovery="bid,regulated", epsilon=5, mitigation="conduct-impact", **levers).table
    gains = table[table["player"] == "Gas A"].groupby("lever")["gain"].agg(list)
    rows = ["| {:,.0f} | {:,.0f} |".format(*gains[lever]) for lever in ("markup", *levers, "all")]
    assert [row for row in rows if row not in OWN_MARKET] == []


def unquoted_rows(sweep):
    leader, *others, truthful = sweep.ranking.to_dict("records")
    behind = "| {consumer_payment:,.0f} | {behind:,.0f} | {behind_low:,.0f} to {behind_high:,.0f} |"
    rows = [f"| {row['consumer_payment']:,.0f} | | |" for row in (leader, truthful)]
    return [row for row in rows + [behind.format(**other) for other in others] if row not in OWN_MARKET]


@pytest.mark.slow
def test_the_ranking_of_mechanisms():
    sweep = bidgame.sweep("starter", recovery="bid,regulated,capped", epsilon="5,10", **EIGHT_DAYS)
    assert unquoted_rows(sweep) == []


def test_the_memo():
    designs = {"recovery": "bid,regulated", "epsilon": 5, "mitigation": "none,conduct-impact"}
    sweep = bidgame.sweep("starter", **designs, baseline="recovery=bid,mitigation=none", **EIGHT_DAYS)
    assert unquoted_rows(sweep) == []
    leader = sweep.who_gains[sweep.who_gains["design"] == sweep.ranking["design"][0]].set_index("party")
    assert f"consumers gain {leader['gain']['consumers']:,.0f} €" in OWN_MARKET
    assert f"Coal loses the most, {-leader['gain']['Coal']:,.0f} €" in OWN_MARKET
    assert f"{sweep.ranking['round_limit'].sum():.0f} of the 32 games met the round limit" in OWN_MARKET
