"""The tables and sentences of a result, as the terminal prints them and the app shows them.

A long table shows only its extremes. `--help` reads this file, so it imports nothing heavy.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from ..agents.levers.base import Dial
from .labels import accuracy_sentence, count, figure, figure_label, money, number, unit_label

if TYPE_CHECKING:
    from pandas import DataFrame, Series

    from .games.result import RunResult

NASH_GAP_NOTES = {
    "exact": "",
    "lower bound": " That is a lower bound, since players search one unit, block or lever at a time.",
    "approximate": " That is approximate, since the clearings behind it are.",
}
LOCAL_RESPONSES = "Responses are also local: players search one unit, block or lever at a time."
SCENARIO_FIGURES = ("producer_surplus", "consumer_payment", "total_uplift_per_mwh", "cost_increase_pct")
MOST_SCENARIOS, MOST_ROWS, MOST_SPANS = 20, 12, 8
FULL_MW = 1e-4  # a line whose flow is this close to its limit counts as full


@dataclass(frozen=True)
class Printed:
    """A table with names in its first column. Without rows, only its note is shown."""

    headers: Sequence[str]
    rows: Sequence[Sequence[str]]
    note: str = ""


def means_heading(result: RunResult) -> str:
    if result.cycle and result.cycle.period == 1:
        return f"From round {result.cycle.first_round:,} on"
    rounds = f"rounds {result.burn_in + 1:,} to {result.rounds_played:,}" if result.burn_in else "all rounds"
    return f"Mean over {'the cycle' if result.cycle else rounds}"


def game_tables(result: RunResult) -> dict[str, Printed]:
    """Return the tables that follow a game's figures, by their titles. They hold means over the rounds that count."""
    from .games.scenarios import counted_rows, has_scenarios

    tables = {"Scenarios": _played_scenarios(result)} if has_scenarios(result.case, result.options) else {}
    tables |= _units(result)
    if result.case.lines:
        prices, flows = (counted_rows(result, table) for table in (result.bus_prices, result.flows))
        tables["Buses"], tables["Lines"] = buses_table(prices), lines_table(flows, flows["rent"] * flows["share"])
        tables["Market power by place"] = pivotal_owners_table(result.pivotal)
    return tables


def _units(result: RunResult) -> dict[str, Printed]:
    units, incentives = result.case.units, result.incentive_to_lie
    by_unit = all(unit.firm is None for unit in units) or result.options["firms"] == "ignore"
    columns = {
        "Unit": [unit_label(unit) for unit in units],
        "Strategic": ["yes" if unit.strategic else "no" for unit in units],
        "True cost": [number(unit.cost_per_mwh, 2) for unit in units],
        "Mean offer": [number(result.mean_offer[unit.name], 2) for unit in units],
    }
    if result.mean_mitigated_offer:
        columns["Mitigated"] = [number(result.mean_mitigated_offer[unit.name], 2) for unit in units]
    columns["Mean profit"] = [number(result.mean_profit[unit.name]) for unit in units]
    for lever in result.levers:
        if isinstance(lever, Dial) and (means := result.mean_levers.get(lever.column)):
            columns[f"Mean {lever.label}"] = [number(means[unit.name], 2) for unit in units]
    if incentives and by_unit:
        columns["Incentive to lie"] = [number(incentives.get(unit.name)) for unit in units]
    tables = {"Units": Printed(list(columns), list(zip(*columns.values(), strict=True)))}
    if incentives and not by_unit:
        rows = [(name, number(gain)) for name, gain in incentives.items()]
        tables["Players"] = Printed(["Player", "Incentive to lie"], rows)
    return tables


def _played_scenarios(result: RunResult) -> Printed:
    from .games.scenarios import mean_by_scenario

    table = scenarios_table(mean_by_scenario(result, SCENARIO_FIGURES), result.case.currency)
    how = "One offer served all scenarios. Each was settled on its own, and the means above are weighted."
    if result.options["sequence"]:
        how = "The days were played in sequence. "
        how += "Cost increase is against the same days with truthful offers throughout."
    return replace(table, note=f"{table.note} {how}".strip())


def scenarios_table(table: DataFrame, currency: str) -> Printed:
    is_long = len(table) > MOST_SCENARIOS
    in_order = table.sort_values("producer_surplus") if is_long else table
    rows = [
        [row["scenario"], number(100 * row["share"], 1), *(figure(name, row[name]) for name in SCENARIO_FIGURES)]
        for row in in_order.to_dict("records")
    ]
    labels = (figure_label(name, currency).replace(" (", "\n(") for name in SCENARIO_FIGURES)
    note = f"Of {len(table):,} scenarios, these leave producers the least and the most." if is_long else ""
    return Printed(["Scenario", "Share\n(%)", *labels], rows[:5] + rows[-5:] if is_long else rows, note)


def buses_table(prices: DataFrame) -> Printed:
    by_bus = prices.groupby("bus", sort=False)["price"].agg(["mean", "min", "max"])
    by_bus["mean"] = _weighted_mean(prices["price"], prices, "bus")
    rows = [[str(bus), *(number(price, 2) for price in row)] for bus, row in by_bus.sort_values("mean").iterrows()]
    half = MOST_ROWS // 2
    note = f"These are the cheapest and the dearest of {len(rows):,} buses." if len(rows) > MOST_ROWS else ""
    return Printed(["Price at bus", "Mean", "Lowest", "Highest"], rows[:half] + rows[half:][-half:], note)


def lines_table(flows: DataFrame, rent: Series[float]) -> Printed:
    flow_mw = flows["flow_mw"]
    is_full = (flow_mw >= flows["limit_mw"] - FULL_MW) | (-flow_mw >= flows["reverse_limit_mw"] - FULL_MW)
    is_open = (flows["limit_mw"] != 0) | (flows["reverse_limit_mw"] != 0)
    by_line = flows.assign(rent=rent).groupby("line", sort=False)
    table = by_line.agg(low=("flow_mw", "min"), high=("flow_mw", "max"), rent=("rent", "sum"))
    table.insert(2, "full", _weighted_mean(100 * (is_full & is_open), flows, "line"))
    fullest = table.sort_values(["full", "rent"], ascending=False)[:MOST_ROWS]
    rows = [[str(line), *map(number, row)] for line, row in fullest.iterrows()]
    note = f"These are the fullest of {count(len(table), 'line')}." if len(table) > MOST_ROWS else ""
    return Printed(["Line", "Least flow (MW)", "Most flow (MW)", "Full (% of hours)", "Rent"], rows, note)


def _weighted_mean(values: Series[Any], rows: DataFrame, by: str) -> Series[float]:
    share = rows.assign(share=rows.get("share", 1.0))["share"]
    return (values * share).groupby(rows[by]).sum() / share.groupby(rows[by]).sum()


def pivotal_owners_table(pivotal: DataFrame) -> Printed:
    """Return a row for each owner and line, the largest shortage first. The hours are those of any scenario."""
    groups = sorted(pivotal.groupby(["owner", "line"], sort=False), key=lambda group: -group[1]["short_mw"].max())
    rows = [
        [
            *map(str, names),
            max(own["unit_names"].fillna(""), key=len),
            spans(own["hour"]),
            number(own["short_mw"].max(), 1),
        ]
        for names, own in groups[:MOST_ROWS]
    ]
    note = f"These are the largest of {len(groups):,} shortages." if len(groups) > MOST_ROWS else ""
    headers = ["Pivotal owner", "Behind line", "With", "In hours", "Short by up to (MW)"]
    return Printed(headers, rows, note if rows else "No line makes any owner pivotal.")


def spans(hours: Iterable[int]) -> str:
    """Write 1, 2, 3 and 7 as 1–3, 7."""
    every = set(hours)
    firsts, lasts = (sorted(hour for hour in every if hour + step not in every) for step in (-1, 1))
    words = [f"{first}–{last}" if last > first else str(first) for first, last in zip(firsts, lasts, strict=True)]
    return ", ".join(words[:MOST_SPANS]) + (f", … ({len(every):,} in all)" if words[MOST_SPANS:] else "")


def conduct_sentences(result: RunResult) -> list[str]:
    measured = int(result.rounds["nash_gap"].iloc[result.burn_in :].count())
    amount = money(result.nash_gap, result.case.currency)
    over = "" if result.cycle and measured == 1 else f", the mean of {count(measured, 'measured round')}"
    sentences = [f"Nash gap: {amount}{over}.{NASH_GAP_NOTES[result.nash_gap_accuracy]}"] if measured else []
    if result.local_responses and result.approximate:
        sentences.append(LOCAL_RESPONSES)
    if result.closed_choices or result.refused_choices:
        sentences.append(
            f"Declared limits that would leave no schedule: {count(result.closed_choices, 'choice')} closed, "
            f"and {result.refused_choices:,} refused."
        )
    return [
        *sentences,
        f"Mean markup {number(result.mean_markup_per_mwh, 2)}; Lerner index {number(result.lerner_index, 3)}; "
        f"HHI {number(result.hhi)}; pivotal: {', '.join(result.pivotal_suppliers) or 'nobody'}.",
    ]


def engine_sentences(engine: str, reason: str, milp_clearings: int, gap: float) -> list[str]:
    handed = f" {count(milp_clearings, 'clearing')} went to the MILP." if milp_clearings and engine == "fast" else ""
    return [f"Engine: {engine}, because {reason}.", accuracy_sentence(gap) + handed]
