"""Results to draw, and a check that no words of a figure overlap or leave it."""

import itertools
from dataclasses import replace

import numpy as np
import pandas as pd
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.text import Text

import bidgame
from bidgame import Case, DemandBid, ReserveOffer, ReserveProduct, Reservoir, Step, Unit

AWKWARD = ["<b>x", "=1+1", "$a$", "Μεγαλόπολη", "_first", r"$\oops{$"]


def awkward_case():
    units = [
        Unit(name=name, max_mw=60, min_mw=15, cost_per_mwh=20 + 4 * i, start_cost=200, reserve_max_mw=20)
        for i, name in enumerate(AWKWARD)
    ]
    return Case(
        name="<i>$c$", currency="$", units=units, demand_mw=[90, 180, 280, 140], reserve_mw=[20] * 4, price_cap=55
    )


def rich_case():
    """Quarter hours, steps, wind, a battery, a demand bid that is too low, and a second reserve product."""
    battery = Reservoir(max_mwh=10, initial_mwh=0, charge_max_mw=20)
    units = [
        Unit(name="wind", max_mw=80, cost_per_mwh=-5, available_mw=(80, 70, 20, 0, 10, 40), strategic=False),
        Unit(name="battery", max_mw=20, cost_per_mwh=0, reservoir=battery, strategic=False),
        Unit(name="coal", max_mw=100, min_mw=20, cost_per_mwh=20, steps=(Step(60, 26),), start_cost=100),
        Unit(name="gas", max_mw=100, min_mw=10, cost_per_mwh=35, start_cost=50, strategic=False),
    ]
    fast = ReserveProduct(name="fast", requirement_mw=(5,) * 6, offers=(ReserveOffer("coal", 20, 2),))
    return Case(
        units=units,
        demand_mw=[70, 80, 140, 180, 150, 90],
        bids=[DemandBid(name="pumps", value_per_mwh=30, size_mw=(10,) * 6)],
        other_reserves=[fast],
        period_minutes=15,
        price_cap=42,
        price_step=4,
    )


def large_result(units=70, rounds=300):
    """Random tables in the shape of a game that would take hours to play."""
    rng = np.random.default_rng(0)
    names = [*AWKWARD, *(f"A power station with a long name, block {i}" for i in range(units))][:units]
    fleet = [Unit(name=name, max_mw=100, cost_per_mwh=20 + i / 2) for i, name in enumerate(names)]
    case = Case(name="large", currency="EUR", units=fleet, demand_mw=[1] * 24, price_cap=150)
    costs = np.tile(case.arrays.cost_per_mwh, rounds)

    def table(*levels, **columns):
        values = {"round": range(1, rounds + 1), "last": [rounds], "unit": names, "hour": range(1, 25)}
        rows = pd.MultiIndex.from_product([values[level] for level in levels], names=levels).to_frame(index=False)
        drawn = {name: rng.uniform(*span, len(rows)) for name, span in columns.items()}
        return rows.rename(columns={"last": "round"}).assign(**drawn)

    accounts = table("round", "unit", market_profit=(-3e4, 4e4), recovery_payment=(0, 9e3))
    dispatch = table("last", "unit", "hour", output_mw=(40, 100))
    curves = pd.DataFrame([(n, p, 9e3 - (p - 60) ** 2) for n in names for p in range(20, 151, 5)])
    curves.columns = ["unit", "offer", "profit"]
    tables = {
        "offers": table("round", "unit").assign(offer=costs + rng.geometric(0.15, len(costs)) - 1),
        "rounds": table(
            "round",
            producer_surplus=(1e6, 3e6),
            total_uplift_per_mwh=(0, 3),
            cost_increase_pct=(0, 1),
            nash_gap=(0, 9e4),
        ),
        "settlements": accounts.assign(profit=accounts["market_profit"] + accounts["recovery_payment"]),
        "prices": table("round", "hour", energy_price=(30, 90), reserve_price=(0, 9)).assign(
            demand_mw=np.tile(dispatch.groupby("hour")["output_mw"].sum(), rounds), unserved_mw=0.0
        ),
        "dispatch": dispatch,
        "curves": curves.assign(
            player=curves["unit"],
            market_profit=curves["profit"] - 2e3,
            payoff=curves["profit"],
            chosen=curves["offer"] == 60,
        ),
    }
    small = bidgame.run(awkward_case(), recovery="regulated", rounds=1)
    return replace(
        small,
        case=case,
        table=lambda name: tables[name] if name in tables else small.table(name),
        rounds_played=rounds,
        cycle=None,
        options=small.options | {"price_cap": 150},
        **tables["rounds"].drop(columns="round").mean(),
    )


def drawn_texts(figure):
    """Return the words that are really drawn, each with its box."""
    drawn, draw = {}, Text.draw

    def noting(text, renderer):
        if text.get_visible() and text.get_text():
            drawn[text] = text.get_window_extent(renderer)
        draw(text, renderer)

    FigureCanvasAgg(figure)
    Text.draw = noting
    try:
        figure.draw_without_rendering()
    finally:
        Text.draw = draw
    return [(text.get_text(), box) for text, box in drawn.items()]


def collisions(figure):
    texts = [(words, box.padded(-0.5)) for words, box in drawn_texts(figure)]
    outside = [words for words, box in texts if not all(figure.bbox.contains(*corner) for corner in box.corners())]
    corners = [(words, *box.extents.tolist()) for words, box in texts]
    return outside + [
        (a[0], b[0])
        for a, b in itertools.combinations(corners, 2)
        if a[1] < b[3] and b[1] < a[3] and a[2] < b[4] and b[2] < a[4]
    ]
