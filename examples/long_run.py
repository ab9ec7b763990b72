"""The fleet that each pricing rule sustains, beside the planner's, on the first week of a made-up year."""

import bidgame

week = {"study": "solar-year", "hours": 168}
planned = bidgame.invest(**week, method="planner")
print("The planner builds", planned.mix)

for pricing in ("fixed", "relaxed"):
    sustained = bidgame.invest(**week, method="search", pricing=pricing, box=0)
    print(f"Under {pricing}: {sustained.mix}, which costs {sustained.figures['cost_gap_pct']:.3f} % more")
    print(sustained.tables["technologies"][["technology", "capacity_mw", "recovery_ratio"]])
