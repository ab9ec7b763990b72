"""Several scenarios in the terminal. Of many, the extremes are shown, and the tables have the rest."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..labels import count, figure, figure_label, mechanism_label, number
from .terminal import say, show_engine, show_figures, show_options, show_table

if TYPE_CHECKING:
    from pandas import DataFrame

    from ..days.scenarios import ClearedScenarios

SHOWN = ("producer_surplus", "consumer_payment", "total_uplift_per_mwh", "cost_increase_pct")
UNIT_COLUMNS = {"energy_mwh": "Energy (MWh)", "revenue": "Revenue", "recovery_payment": "Recovery", "profit": "Profit"}
MOST_ROWS = 20


def show_scenarios(table: DataFrame, currency: str) -> None:
    is_long = len(table) > MOST_ROWS
    in_order = table.sort_values("producer_surplus") if is_long else table
    rows = [
        [row["scenario"], number(100 * row["share"], 1), *(figure(name, row[name]) for name in SHOWN)]
        for row in in_order.to_dict("records")
    ]
    headers = ["Scenario", "Share\n(%)", *(figure_label(name, currency).replace(" (", "\n(") for name in SHOWN)]
    show_table(headers, rows[:5] + rows[-5:] if is_long else rows)
    if is_long:
        say(f"Of {len(table):,} scenarios, these leave producers the least and the most.")


def show_cleared(result: ClearedScenarios) -> None:
    from ..games.result import mechanism_of

    how = f"{count(len(result.parts), 'scenario')}{' in sequence' if result.sequence else ', each on its own'}"
    say(f"{result.case.name}, recovery {mechanism_label(mechanism_of(result.options))}: {how}.")
    show_options(result.options, result.case)
    show_scenarios(result.scenarios, result.case.currency)
    rows = [
        [row["unit"], number(row["offer"], 2), *(number(row[name]) for name in UNIT_COLUMNS)]
        for row in result.mean_settlements.to_dict("records")
    ]
    show_table(["Mean of unit", "Offer", *UNIT_COLUMNS.values()], rows)
    show_figures(result, "Mean over the scenarios")
    if not result.sequence:
        say("For one scenario's prices and lost opportunity, give --scenario NAME.")
    show_engine(result.engine, result.engine_reason, result.milp_clearings, result.gap)
