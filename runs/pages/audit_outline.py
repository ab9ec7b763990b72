"""What the report of an audit says."""

from collections.abc import Iterator

import pandas as pd

from ..audits.result import AuditResult
from ..labels import count, money
from ..sweeps.words import in_a_list
from ..terms import LEVERS, MONEY, RULES, Term, text
from .outline import (
    Column,
    Outline,
    Section,
    cut_note,
    exactness,
    glossary,
    how_it_was_made,
    listing,
    paragraphs,
    rule_terms,
)

DESIGNS_TOLD = 6
DESIGN: Column = ("design", text("Design"))
LEVER: Column = ("lever", text("Lever"))
PLAYER: Column = ("player", text("Player"))
OFFER: Column = ("offer", text("Its best offer", "Markups are per MWh, above the true cost."))
GAIN: Column = ("gain", Term("Gain", MONEY, "What the player earns with that offer, beyond its truthful one."))
BEYOND: Column = ("gain_beyond_markup", Term("Added by the lever", MONEY, "The gain beyond that of a markup alone."))
PAYMENT: Column = (
    "consumer_payment_rise",
    Term("Change in consumer payment", MONEY, "What consumers then pay, less what they pay if all offer the truth."),
)


def audit_outline(result: AuditResult) -> Outline:
    table, currency = result.table, result.case.currency
    most = table.loc[table.groupby("design", sort=False)["gain"].idxmax()].sort_values("gain", kind="stable")
    answer = paragraphs(_audited(result), _gains(most, currency), _limits(result))

    ranked = listing(_in_words(most), [DESIGN, PLAYER, LEVER, OFFER, GAIN, PAYMENT], currency)
    rules = [term for role in RULES if role in table for term in rule_terms(role, table[role].dropna().unique())]
    note = "The design that can be gamed least comes first."
    findings = [Section("The largest gain under each design", note, ranked + glossary(rules))]
    columns = [DESIGN, LEVER, PLAYER, OFFER, GAIN, BEYOND, PAYMENT]
    levers = glossary(LEVERS[name] for name in table["lever"].unique())
    note = "For each lever, the player to whom it adds most." + cut_note(result.worst, "audit.csv")
    findings.append(
        Section("What each lever adds", note, listing(_in_words(result.worst), columns, currency, keys=3) + levers)
    )
    gaining = table[table["gain"].where(table["lever"] == "markup", table["gain_beyond_markup"]) > 0]
    note = "A player is listed under each lever that adds to its gain." + cut_note(gaining, "audit.csv")
    content = listing(_in_words(gaining), columns, currency, keys=3)
    details = [Section("Every player", note, content)] if len(gaining) else []
    details.append(how_it_was_made("All designs share these settings.", result.options, currency, ()))
    return Outline(f"How each design can be gamed on {result.case.name}", answer, findings, details)


def _in_words(rows: pd.DataFrame) -> pd.DataFrame:
    levers = [LEVERS[row["lever"]].label + " (local)" * (row["response"] == "local") for _, row in rows.iterrows()]
    added = rows["gain_beyond_markup"].where(rows["lever"] != "markup")
    return rows.assign(lever=levers, player=rows["player"].where(rows["gain"] > 0, "nobody"), gain_beyond_markup=added)


def _audited(result: AuditResult) -> Iterator[str]:
    designs, players = (count(result.table[name].nunique(), name) for name in ("design", "player"))
    yield f"This audit of {designs} and {players} asks what a player could gain if all others offer the truth."
    levers = [LEVERS[name].label.lower() for name in result.table["lever"].unique() if name not in ("markup", "all")]
    yield "Each player chooses a markup."
    if levers:
        yield f"It can also use {'these levers' if levers[1:] else 'one lever'}: {in_a_list(levers)}."


def _gains(most: pd.DataFrame, currency: str) -> Iterator[str]:
    is_long = len(most) > DESIGNS_TOLD
    if is_long:
        yield "These are the designs that can be gamed least and most."
    for row in (most.iloc[[0, 1, -2, -1]] if is_long else most).to_dict("records"):
        if not row["gain"]:
            yield f"Under {row['design']}, nobody gains."
            continue
        rise = row["consumer_payment_rise"]
        paid = f"{money(abs(rise), currency)} {'more' if rise > 0 else 'less'}" if rise else "the same"
        yield f"Under {row['design']}, {row['player']} gains most: {money(row['gain'], currency)}."
        yield f"Consumers then pay {paid}."


def _limits(result: AuditResult) -> Iterator[str]:
    yield "The rivals do not respond here, so the gains in a full game can be higher or lower."
    yield "Levers take only the values under “How it was made”."
    yield from result.notes
    yield exactness(result.gap)
