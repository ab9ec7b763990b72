"""What the report of an audit says."""

import pandas as pd

from ..audits.result import AuditResult
from ..labels import accuracy_sentence, money, number
from .markup import table
from .outline import MOST_ROWS, Outline, Section, cut_note, options_table

WORDS = {"design": "Design", "lever": "Lever", "player": "Player", "offer": "Offer", "response": "Search"}
AMOUNTS = {"gain": "Gain", "gain_beyond_markup": "Beyond a markup", "consumer_payment_rise": "Consumers pay more"}


def audit_outline(result: AuditResult) -> Outline:
    def section(title: str, introduction: str, rows: pd.DataFrame) -> Section:
        cells = [
            [*(str(row[name]) for name in WORDS), *(number(row[name]) for name in AMOUNTS)]
            for row in rows.head(MOST_ROWS).to_dict("records")
        ]
        headings = [*WORDS.values(), *AMOUNTS.values()]
        return Section(title, introduction + cut_note(rows, "audit.csv"), table(headings, cells, text_columns=5))

    most = result.table.loc[result.table.groupby("design", sort=False)["gain"].idxmax()].to_dict("records")
    answers = [
        f"Under {row['design']}, {row['player']} gains most: {money(row['gain'], result.case.currency)}."
        if row["gain"]
        else f"Under {row['design']}, nobody gains."
        for row in most[:10]
    ]
    return Outline(
        f"{result.case.name}: how each design can be gamed",
        " ".join([*answers, *result.notes, accuracy_sentence(result.gap)]),
        section("The most that each lever adds", "Each player is taken alone, against truthful rivals.", result.worst),
        [
            section("Every player", "The gain is that of a lever together with a markup.", result.table),
            Section("Options", "All designs share these.", options_table(result.options)),
        ],
    )
