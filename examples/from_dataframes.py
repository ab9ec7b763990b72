"""A study from pandas tables: what does a more flexible coal plant save as solar power grows?"""

import pandas as pd

import bidgame

units = pd.DataFrame(
    {
        "name": ["Solar", "Coal", "Gas"],
        "max_mw": [300, 300, 400],
        "min_mw": [0, 200, 0],
        "cost_per_mwh": [0, 30, 80],
        "must_run": [False, True, False],
    }
)
hours = pd.DataFrame({"demand_mw": [250, 300, 350, 400]}, index=pd.date_range("2030-06-01", periods=4, freq="6h"))
sunshine = pd.Series([0, 0.5, 1, 0], index=hours.index)

rows = []
for solar_mw in (100, 200, 300):
    hours["available_mw:Solar"] = solar_mw * sunshine
    case = bidgame.Case.from_tables(units=units, hours=hours, price_cap=200, currency="EUR")
    flexible = case.with_unit("Coal", min_mw=100)
    saving = bidgame.clear(case).summary["true_cost"] - bidgame.clear(flexible).summary["true_cost"]
    rows.append({"solar_mw": solar_mw, "saving": saving})

study = pd.DataFrame(rows).set_index("solar_mw")
print(study)
print("A lower minimum saves", ", ".join(f"{saving:,.0f}" for saving in study["saving"]), "EUR a day")
