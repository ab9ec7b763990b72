"""Add an emission cap to the Pyomo model, and play a game under it."""

import pyomo.environ as pyo

import bidgame
from bidgame import Case, Unit

TONNES_PER_MWH = {"coal": 1.0, "gas": 0.4}
CAP_TONNES = 240

case = Case(
    units=[
        Unit(name="coal", min_mw=40, max_mw=200, cost_per_mwh=20, start_cost=500),
        Unit(name="gas", min_mw=20, max_mw=200, cost_per_mwh=50, start_cost=100),
        Unit(name="import", max_mw=200, cost_per_mwh=90, strategic=False),
    ],
    demand_mw=[120, 180],
    price_cap=100,
    price_step=10,
)


def emission_cap(model, case):
    tonnes = sum(rate * case.period_h * sum(model.units[name].output) for name, rate in TONNES_PER_MWH.items())
    model.emission_cap = pyo.Constraint(expr=tonnes <= CAP_TONNES)


free, capped = bidgame.clear(case), bidgame.clear(case, extend=emission_cap)
print(f"The cap raises the day's cost from {free.true_cost:,.0f} to {capped.true_cost:,.0f}")

game = bidgame.run(case, extend=emission_cap, recovery="bid", rounds=3, workers=1)
print(f"Bidders then earn {game.producer_surplus:,.0f} a day, on the {game.engine} engine")
