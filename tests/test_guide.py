"""The figures that the guide works out by hand."""

from pathlib import Path

import pytest

import bidgame

EXAMPLES = Path(__file__).parents[1] / "examples"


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
