"""What the report of a search for equilibria says."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from ..equilibria.result import EquilibriaResult
from ..labels import count, money, number
from ..plots.equilibria import outcome_name
from ..terms import PRICE, TRUTHFUL_MARKET, Term, percent, text
from .outline import (
    Column,
    Outline,
    Section,
    against,
    cut_note,
    design_words,
    engine_words,
    exactness,
    how_it_was_made,
    listing,
    nash_gap_words,
    paragraphs,
    recovery_words,
)

OFFERS_SHOWN = 5
KINDS = (
    "In an equilibrium no player can gain by changing its own offer. In a cycle the same offers come round again and "
    "again, and its figures are means over its rounds."
)


def equilibria_outline(result: EquilibriaResult) -> Outline:
    answer = paragraphs(_searched(result), _who_pays(result), _firmness(result))
    options = {name: value for name, value in result.options.items() if name != "max_profiles"}
    always = ["recovery", "epsilon", "alpha", "pricing"]
    made = how_it_was_made(engine_words(result), options, result.case.currency, always)
    findings = [_outcomes(result)] if len(result.outcomes) else []
    return Outline(f"Equilibria of {result.case.name}", answer, findings, [_offers(result), made])


def _searched(result: EquilibriaResult) -> Iterator[str]:
    yield (
        f"Best responses were played on {result.case.name} under {design_words(result.options)}, from truthful offers"
        f" and from {count(result.starts_played - 1, 'random opening')}."
    )
    yield recovery_words(result.options)
    found, local = len(result.equilibria), int((result.equilibria["kind"] != "equilibrium").sum())
    equilibria = f"{found or 'no'} pure equilibri{'a' if found > 1 else 'um'}"
    cycles = count(len(result.cycles), "cycle") if len(result.cycles) else "no cycle"
    if result.exhaustive:
        yield f"The game has {equilibria}, and the openings led to {cycles}."
    else:
        yield f"The search found {equilibria} and {cycles}."
    if local:
        yield f"{local:,} of the equilibria are local: no player gains by changing one unit, block or lever."


def _who_pays(result: EquilibriaResult) -> Iterator[str]:
    if result.outcomes.empty:
        return
    first, payments = result.outcomes.iloc[0], result.outcomes["consumer_payment"]
    currency, truthful = result.case.currency, result.truthful_market
    kind = f"a cycle of {first['period']:,} rounds" if first["period"] > 1 else "an equilibrium"
    yield f"Outcome 1 is {kind}, and {number(100 * first['share'])} % of the openings end in it."
    for name, words in (("consumer_payment", "Consumers pay"), ("producer_surplus", "Producers make a profit of")):
        compared = (
            f", which is {against(first[name], truthful[name], currency)} in the truthful market" if truthful else ""
        )
        yield f"{words} {money(first[name], currency)} there{compared}."
    yield f"The schedule truly costs {number(first['cost_increase_pct'], 2)} % more than under truthful offers."
    if payments.max() - payments.min() >= 1:
        yield f"Over all outcomes, consumers pay from {number(payments.min())} to {money(payments.max(), currency)}."
    yield TRUTHFUL_MARKET * bool(truthful)


def _firmness(result: EquilibriaResult) -> Iterator[str]:
    if result.exhaustive:
        yield f"All {result.profiles:,.0f} combinations of offers were checked, so no pure equilibrium is missing."
        yield "There may be other cycles."
    else:
        size = f"{result.profiles:,.0f}" if result.profiles < 1e9 else "more than a billion"
        yield f"This is a search among {size} combinations of offers, so there may be other equilibria and cycles."
    if result.round_limit_share:
        yield f"{100 * result.round_limit_share:.3g} % of the openings were cut short at the round limit."
    if result.equilibria.empty:
        gain = nash_gap_words(result.least_nash_gap, result.nash_gap_accuracy, result.case.currency)
        yield f"At the offers nearest to an equilibrium, players {gain}."
    yield exactness(result.gap)


def _outcomes(result: EquilibriaResult) -> Section:
    rows: list[dict[Any, Any]] = [row | {"name": outcome_name(row)} for row in result.outcomes.to_dict("records")]
    rows = [{"name": "Truthful market", **result.truthful_market}] * bool(result.truthful_market) + rows
    columns: list[Column] = [
        ("name", text("Outcome")),
        ("share", percent("Reached", "The share of the openings that end here.")),
    ]
    columns += ["consumer_payment", "producer_surplus", "congestion_rent", "total_uplift_per_mwh"]
    content = listing(pd.DataFrame(rows), [*columns, "cost_increase_pct", "nash_gap"], result.case.currency)
    return Section("Outcomes", KINDS + cut_note(rows, "outcomes.csv"), content)


def _offers(result: EquilibriaResult) -> Section:
    units = [unit for unit in result.case.units if unit.strategic]
    rows = pd.DataFrame({"unit": unit.name, "firm": unit.firm, "cost_per_mwh": unit.cost_per_mwh} for unit in units)
    offers = {
        f"Outcome {outcome}": own.groupby("unit")["offer"].mean().to_dict()
        for outcome, own in result.offers[result.offers["outcome"] <= OFFERS_SHOWN].groupby("outcome")
    }
    if result.equilibria.empty:
        offers["Nearest to an equilibrium"] = {unit: at["offer"] for unit, at in result.least_gap_offers.items()}
    rows = rows.assign(**{name: rows["unit"].map(by_unit) for name, by_unit in offers.items()})
    columns: list[Column] = ["unit", "firm", "cost_per_mwh", *((name, Term(name, PRICE, "", 2)) for name in offers)]
    note = "The mean offer of each strategic unit. offers.csv has every outcome, round by round and with any levers."
    return Section("Offers", note, listing(rows, columns, result.case.currency))
