"""The tables in the report of a run."""

import math
from collections.abc import Iterator

import pandas as pd

from ...agents.levers.base import Dial
from ..games.result import RunResult
from ..games.scenarios import counted_means, has_scenarios, mean_by_scenario
from ..labels import count, figure_names
from ..printed import LOCAL_RESPONSES, Printed, game_tables
from ..terms import LEVERS, TERMS, TRUTHFUL_MARKET, Term, percent
from .markup import table
from .outline import (
    LEADING,
    Column,
    Outline,
    Section,
    beside_the_truthful_market,
    cut_note,
    engine_words,
    glossary,
    how_it_was_made,
    listing,
)
from .run_answer import means_words, run_answer

CONDUCT = (
    *("mean_markup_per_mwh", "nash_gap", "lerner_index", "hhi"),
    *("outside_band_share", "mitigated_share", "loss_share"),
)
MONEY = ("energy_mwh", "revenue", "running_cost", "recovery_payment", "profit", "gain_over_truthful")
NETWORK_NOTES = {
    "Buses": "Each bus has its own energy price, in {money}/MWh. The mean is over the hours of the rounds that count.",
    "Lines": "A flow is positive from the line's first bus to its second. Rent, in {money}, is the flow times the "
    "difference between the prices at its ends.",
    "Market power by place": "An owner is pivotal behind a line if, without its units, the lines could not bring in "
    "all that is needed there. "
    "The table names the units that it has there, and the hours by their numbers.",
}


def run_outline(result: RunResult) -> Outline:
    accounts = _accounts(result)
    findings = [_figures(result), *_by_firm(result, accounts), _by_unit(result, accounts)]
    always = ["recovery", "epsilon", "alpha", "pricing", "strategy", *(() if result.can_cycle else ["seed"])]
    made = how_it_was_made(engine_words(result), result.options, result.case.currency, always)
    details = [_offers(result), _conduct(result), *_scenarios(result), *_network(result), made]
    return Outline(f"A bidding game on {result.case.name}", run_answer(result), findings, details)


def _figures(result: RunResult) -> Section:
    own, truthful = {name: getattr(result, name) for name in figure_names(result.case)}, result.truthful_market
    shown, terms = beside_the_truthful_market("This game", own, truthful, result.case.currency, result.intervals)
    content = [table(shown.headers, shown.rows), *glossary(terms)]
    return Section("Who pays what", f"{means_words(result)} {TRUTHFUL_MARKET * bool(truthful)}", content)


def _accounts(result: RunResult) -> pd.DataFrame:
    """Return a row for each unit, in the order of the case."""
    names = ["energy_mwh", "revenue", "variable_cost", "fixed_cost", "recovery_payment", "profit"]
    accounts = counted_means(result, result.settlements, "unit", names).loc[list(result.case.unit_names)]
    accounts["running_cost"] = accounts["variable_cost"] + accounts["fixed_cost"]
    if result.truthful_market:
        accounts["gain_over_truthful"] = accounts["profit"] - pd.Series(result.truthful_market["profit"])
    if result.options["recovery"] == "none":
        del accounts["recovery_payment"]
    return accounts.assign(firm=pd.Series({unit.name: unit.firm for unit in result.case.units})).reset_index()


def _with_total(rows: pd.DataFrame, key: str) -> pd.DataFrame:
    return pd.DataFrame([*rows.to_dict("records"), {key: "All", **rows.filter(MONEY).sum()}])


def _by_firm(result: RunResult, accounts: pd.DataFrame) -> Iterator[Section]:
    if accounts["firm"].notna().any():
        owners = accounts["firm"].where(accounts["firm"].notna(), accounts["unit"])
        firms = accounts.filter(MONEY).groupby(owners.rename("firm"), sort=False).sum().reset_index()
        note = "A unit that belongs to no firm stands for itself." * bool(accounts["firm"].isna().any())
        content = listing(_with_total(firms, "firm"), ["firm", *MONEY], result.case.currency)
        yield Section("Money and energy by firm", f"{means_words(result)} {note}", content)


def _by_unit(result: RunResult, accounts: pd.DataFrame) -> Section:
    content = listing(_with_total(accounts, "unit"), ["unit", "firm", *MONEY], result.case.currency)
    return Section("Money and energy by unit", means_words(result) + cut_note(accounts, "settlements.csv"), content)


def _offers(result: RunResult) -> Section:
    dials = [lever for lever in result.levers if isinstance(lever, Dial)]
    means = {"offer": result.mean_offer, "mitigated_offer": result.mean_mitigated_offer, **result.mean_levers}
    rows = pd.DataFrame(
        {"unit": unit.name, "strategic": unit.strategic, "cost_per_mwh": unit.cost_per_mwh}
        | {name: by_unit.get(unit.name) for name, by_unit in means.items()}
        for unit in result.case.units
    )
    columns: list[Column] = ["unit", "strategic", "cost_per_mwh", "offer", "mitigated_offer"]
    columns += [(dial.column, Term(LEVERS[dial.option].label, "", LEVERS[dial.option].meaning, 2)) for dial in dials]
    note = means_words(result) + cut_note(rows, "offers.csv")
    if result.closed_choices or result.refused_choices:
        note += (
            f" Declared limits would have left no schedule in {count(result.closed_choices, 'choice')}, which were "
            f"closed. Another {result.refused_choices:,} did not fit with the rivals' and were refused."
        )
    return Section("Offers by unit", note, listing(rows, columns, result.case.currency))


def _conduct(result: RunResult) -> Section:
    currency = result.case.currency
    terms = {name: TERMS[name] for name in CONDUCT if not math.isnan(getattr(result, name))}
    rows = [(term.header(currency), term.cell(getattr(result, name))) for name, term in terms.items()]
    owners = result.market_power.assign(incentive_to_lie=result.market_power["owner"].map(result.incentive_to_lie))
    columns: list[Column] = [("owner", TERMS["firm"].named("Owner")), "capacity_share", "pivotal_hours"]
    content = [table(["Figure", "Value"], rows), *glossary(terms.values())]
    content += listing(owners, [*columns, "incentive_to_lie"], currency)
    note = {
        "exact": "",
        "lower bound": " Players search one unit, block or lever at a time, so their gains are lower bounds.",
        "approximate": " The players' gains are approximate, since the clearings behind them are.",
    }[result.nash_gap_accuracy]
    note += f" {LOCAL_RESPONSES}" * (result.local_responses and result.approximate)
    return Section("Market power", "How the players bid, and how much the market needs each owner." + note, content)


def _scenarios(result: RunResult) -> Iterator[Section]:
    if has_scenarios(result.case, result.options):
        names = [name for name in LEADING if name in figure_names(result.case)] + ["cost_increase_pct"]
        rows, weight = mean_by_scenario(result, names), percent("Weight", "Its share in the game's means.")
        content = listing(rows, ["scenario", ("share", weight), *names], result.case.currency)
        yield Section("Scenarios", "Each is settled on its own." + cut_note(rows, "scenarios.csv"), content)


def network_note(title: str, currency: str) -> str:
    """Explain one of the tables of `game_tables`, if it is about the network."""
    return NETWORK_NOTES.get(title, "").replace("{money}", currency or "money")


def _network(result: RunResult) -> Iterator[Section]:
    tables: dict[str, Printed] = game_tables(result) if result.case.lines else {}
    for title in (title for title in NETWORK_NOTES if title in tables):
        printed, note = tables[title], network_note(title, result.case.currency)
        content = table(printed.headers, printed.rows, text_columns=4 if title == "Market power by place" else 1)
        yield Section(title, f"{note} {printed.note}", [content] if printed.rows else [])
