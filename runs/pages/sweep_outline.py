"""The words and tables in the report of a sweep."""

from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import Element

import pandas as pd

from ..labels import (
    ROUND_LIMIT_MARK,
    ROUND_LIMIT_NOTE,
    count,
    figure,
    figure_label,
    number,
    result_label,
    span,
    value_label,
    with_unit,
)
from ..plots.sweep_data import marked_name
from ..sweeps.answer import conditions_in_words
from ..sweeps.columns import CONDUCT, CRITERIA, option_columns
from ..sweeps.ranking import BEHIND, FIRM_LEAD, OVERLAPS, TIE, UNRANKED, WEAK_LEAD, YARDSTICK
from ..sweeps.result import SweepResult
from ..sweeps.words import in_a_list, option_label, option_words, settings_label
from ..terms import OPTIONS, RULES, TERMS, TRUTHFUL_MARKET, Term, text
from .markup import table
from .outline import MOST_ROWS, Outline, Section, cut_note, glossary, how_it_was_made, rule_terms

VALUES_SHOWN, GAINS_SHOWN = 12, 3
STANDINGS = {
    FIRM_LEAD: "The 95 % interval of its lead over every other design is above zero.",
    WEAK_LEAD: "It has the lowest mean, but the games do not show that this is more than chance.",
    TIE: "It has the same mean as the leader.",
    OVERLAPS: "The 95 % interval of its distance from the leader includes zero.",
    BEHIND: "Its mean is above the leader's.",
    YARDSTICK: f"It is not ranked, and is there to compare with. {TRUTHFUL_MARKET}",
    UNRANKED: "It has no result for this figure.",
}
CUT_SHORT = text("Games cut short", "They met the round limit before their offers repeated.")
CYCLES = text("Cycles reached", "How many different equilibria and cycles the games ended in.")


def sweep_outline(sweep: SweepResult) -> Outline:
    findings = [_ranking(sweep) if len(sweep.ranked) > 1 else _settings(sweep)]
    if sweep.swept or sweep.comparison.condition_options:
        findings.append(_swept(sweep))
    if not sweep.leading_gains.empty:
        findings.append(_gains(sweep))
    first, *rest = sweep.answer
    varied = [OPTIONS[name].label.lower() if name in OPTIONS else option_words(name) for name in sweep.swept]
    first += f" The sweep varies {in_a_list(varied)}." if varied else ""
    first += " An opening is one set of offers for round 1." * ("start" in sweep.comparison.condition_options)
    first += f" {TRUTHFUL_MARKET}" * sweep.comparison.has_truthful
    return Outline(f"A sweep on {sweep.case_names}", [first, *rest], findings, list(_details(sweep)))


def _details(sweep: SweepResult) -> Iterator[Section]:
    if len(sweep.ranked) > 1:
        yield _means(sweep)
        if sweep.comparison.situations:
            yield _conditions(sweep)
    if len(sweep.failed):
        yield _failures(sweep)
    always = ["recovery", "pricing", "strategy"]
    yield how_it_was_made("The games share these settings.", sweep.options, sweep.case.currency, always)


def _ranking(sweep: SweepResult) -> Section:
    grid, criterion, rows = sweep.comparison, sweep.criterion, _records(sweep.ranking)
    unit = result_label(criterion)[1].replace("%", "points")
    columns = {
        "Design": [marked_name(row) for row in rows],
        "Rank": [number(row["rank"]) for row in rows],
        "Standing": [_standing(row) for row in rows],
        figure_label(criterion, sweep.case.currency): [figure(criterion, row[criterion]) for row in rows],
        with_unit("Behind the leader", unit, sweep.case.currency): [figure(criterion, row["behind"]) for row in rows],
    }
    note = f"The lowest {result_label(criterion)[0].lower()} comes first."
    terms = [TERMS[criterion]] if criterion in TERMS else []
    if grid.sampled:
        columns |= {
            "95 % interval": [span(criterion, row["behind_low"], row["behind_high"]) for row in rows],
            "Best in (% of conditions)": [number(100 * row["best_share"]) for row in rows],
            with_unit("Worst regret", unit, sweep.case.currency): [
                figure(criterion, row["worst_regret"]) for row in rows
            ],
        }
        columns["95 % interval"][0] = "-"
        note += " Each design is compared with the leader under the same conditions."
        sample = conditions_in_words(grid.sampled, grid.conditions)
        terms += [
            text(
                "95 % interval",
                f"Where its distance behind the leader may lie, if the {sample} are a sample.",
            ),
            text("Best in", "The share of the conditions in which no other design does better."),
            text("Worst regret", "The furthest that the design is behind the best one in any condition."),
        ]
    standings = set(sweep.ranking["standing"])
    terms += [text(name.capitalize(), meaning) for name, meaning in STANDINGS.items() if name in standings]
    note += _marks_note(sweep) + cut_note(sweep.ranking, "ranking.csv")
    content = table(list(columns), zip(*columns.values(), strict=True), text_columns=3)
    return Section("Ranking", note, [content, *glossary(terms)])


def _standing(row: dict[Any, Any]) -> str:
    if pd.isna(row["tied_with"]):
        return str(row["standing"])
    return ("" if row["standing"] == TIE else f"{row['standing']}; ") + f"ties with {row['tied_with']}"


def _gains(sweep: SweepResult) -> Section:
    """Show a row for each party, and a column for each of the best designs."""
    gains, has_range = sweep.gains_of(GAINS_SHOWN), len(sweep.comparison.weights) > 1
    designs = [rows for _, rows in gains.groupby(level=0, sort=False)]
    parties, first = designs[0].head(MOST_ROWS), _records(designs[0])
    columns = [["Party", *parties["party"], "All: the true cost saved"], ["Kind", *parties["kind"], ""]]
    for rows in designs:
        own = [number(gain) for gain in (*rows["gain"].head(MOST_ROWS), rows["cost_saved"].iloc[0])]
        columns.append([with_unit(f"Gain with {rows['design'].iloc[0]}", "{money}", sweep.case.currency), *own])
    if has_range:
        ranges = [span("gain", row["gain_min"], row["gain_max"]) for row in first]
        columns.insert(3, ["Its range over the conditions", *ranges, ""])
    headers, *cells = zip(*columns, strict=True)
    baseline = f"{'' if sweep.baseline else 'the '}{first[0]['baseline']}"
    note = (
        f"The gain of each party when a design replaces {baseline}; a loss is negative. Consumers gain what they no "
        "longer pay, and producers gain profit after recovery. who_gains.csv has every design."
    )
    return Section("Who gains", note + cut_note(designs[0], "who_gains.csv"), [table(headers, cells, text_columns=2)])


def _means(sweep: SweepResult) -> Section:
    rows = _records(sweep.ranking)
    terms, cells = _figures(sweep, rows)
    ended = [["-"] if row["standing"] == YARDSTICK else [str(row["round_limit"])] for row in rows]
    lines = [[marked_name(row), *own, *last] for row, own, last in zip(rows, cells, ended, strict=True)]
    note = "Means over the conditions." if len(sweep.comparison.weights) > 1 else "One game each."
    note += _marks_note(sweep) + cut_note(sweep.ranking, "ranking.csv")
    return Section("All designs", note, _explained(sweep, [text("Design"), *terms, CUT_SHORT], lines))


def _settings(sweep: SweepResult) -> Section:
    """List the settings of a sweep that has no designs to rank."""
    rows, options = _records(sweep.spread), sweep.swept or ("recovery",)
    terms, cells = _figures(sweep, rows)
    lines = [
        [settings_label(row, options) + ROUND_LIMIT_MARK * bool(row["round_limit"]), *own, str(row["cycles"])]
        for row, own in zip(rows, cells, strict=True)
    ]
    note = "Means over the openings." if sweep.spread["games"].max() > 1 else "One game each."
    note += _marks_note(sweep) + cut_note(sweep.spread, "spread.csv")
    return Section("All settings", note, _explained(sweep, [text("Setting"), *terms, CYCLES], lines))


def _conditions(sweep: SweepResult) -> Section:
    options = sweep.comparison.condition_options
    rows = [
        (settings_label(row, options), row["best"] or "left out", number(100 * row["weight"], 1))
        for row in _records(sweep.conditions)
    ]
    note = "What each condition weighs in the means, and the design that is best in it."
    note += cut_note(sweep.conditions, "conditions.csv")
    return Section("Conditions", note, [table(["Condition", "Best design", "Weight (%)"], rows, text_columns=2)])


def _failures(sweep: SweepResult) -> Section:
    options = (*(sweep.swept or ("recovery",)), "start")
    rows = [(settings_label(row, options), str(row["error"])) for row in _records(sweep.failed)]
    note = "They count in no mean." + cut_note(sweep.failed, "sweep.csv")
    return Section("Failed games", note, [table(["Game", "Reason"], rows, text_columns=2)])


def _swept(sweep: SweepResult) -> Section:
    grid = sweep.comparison
    names = [name for name in option_columns(sweep.table) if name in (*sweep.swept, *grid.condition_options)]
    rows = [
        (
            OPTIONS.get(name, Term(*option_label(name))).header(sweep.case.currency),
            "design" if name in grid.design_options else "condition",
            in_a_list([value_label(value) for value in sweep.table[name].dropna().unique()], VALUES_SHOWN),
        )
        for name in names
    ]
    terms = [term for name in names if name in RULES for term in rule_terms(name, sweep.table[name].dropna().unique())]
    terms += [OPTIONS[name] for name in names if name in OPTIONS]
    note = (
        "A design is what a regulator chooses. A condition is what it is tested under. "
        f"In all, the sweep has {count(len(sweep.table), 'game')}."
    )
    content = table(["Option", "Part of a", "Values"], rows, text_columns=3)
    return Section("What was swept", note, [content, *glossary(terms)])


def _figures(sweep: SweepResult, rows: list[dict[Any, Any]]) -> tuple[list[Term], list[list[str]]]:
    names = [*CRITERIA, "total_uplift_per_mwh", *(name for name in CONDUCT if sweep.table[name].notna().any())]
    return [TERMS[name] for name in names], [[TERMS[name].cell(row[name]) for name in names] for row in rows]


def _explained(sweep: SweepResult, terms: list[Term], rows: list[list[str]]) -> list[Element]:
    return [table([term.header(sweep.case.currency) for term in terms], rows), *glossary(terms)]


def _marks_note(sweep: SweepResult) -> str:
    return f" {ROUND_LIMIT_NOTE}" if sweep.spread["round_limit"].any() else ""


def _records(rows: pd.DataFrame) -> list[dict[Any, Any]]:
    return rows.head(MOST_ROWS).to_dict("records")
