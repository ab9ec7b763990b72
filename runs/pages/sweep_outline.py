"""The tables in the report of a sweep."""

from ..labels import ROUND_LIMIT_MARK, ROUND_LIMIT_NOTE, figure, figure_label, span
from ..plots.sweep_data import design_label, in_percent, sweep_label
from ..sweeps.result import CONDUCT, CRITERIA, SweepResult
from .markup import table
from .outline import MOST_ROWS, Outline, Section, cut_note, options_table


def sweep_outline(sweep: SweepResult) -> Outline:
    sweep, options = in_percent(sweep), sweep.swept or ("recovery",)
    details = [_designs(sweep, options), *([_failures(sweep, options)] if len(sweep.failed) else [])]
    details.append(Section("How it was made", "The options that the games share.", options_table(sweep.options)))
    return Outline(f"A sweep on {sweep.case.name}", sweep_label(sweep), _best(sweep, options), details)


def _best(sweep: SweepResult, options: tuple[str, ...]) -> Section:
    headers = ["Lowest", "Design", "Mean", *(figure_label(name, sweep.case.currency) for name in CONDUCT)]
    note = "Each design was played once, so a lead may be an accident of the path. Sweep with --starts to tell."
    if repeated := sweep.spread["games"].max() > 1:
        headers += ["Range over the starts", "Designs that overlap"]
        note = "Where the range of another design overlaps, the lead may be an accident of the opening offers."
    if cut_short := bool(sweep.best["round_limit"].any()):
        headers, note = [*headers, "95 % interval"], f"{note} {ROUND_LIMIT_NOTE}"
    rows = [
        [
            figure_label(row["criterion"], sweep.case.currency),
            design_label(row, options) + ROUND_LIMIT_MARK * bool(row["round_limit"]),
            figure(row["criterion"], row["mean"]),
            *(figure(name, row[name]) for name in CONDUCT),
            *([span(row["criterion"], row["min"], row["max"]), str(row["overlapping"])] if repeated else []),
            *([span(row["criterion"], row["low"], row["high"])] if cut_short else []),
        ]
        for _, row in sweep.best.head(MOST_ROWS).iterrows()
    ]
    return Section("Best designs", note + cut_note(sweep.best, "best.csv"), table(headers, rows, text_columns=2))


def _designs(sweep: SweepResult, options: tuple[str, ...]) -> Section:
    names = (*CRITERIA, "total_uplift_per_mwh", *CONDUCT)
    rows = [
        [design_label(row, options), *(figure(name, row[name]) for name in names), str(row["cycles"])]
        for _, row in sweep.spread.head(MOST_ROWS).iterrows()
    ]
    headers = ["Design", *(figure_label(name, sweep.case.currency) for name in names), "Cycles reached"]
    note = "Means over the starts." if sweep.spread["games"].max() > 1 else "One game each."
    return Section("All designs", note + cut_note(sweep.spread, "spread.csv"), table(headers, rows))


def _failures(sweep: SweepResult, options: tuple[str, ...]) -> Section:
    games = sweep.failed.head(MOST_ROWS).iterrows()
    rows = [(design_label(row, (*options, "start")), str(row["error"])) for _, row in games]
    note = "They count in no mean." + cut_note(sweep.failed, "sweep.csv")
    return Section("Failed games", note, table(["Game", "Reason"], rows, text_columns=2))
