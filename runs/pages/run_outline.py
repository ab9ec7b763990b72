"""The tables in the report of a run, and in that of `reproduce`."""

from ...mechanisms.settlement import STUDY_FIGURES
from ..games.reproduction import Reproduction
from ..games.result import RunResult
from ..games.scenarios import has_scenarios, mean_by_scenario
from ..labels import (
    accuracy_sentence,
    figure,
    figure_label,
    figure_names,
    netting_notes,
    number,
    span,
    unit_label,
    with_unit,
)
from ..pivotal import HEADERS, pivotal_rows
from ..plots.labels import game_label, mean_label
from ..plots.profits import mean_accounts
from ..sweeps.columns import CONDUCT
from .markup import table
from .outline import MOST_ROWS, Outline, Section, cut_note, options_table

BIDDING = ("nash_gap", "mean_markup_per_mwh", "lerner_index", "hhi")


def run_outline(result: RunResult) -> Outline:
    engine = f"Engine: {result.engine}, because {result.engine_reason}. {accuracy_sentence(result.gap)}"
    details = [_units(result), Section("How it was made", engine, options_table(result.options))]
    if len(result.pivotal):
        details.insert(1, _pivotal(result))
    if has_scenarios(result.case, result.options):
        details.insert(0, _scenarios(result))
    summary = " ".join([f"{game_label(result)}.", *netting_notes(result.options, result.case)])
    return Outline(f"A bidding game on {result.case.name}", summary, _figures(result), details)


def _figures(result: RunResult) -> Section:
    values = {name: getattr(result, name) for name in (*figure_names(result.case), *BIDDING)}
    values |= {name: 100 * getattr(result, name) for name in CONDUCT}
    rows = {name: [figure_label(name, result.case.currency), figure(name, value)] for name, value in values.items()}
    headers = ["Figure", "Value"]
    if result.intervals:
        headers.append("95 % interval")
        for name, row in rows.items():
            row.append(span(name, *result.intervals[name]) if name in result.intervals else "")
    note = f"{mean_label(result).capitalize()}. The Nash gap measures what players could still gain by deviating"
    note += "." if result.nash_gap_accuracy == "exact" else f" ({result.nash_gap_accuracy})."
    return Section("Figures", note, table(headers, rows.values()))


def _scenarios(result: RunResult) -> Section:
    names = figure_names(result.case)
    rows = [
        (row["scenario"], number(100 * row["share"], 1), *(figure(name, row[name]) for name in names))
        for row in mean_by_scenario(result, names).to_dict("records")
    ]
    headers = ["Scenario", "Share (%)", *(figure_label(name, result.case.currency) for name in names)]
    return Section("Scenarios", f"{mean_label(result).capitalize()}. Each is settled on its own.", table(headers, rows))


def _pivotal(result: RunResult) -> Section:
    rows = pivotal_rows(result.pivotal)
    note = "Without these units, the lines could not bring in all that is needed." + cut_note(rows, "pivotal.csv")
    return Section("Market power by place", note, table(HEADERS, rows[:MOST_ROWS], text_columns=4))


def _units(result: RunResult) -> Section:
    case, accounts = result.case, mean_accounts(result)
    headers = [with_unit(label, "{money}/MWh", case.currency) for label in ("True cost", "Offer")]
    headers += [with_unit(label, "{money}", case.currency) for label in ("Market profit", "Recovery payment", "Profit")]
    rows = [
        (
            unit_label(unit),
            "yes" if unit.strategic else "no",
            *(number(price, 2) for price in (unit.cost_per_mwh, result.mean_offer[unit.name])),
            *(number(money, 0) for money in accounts.loc[[unit.name]].to_numpy()[0]),
        )
        for unit in case.units
    ]
    note = f"{mean_label(result).capitalize()}."
    return Section("Units", note, table(["Unit", "Strategic", *headers], rows, text_columns=2))


def reproduction_outline(study: Reproduction) -> Outline:
    names = (*STUDY_FIGURES, "cycle_period")
    rows = [
        [label, *(figure(name, row[prefix + name]) for name in names)]
        for _, row in study.comparison.astype({"cycle_period": float, "published_cycle_period": float}).iterrows()
        for label, prefix in ((row["game"], ""), ("\N{EM SPACE}published", "published_"))
    ]
    headers = ["Recovery", *(figure_label(name, study.games[0].case.currency) for name in names)]
    findings = Section("Computed and published", " ".join(study.notes), table(headers, rows))
    return Outline("The Greek study, computed anew", str(study.published["source"]), findings, [])
