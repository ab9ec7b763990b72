"""`bidgame invest`."""

from dataclasses import replace
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ..labels import accuracy_sentence, mechanism_label, number, with_unit
from ..options.game import CASE_OPTIONS, GAME_OPTIONS, GameOptions
from ..options.invest import GAME_DEFAULTS, READING_OPTIONS, SHARED_OPTIONS, STUDY_OPTIONS, StudyOptions
from .flags import as_command
from .terminal import say, show_table

if TYPE_CHECKING:
    from ..investing.result import InvestResult

StudyArgument = Annotated[
    str, typer.Argument(metavar="STUDY", help="toy-day, solar-year, four-weeks, or a folder with technologies.csv.")
]
_DEFAULTS = vars(GameOptions()) | GAME_DEFAULTS | vars(StudyOptions()) | {"renewable_mw": None}
_SHARED = {name: GAME_OPTIONS[name] for name in SHARED_OPTIONS} | {
    "pricing": replace(GAME_OPTIONS["pricing"], help="The pricing rule, or my_rule.py:MyRule; in a sweep, a list."),
    "engine": replace(GAME_OPTIONS["engine"], help="auto, fast or milp."),
}
_PANELS = {
    "Method and study": STUDY_OPTIONS,
    "Market, and the game on --days": _SHARED,
    "Reading the study": {name: CASE_OPTIONS[name] for name in READING_OPTIONS},
}
FLAGS = [(name, declared, _DEFAULTS.get(name), panel) for panel in _PANELS for name, declared in _PANELS[panel].items()]

# By column: its header, the factor by which it is shown, and its decimals.
TECHNOLOGY_COLUMNS = {
    "capacity_mw": ("MW", 1, 0),
    "energy_mwh": ("GWh", 1e-3, 0),
    "recovery_ratio": ("Annuity\nearned, %", 100, 2),
    "worst_profit_share": ("Profit\nshare, %", 100, 2),
    "strategic_recovery_ratio": ("With bidders:\nannuity\nearned, %", 100, 2),
    "lowest_profit_share": ("Worst unit\nin the sample", 100, 2),
    "highest_profit_share": ("Best unit\nin the sample", 100, 2),
}
FIGURES = {
    "total_cost": ("Total cost", "{money}", 0),
    "cost_gap": ("Above the planner's", "{money}", 0),
    "cost_gap_pct": ("Above the planner's", "%", 4),
    "annuities": ("Annuities", "{money}", 0),
    "operating_cost": ("Operating cost", "{money}", 0),
    "peak_shed_mw": ("Load shed at the peak", "MW", 1),
    "unserved_mwh": ("Unserved", "MWh", 0),
    "side_payments": ("Side payments", "{money}", 0),
    "average_cost_per_mwh": ("Cost to consumers", "{money}/MWh", 2),
    "producer_surplus": ("Producer surplus", "{money}", 0),
    "consumer_surplus": ("Consumer surplus", "{money}", 0),
    "extra_profit": ("Profit added by bidders", "{money}", 0),
    "extra_cost": ("Cost added by bidders", "{money}", 0),
}


def show(result: "InvestResult") -> None:
    options = result.options
    mechanism = {name: options[name] for name in ("recovery", "alpha", "epsilon") if options[name] is not None}
    pricing = ", ".join(options["pricing"]) if result.method == "sweep" else options["pricing"]
    rules = f", pricing {pricing}, recovery {mechanism_label(mechanism)} by {options['make_whole']}"
    say(f"{result.study}: {result.method}{rules if result.engine else ''}.")
    for note in result.notes:
        say(note)
    if "technologies" in result.tables:
        _show_mix(result)
    if "sweep" in result.tables:
        _show_sweep(result)
    say()
    if result.engine:
        say(f"Engine: {result.engine}. {accuracy_sentence(result.gap)}")
    say(f"Results, for `bidgame plot`: {result.folder}")


def _show_mix(result: "InvestResult") -> None:
    table = result.tables["technologies"]
    shown = {name: style for name, style in TECHNOLOGY_COLUMNS.items() if name in table}
    rows = [
        [
            str(row["technology"]),
            "-" if row["renewable"] else number(row["units"], 2 if (table["units"] % 1).any() else 0),
            *(number(factor * row[name], decimals) for name, (_, factor, decimals) in shown.items()),
        ]
        for row in table.to_dict("records")
    ]
    show_table(["Technology", "Units", *(header for header, _, _ in shown.values())], rows)
    if "worst_profit_share" in table:
        say("Annuity earned and profit share are those of each technology's worst unit.")
    values = result.figures | {"total_cost": result.total_cost}
    figures = [(*FIGURES[name], values[name]) for name in FIGURES if values.get(name) is not None]
    rows = [[with_unit(label, unit, result.currency), number(value, places)] for label, unit, places, value in figures]
    show_table(["A year", ""], rows)


def _show_sweep(result: "InvestResult") -> None:
    table, rows = result.tables["sweep"], []
    names = [column.partition(":")[2] for column in table.columns if column.startswith("planner_units:")]
    for _, level in table.groupby("renewable_mw", sort=False):
        first = level.iloc[0]
        units = (number(first[f"planner_units:{name}"]) for name in names)
        rows.append(["planner", number(first["renewable_mw"]), *units, number(first["planner_cost"] / 1e6, 1), "", ""])
        for row in level.to_dict("records"):
            units = (number(row.get(f"units:{name}")) for name in names)
            costs = number(row.get("total_cost", float("nan")) / 1e6, 1), number(row.get("cost_gap_pct"), 4)
            rows.append([row["pricing"], "", *units, *costs, row["ended"]])
    show_table(["Mix", "Renewables\nMW", *names, f"Cost\nM{result.currency}", "Cost gap\n%", "Ended"], rows)


@as_command(show, own_flags=FLAGS, long_running="invest")
def command(study: StudyArgument, **options: Any) -> "InvestResult":
    """Find the cheapest fleet, and the one that a pricing rule pays for."""
    from ..commands.invest import invest

    return invest(study, **options)
