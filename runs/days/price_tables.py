"""A comparison of pricing rules as plain tables, which is all that its folder holds and its figures need."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from ...market.case import Case
from ..folders.manifest import read_manifest, stored_case
from ..folders.results import Order, read_table, reading_summary, result_folder
from ..options.auction import adjusted_case
from ..options.game import GameOptions

# The stored tables, each with the columns that are checked when a folder is read.
TABLES = {
    "rules": ("pricing", "mean_energy_price", "total_make_whole", "total_lost_opportunity", "consumer_payment"),
    "prices": ("pricing", "hour", "energy_price", "lowest_energy_price", "highest_energy_price"),
    "settlements": ("pricing", "unit", "offer", "profit"),
    "cost_curve": ("pricing", "demand_mw", "least_cost", "hull_cost", "energy_price"),
}


@dataclass(frozen=True, eq=False, kw_only=True)
class PriceTables:
    case: Case  # as cleared
    options: dict[str, Any]  # those that all rules share
    parameters: dict[str, dict[str, Any]]  # by rule
    failures: dict[str, str]
    duality_gap: float
    offered_cost: float
    gap: float
    hour: int | None
    rules: pd.DataFrame
    prices: pd.DataFrame
    settlements: pd.DataFrame
    cost_curve: pd.DataFrame | None = None
    folder: Path | None = None


def load_price_tables(folder: str | Path) -> PriceTables:
    """Open a finished folder of `prices`. This reads only data."""
    folder = result_folder(folder, "prices")
    with reading_summary(folder) as summary:
        call = read_manifest(folder)["options"]
        case = adjusted_case(stored_case(folder), GameOptions.from_stored(call))
        order: Order = {"pricing": list(summary["rules"]), "unit": case.unit_names, "hour": None, "demand_mw": None}
        names = [name for name in TABLES if name != "cost_curve" or call["hour"] is not None]
        values: dict[str, Any] = {name: read_table(folder, name, order, columns=TABLES[name]) for name in names}
        values |= {name: summary[name] for name in ("failures", "duality_gap", "offered_cost", "gap")}
        return PriceTables(
            case=case,
            options={name: value for name, value in call.items() if name not in ("rules", "offers", "hour", "points")},
            parameters={name: rule["parameters"] for name, rule in summary["rules"].items()},
            hour=call["hour"],
            folder=folder,
            **values,
        )
