"""Scores as rows and tables. A column that belongs to one technology is named `figure:technology`."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd

from ...investment.score import Earnings, Score, Settled
from ...investment.study import Study
from ...market.stack import Floats

Row = dict[str, Any]


def by_technology(study: Study, figure: str, values: Iterable[Any]) -> Row:
    return {f"{figure}:{name}": value for name, value in study.named(values).items()}


def score_figures(score: Score) -> Row:
    figures = {
        name: value for name, value in vars(score).items() if name not in ("mix", "earnings", "total_cost", "gap")
    }
    return figures | {
        "average_cost_per_mwh": score.consumer_payment / score.served_mwh if score.served_mwh else math.nan
    }


def cost_gap(cost: float, reference: float) -> Row:
    return {"cost_gap": cost - reference, "cost_gap_pct": 100 * (cost - reference) / (abs(reference) or math.nan)}


def mix_row(study: Study, score: Score, reference_cost: float) -> Row:
    return {
        **by_technology(study, "units", score.mix),
        "total_cost": score.total_cost,
        **cost_gap(score.total_cost, reference_cost),
        **ratios(study, score, "recovery_ratio"),
        **ratios(study, score, "worst_profit_share"),
    }


def ratios(study: Study, score: Score, figure: str, prefix: str = "") -> Row:
    return by_technology(study, prefix + figure, (getattr(each, figure) for each in score.earnings))


def capacity_table(study: Study, units: Floats | Sequence[int], **columns: Any) -> pd.DataFrame:
    table = {
        "technology": study.case.unit_names,
        "renewable": [each.renewable for each in study.technologies],
        "units": units,
        "capacity_mw": study.size_mw * units,
        "annuities": study.annuity * units,
    }
    return pd.DataFrame(table | columns)


def earnings_table(study: Study, mix: Sequence[int], earnings: Sequence[Earnings]) -> pd.DataFrame:
    return capacity_table(study, mix).join(pd.DataFrame(map(asdict, earnings)))


def hours_table(study: Study, price: Floats, unserved_mw: Floats, on: Floats, output_mw: Floats) -> pd.DataFrame:
    case = study.case
    columns = {"hour": np.arange(1, case.periods + 1), "demand_mw": case.arrays.total_demand_mw}
    columns |= {"energy_price": price, "unserved_mw": unserved_mw} | by_technology(study, "on", on)
    return pd.DataFrame(
        columns | {f"output_mw:{name}": mw for name, mw in zip(case.unit_names, output_mw, strict=True)}
    )


def settled_hours(settled: Settled) -> pd.DataFrame:
    study, schedule = settled.operation.study, settled.operation.schedule
    own = [settled.operation.technology_of_unit == k for k in range(len(study.technologies))]
    on, output_mw = (
        np.array([values[units].sum(axis=0) for units in own]) for values in (schedule.on, schedule.output_mw)
    )
    table = hours_table(study, settled.prices.energy_per_mwh, schedule.unserved_mw.sum(axis=0), on, output_mw.round(6))
    return table.assign(reserve_price=settled.prices.reserve_per_mwh[0]) if any(study.case.reserve_mw) else table
