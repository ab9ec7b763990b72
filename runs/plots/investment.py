"""The figures of `invest`, by the table that each is drawn from."""

from functools import partial

from ..investing.result import InvestResult
from .investment_mixes import annuities_earned, examined_mixes, path_of_mixes, profit_spread, rules_by_renewables
from .investment_screening import screening_curves
from .style import Chart

# By the name of its file: a table, a column that the table must have, the drawing, its title and its caption.
FIGURES = {
    "screening": (
        "layers",
        "net_load_mw",
        screening_curves,
        "Screening curves",
        "Each layer of the net load goes to the option that is cheapest for the hours that it runs.",
    ),
    "annuities": (
        "technologies",
        "mean_recovery_ratio",
        annuities_earned,
        "Annuities earned",
        "The margin of each technology as a share of its annuity. At 100 % a unit breaks even.",
    ),
    "search": (
        "mixes",
        "kept",
        examined_mixes,
        "Mixes examined",
        "A mix breaks even if its worst unit earns its annuity, and one more unit of any technology would not.",
    ),
    "path": ("path", "move", path_of_mixes, "Entry and exit", "Each move adds or removes one unit."),
    "spread": (
        "commitments",
        "commitment",
        profit_spread,
        "Profits over near-optimal commitments",
        "Each line runs from the worst unit of a technology to its best, in one commitment.",
    ),
    "sweep": (
        "sweep",
        "cost_gap_pct",
        rules_by_renewables,
        "Mixes by pricing rule",
        "What each rule sustains, beside the planner's mix.",
    ),
}


def investment_charts(result: InvestResult) -> dict[str, Chart]:
    return {
        name: Chart(title, caption, partial(draw, result, title))
        for name, (table, column, draw, title, caption) in FIGURES.items()
        if column in result.tables.get(table, ())
    }
