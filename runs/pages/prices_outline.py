"""What the report of `prices` says."""

from collections.abc import Iterator

import pandas as pd

from ...market.tolerances import MONEY_TOLERANCE
from ..days.price_tables import PriceTables
from ..labels import count, money, number, value_label
from ..sweeps.words import NAMES_SHOWN, in_a_list
from ..terms import MONEY, RULES, Term
from .markup import table
from .outline import (
    Column,
    Outline,
    Section,
    against,
    cut_note,
    design_words,
    exactness,
    how_it_was_made,
    listing,
    paragraphs,
)

FIGURES = (
    *("mean_energy_price", "consumer_payment", "producer_surplus", "congestion_rent"),
    *("side_payments", "total_make_whole", "total_lost_opportunity"),
)


def prices_outline(result: PriceTables) -> Outline:
    currency = result.case.currency
    answer = paragraphs(_compared(result), _who_pays(result), _support(result), _limits(result))
    note = "The schedule and its cost are the same under every rule. Only the payments differ."
    findings = [Section("Who pays what", note, listing(result.rules, ["pricing", *FIGURES], currency))]
    made = how_it_was_made("", result.options, currency, ["recovery", "epsilon", "alpha"])
    return Outline(f"Pricing rules on {result.case.name}", answer, findings, [_profits(result), _rules(result), made])


def _compared(result: PriceTables) -> Iterator[str]:
    case, offered = result.case, result.settlements.drop_duplicates("unit").set_index("unit")["offer"]
    yield (
        f"One schedule of {case.name}, over {case.periods * case.period_h:,g} h, was priced under "
        f"{count(len(result.rules), 'rule')} with {design_words(result.options)}."
    )
    changed = [unit.name for unit in case.units if abs(offered[unit.name] - unit.cost_per_mwh) > 1e-6]
    but = f", except {in_a_list(changed, NAMES_SHOWN)}" if changed else ""
    yield f"Every unit offers its true cost{but}, and the schedule costs {money(result.offered_cost, case.currency)}."


def _rules_at(rules: pd.DataFrame, column: str, value: float) -> str:
    names = rules["pricing"][(rules[column] - value).abs() < MONEY_TOLERANCE]
    return in_a_list([f"“{name}”" for name in names], NAMES_SHOWN) if len(names) else ""


def _who_pays(result: PriceTables) -> Iterator[str]:
    rules, currency = result.rules, result.case.currency
    payments, first = rules["consumer_payment"], rules.iloc[0]
    if payments.max() - payments.min() < MONEY_TOLERANCE:
        yield f"Consumers pay {money(payments.min(), currency)}{' under every rule' * (len(rules) > 1)}."
        return
    least, most = (_rules_at(rules, "consumer_payment", value) for value in (payments.min(), payments.max()))
    yield f"Consumers pay least under {least}: {money(payments.min(), currency)}."
    yield f"They pay most under {most}: {against(payments.max(), payments.min(), currency)} that."
    if payments.min() < first["consumer_payment"] < payments.max():
        yield f"Under “{first['pricing']}” they pay {money(first['consumer_payment'], currency)}."
    surplus = rules["producer_surplus"]
    yield f"Producers' profit runs from {number(surplus.min())} to {money(surplus.max(), currency)}."


def _support(result: PriceTables) -> Iterator[str]:
    rules, currency = result.rules, result.case.currency
    if (largest := rules["total_make_whole"].max()) < MONEY_TOLERANCE:
        yield "No rule's prices leave a unit at a loss."
    else:
        where = _rules_at(rules, "total_make_whole", largest)
        yield f"Before side payments, units lose up to {money(largest, currency)}, under {where}."
        if without := _rules_at(rules, "total_make_whole", 0):
            yield f"No unit loses under {without}."
    least = rules["total_lost_opportunity"].min()
    yield (
        "Lost opportunity, which is what the parties would gain by choosing their own schedules, is least under "
        f"{_rules_at(rules, 'total_lost_opportunity', least)}: {money(least, currency)}."
    )
    bound = (
        "less" if least - result.duality_gap < MONEY_TOLERANCE else f"less than {money(result.duality_gap, currency)}"
    )
    yield f"No prices can leave {bound}; that bound is the duality gap."


def _limits(result: PriceTables) -> Iterator[str]:
    yield "The offers are the same under all rules. Bidders would change them, which a sweep over --pricing shows."
    is_open = result.prices["highest_energy_price"] - result.prices["lowest_energy_price"] > 0.005
    if is_open.any():
        names = in_a_list([f"“{name}”" for name in result.prices["pricing"][is_open].unique()], NAMES_SHOWN)
        yield f"Under {names}, other prices would have met the rule equally well."
    for name, reason in result.failures.items():
        yield f"“{name}” has no prices. {reason}"
    yield exactness(result.gap)


def _profits(result: PriceTables) -> Section:
    names = list(result.rules["pricing"])
    profits = result.settlements.pivot(index="unit", columns="pricing", values="profit")
    rows = profits.loc[list(result.case.unit_names), names].add_prefix("under ").reset_index()
    columns: list[Column] = ["unit", *((f"under {name}", Term(name, MONEY)) for name in names)]
    note = "On true costs, after side payments, under each rule." + cut_note(rows, "settlements.csv")
    return Section("Profit by unit", note, listing(rows, columns, result.case.currency))


def _rules(result: PriceTables) -> Section:
    rows = [
        (name, RULES["pricing"].get(name, "Your own rule."), value_label(parameters))
        for name, parameters in result.parameters.items()
    ]
    headers = ["Pricing rule", "How it sets prices", "Parameters"][: 3 if any(result.parameters.values()) else 2]
    return Section(
        "The rules", "Marginal prices are what one more MWh would cost.", [table(headers, rows, text_columns=3)]
    )
