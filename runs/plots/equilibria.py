"""Where the openings of a search ended, and what the players offer there."""

from functools import partial
from typing import Any

from matplotlib.figure import Figure

from ..equilibria.result import CYCLE, EquilibriaResult
from ..labels import accuracy_clause, count, recovery_label, result_label
from .heat_map import draw_grid
from .labels import NAME_LENGTH, axis_label, option_phrases
from .marks import largest
from .mechanisms import draw_bars, rows_of_panels
from .style import INK, Chart, keys_of, legend_below, literal, round_ticks, style_axes, titled_figure
from .width import figure_width_in, is_narrow

MOST_OUTCOMES, MOST_UNITS = 20, 40
FIGURES = ("consumer_payment", "producer_surplus", "cost_increase_pct")


def equilibria_charts(result: EquilibriaResult) -> dict[str, Chart]:
    caption = "A game that meets the round limit has not yet repeated its offers, and belongs to no outcome."
    starts = {"starts": Chart("Rounds played from each opening", caption, partial(rounds_by_start, result))}
    if result.outcomes.empty:
        return starts
    outcomes = "How often each outcome was reached, and who pays what in it. A cycle's figures are its means."
    markups = "How far above its true cost each strategic unit offers. A bright cell is a high markup."
    return {
        "outcomes": Chart("Outcomes side by side", outcomes, partial(outcomes_side_by_side, result)),
        "markups": Chart("Markups by outcome", markups, partial(markups_by_outcome, result)),
    } | starts


def outcome_name(row: dict[Any, Any]) -> str:
    kind = f"cycle of {row['period']:,}" if row["kind"] == CYCLE else row["kind"].replace("-", " ")
    return f"{row['outcome']}: {kind}"


def outcomes_side_by_side(result: EquilibriaResult) -> Figure:
    shown = result.outcomes.head(MOST_OUTCOMES)
    labels = ["Openings that end here (%)", *(axis_label(*result_label(name), result.case) for name in FIGURES)]
    rows, panels = list(map(outcome_name, shown.to_dict("records"))), [text.replace(" (", "\n(") for text in labels]
    figure = rows_of_panels("Outcomes side by side", _subtitle(result), rows, panels)
    draw_bars(figure.axes[0], 100 * shown["share"], "Outcome")
    for axes, name in zip(figure.axes[1:], FIGURES, strict=True):
        draw_bars(axes, shown[name], "Outcome")
        if (truthful := result.truthful_market.get(name)) is not None:
            axes.axvline(truthful, color=INK, linestyle="--", linewidth=1, label="Truthful market")
    legend_below(figure, keys_of(figure.axes[1]))
    return figure


def markups_by_outcome(result: EquilibriaResult) -> Figure:
    shown, strategic = result.outcomes.head(MOST_OUTCOMES), [unit for unit in result.case.units if unit.strategic]
    units, note = largest(strategic, MOST_UNITS)
    offers = result.offers.pivot_table("offer", "outcome", "unit").loc[shown["outcome"], [unit.name for unit in units]]
    markups = offers.to_numpy() - [unit.cost_per_mwh for unit in units]
    size_in = (figure_width_in(8), 1.2 + max(1.3, 0.24 * len(units)))
    figure = titled_figure(*size_in, "Markups by outcome", _subtitle(result) + note)
    axes = figure.add_subplot(xlabel="Outcome")
    rows = [literal(unit.name, 12 if is_narrow() else NAME_LENGTH) for unit in units]
    label = axis_label("Markup", "{money}/MWh", result.case)
    draw_grid(axes, markups.T, rows, list(map(str, shown["outcome"])), label, size_in=size_in)
    axes.invert_yaxis()
    return figure


def rounds_by_start(result: EquilibriaResult) -> Figure:
    figure = titled_figure(7, 2.8, "Rounds played from each opening", _subtitle(result, cuts_outcomes=False))
    axes, starts = figure.add_subplot(xlabel="Opening (0 is truthful)", ylabel="Rounds"), result.starts
    ended = starts["outcome"].notna()
    for rows, marker, label in (
        (starts[ended], "o", "Reached an outcome"),
        (starts[~ended], "x", "Met the round limit"),
    ):
        if len(rows):
            axes.plot(rows["start"], rows["rounds_played"], marker, markersize=4, label=label)
    axes.set_ylim(0, 1.1 * starts["rounds_played"].max())
    for axis in (axes.xaxis, axes.yaxis):
        round_ticks(axis, 5, whole=True)
    style_axes(axes)
    legend_below(figure, keys_of(axes))
    return figure


def _subtitle(result: EquilibriaResult, *, cuts_outcomes: bool = True) -> str:
    rules = [recovery_label(result.mechanism), *option_phrases(result.options, result.case)]
    played = ", ".join([result.case.name, *rules, count(result.starts_played, "opening")])
    cut = f" Shown are the {MOST_OUTCOMES} most often reached of {len(result.outcomes):,} outcomes."
    return f"{played}{accuracy_clause(result.gap)}.{cut * (cuts_outcomes and len(result.outcomes) > MOST_OUTCOMES)}"
