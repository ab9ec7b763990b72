"""Settled days as tidy tables. `hour` numbers the periods from 1, whatever their length."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from ...market.case import Case
from ...mechanisms.outlook import Part
from ...mechanisms.settlement import Settlement, reported
from .network_tables import bus_price_columns, flow_columns

Columns = dict[str, Any]


def unit_columns(case: Case) -> Columns:
    """Return the column `unit`, and also `firm` if the case has any firms."""
    columns = {"unit": np.array(case.unit_names, object)}
    if any(unit.firm for unit in case.units):
        columns["firm"] = np.array([unit.firm or np.nan for unit in case.units], object)
    return columns


def offer_columns(case: Case, settlement: Settlement) -> Columns:
    day = settlement.day
    columns = unit_columns(case) | {"offer": day.submitted.price_per_mwh}
    if day.before_mitigation is not None:
        columns["mitigated_offer"] = day.offers.price_per_mwh
    return columns


def settlement_columns(case: Case, settlement: Settlement) -> Columns:
    accounts = settlement.day.accounts
    return offer_columns(case, settlement) | {
        "energy_mwh": accounts.energy_mwh,
        "revenue": accounts.revenue,
        "variable_cost": accounts.variable_cost,
        "fixed_cost": accounts.fixed_cost,
        "bid": accounts.bid,
        "market_profit": accounts.market_profit,
        "recovery_payment": settlement.recovery_payment,
        "profit": settlement.profit,
    }


def price_columns(case: Case, settlement: Settlement) -> Columns:
    day = settlement.day
    return {
        "hour": np.arange(1, case.periods + 1),
        "energy_price": day.prices.energy_per_mwh,
        **_by_product(case, "reserve_price", day.prices.reserve_per_mwh),
        "demand_mw": case.arrays.total_demand_mw,
        "unserved_mw": day.schedule.unserved_mw.sum(axis=0),
    }


def dispatch_columns(case: Case, settlement: Settlement) -> Columns:
    schedule = settlement.day.schedule
    reserves = _by_product(case, "reserve_mw", schedule.reserve_mw)
    by_unit = {"on": schedule.on, "output_mw": schedule.output_mw, **reserves}
    if any(unit.reservoir for unit in case.units):
        by_unit |= {"charge_mw": schedule.charge_mw, "stored_mwh": schedule.stored_mwh}
    return {
        **{name: np.repeat(names, case.periods) for name, names in unit_columns(case).items()},
        "hour": np.tile(np.arange(1, case.periods + 1), len(case.units)),
        **{name: values.ravel() for name, values in by_unit.items()},
    }


DAY_TABLES: dict[str, Callable[[Case, Settlement], Columns]] = {
    "offers": offer_columns,
    "settlements": settlement_columns,
    "prices": price_columns,
    "dispatch": dispatch_columns,
    "bus_prices": bus_price_columns,
    "flows": flow_columns,
}


def part_table(name: str, parts: Sequence[Part]) -> pd.DataFrame:
    """Return one of `DAY_TABLES` for each scenario in turn."""
    days = [DAY_TABLES[name](part.case, part.settlement) for part in parts]
    return stacked(days, scenario=np.array([part.scenario for part in parts], object))


def figures_by_scenario(parts: Sequence[Part]) -> pd.DataFrame:
    table = pd.DataFrame(
        {"scenario": part.scenario, "share": part.share}
        | vars(part.settlement.figures)
        | {"gap": float(part.settlement.day.schedule.gap)}
        for part in parts
    )
    return table[reported(parts[0].case, table.columns)]


def stacked(days: Sequence[Columns], **keys: Any) -> pd.DataFrame:
    """Put the days below one another. Each of `keys` becomes a leading column, and has one value for each day."""
    lengths = [len(next(iter(day.values()))) for day in days]
    columns = {column: np.concatenate([day[column] for day in days]) for column in days[0]}
    return pd.DataFrame({key: np.repeat(values, lengths) for key, values in keys.items()} | columns)


def _by_product(case: Case, column: str, values: Any) -> Columns:
    """The main reserve product has the plain column, and each other one adds its name."""
    names = [column, *(f"{column}_{product.name}" for product in case.other_reserves)]
    return dict(zip(names, values, strict=True))
