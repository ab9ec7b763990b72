"""The figures of `invest`, by the table that each is drawn from."""

from functools import partial

from ..investing.result import InvestResult
from .investment_mixes import annuities_earned, examined_mixes, mixes_by_rule, path_of_mixes, profit_spread
from .investment_screening import screening_curves
from .style import Chart

PROFIT_SHARE = "A unit's profit share is its profit over its costs, annuity included."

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
        "What a unit earns beyond its operating cost, as a share of its annuity. At 100 % it breaks even.",
    ),
    "search": (
        "mixes",
        "kept",
        examined_mixes,
        "Mixes examined",
        "A mix breaks even if its worst unit earns its annuity, and one more unit of any technology would not.",
    ),
    "path": ("path", "move", path_of_mixes, "Entry and exit", f"Each move adds or removes one unit. {PROFIT_SHARE}"),
    "spread": (
        "commitments",
        "commitment",
        profit_spread,
        "Profits over near-optimal commitments",
        f"Each line runs from the worst unit of a technology to its best, in one commitment. {PROFIT_SHARE}",
    ),
    "sweep": (
        "sweep",
        "cost_gap_pct",
        mixes_by_rule,
        "Mixes by pricing rule",
        "What gets built under each rule, beside the planner's mix. The cost gap is how much more it costs.",
    ),
}


def investment_charts(result: InvestResult) -> dict[str, Chart]:
    return {
        name: Chart(title, caption, partial(draw, result, title))
        for name, (table, column, draw, title, caption) in FIGURES.items()
        if column in result.tables.get(table, ())
    }
