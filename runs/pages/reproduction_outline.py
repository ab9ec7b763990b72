"""What the report of `reproduce` says."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from ...mechanisms.settlement import STUDY_FIGURES
from ..games.reproduction import Reproduction
from ..labels import count, money, number
from ..plots.mechanisms import game_name
from ..terms import TERMS, TRUTHFUL_MARKET, Term, text
from .outline import Column, Outline, Section, against, exactness, glossary, listing, paragraphs, rule_terms

GAME: Column = ("game", text("Recovery mechanism"))


def reproduction_outline(study: Reproduction) -> Outline:
    rows = study.comparison.astype(dict.fromkeys(study.comparison.columns[1:], float))
    rows["game"] = rows["game"].map(game_name)
    played = f"The Greek study's {count(len(study.games), 'game')} were played anew, and are set beside its figures."
    answer = paragraphs(
        [played, f"The study is {study.published['source']}."],
        _agreement(study, rows),
        _who_pays(study, rows),
        _limits(study),
    )
    findings = [_compared(study, rows, STUDY_FIGURES[0]), _payments(study, rows)]
    details = [_compared(study, rows, name) for name in (*STUDY_FIGURES[1:], "cycle_period")]
    return Outline("The Greek study, computed anew", answer, findings, details)


def _agreement(study: Reproduction, rows: pd.DataFrame) -> Iterator[str]:
    own, published = rows["producer_surplus"], rows["published_producer_surplus"]
    currency = study.games[0].case.currency
    compared = against(round(own.iloc[0]), published.iloc[0], currency)
    yield f"With truthful offers, producers make {money(own.iloc[0], currency)}, {compared} published."
    off_pct, games = (100 * (own / published - 1).abs())[1:], rows[1:]
    yield (
        f"In the games, their profit is {number(off_pct.min(), 1)} % to {number(off_pct.max(), 1)} % away from the "
        f"published one, and furthest under {games['game'].iloc[int(off_pct.argmax())]}."
    )
    here, there = (games["game"].iloc[int(values[1:].argmin())] for values in (own, published))
    yield f"It is lowest under {here}, " + ("as in the study." if here == there else f"and in the study under {there}.")


def _who_pays(study: Reproduction, rows: pd.DataFrame) -> Iterator[str]:
    currency, truthful = study.games[0].case.currency, study.reference.consumer_payment
    payments = dict(zip(rows["game"][1:], (game.consumer_payment for game in study.games), strict=True))
    yield f"Consumers pay {money(truthful, currency)} a day in the truthful market."
    for words, pick in (("Among the games, they pay least", min), ("They pay most", max)):
        name = pick(payments, key=payments.__getitem__)
        yield f"{words} under {name}: {against(payments[name], truthful, currency)} in the truthful market."


def _limits(study: Reproduction) -> Iterator[str]:
    yield from study.notes
    if cut_short := sum(game.cycle is None for game in study.games):
        yield f"In {count(cut_short, 'game')}, the offers had not repeated by the round limit."
    yield exactness(max(game.gap for game in study.games))


def _compared(study: Reproduction, rows: pd.DataFrame, name: str) -> Section:
    term, difference = TERMS[name], rows[name] - rows[f"published_{name}"]
    is_share = term.unit == "%"
    columns: list[Column] = [
        GAME,
        (name, Term("Computed", term.unit, "", term.decimals)),
        (f"published_{name}", Term("Published", term.unit, "", term.decimals)),
        ("difference", Term("Difference", "points" if is_share else term.unit, "", term.decimals)),
    ]
    if name == "producer_surplus":
        columns.append(("share", Term("Difference", "%", "", 1)))
    shown = rows.assign(
        difference=difference.round(term.decimals or 0), share=100 * difference / rows[f"published_{name}"]
    )
    note = term.meaning + " A dash is a game without a cycle." * (name == "cycle_period")
    content = listing(shown[1:] if name == "cycle_period" else shown, columns, study.games[0].case.currency)
    return Section(f"{term.label}, computed and published", note, content)


def _payments(study: Reproduction, rows: pd.DataFrame) -> Section:
    payments = [figures.consumer_payment for figures in (study.reference, *study.games)]
    shown = rows.assign(consumer_payment=payments, more=[payment - payments[0] for payment in payments])
    columns: list[Column] = [GAME, "consumer_payment", ("more", Term("Above the truthful market", "{money}"))]
    mechanisms: dict[Any, None] = dict.fromkeys(game.options["recovery"] for game in study.games)
    content = listing(shown, columns, study.games[0].case.currency) + glossary(rule_terms("recovery", mechanisms))
    return Section("What consumers pay", f"These are computed figures. {TRUTHFUL_MARKET}", content)
