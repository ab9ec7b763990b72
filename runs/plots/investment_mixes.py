"""What mixes earn, and which ones a pricing rule sustains."""

from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..investing.result import InvestResult
from ..labels import accuracy_clause, recovery_label
from ..options.game import mechanism_of
from ..terms import percent
from .labels import NAME_LENGTH
from .mechanisms import draw_bars, rows_of_panels
from .style import (
    BLUE,
    FAINT,
    INK,
    ORANGE,
    PALETTE,
    SKY,
    VERMILION,
    keys_of,
    legend_below,
    literal,
    round_ticks,
    style_axes,
    titled_figure,
)
from .width import columns_that_fit, even_grid, is_narrow

MARKERS = "os^Dv"
EARNED = percent("Annuity earned", edge=100)


def annuities_earned(result: InvestResult, title: str) -> Figure:
    table = result.tables["technologies"].dropna(subset="recovery_ratio")
    bars = [("recovery_ratio", "Worst unit", BLUE), ("mean_recovery_ratio", "Mean", SKY)]
    if "strategic_recovery_ratio" in table:
        bars.append(("strategic_recovery_ratio", "Worst unit, with bidders", VERMILION))
        bars.append(("strategic_mean_recovery_ratio", "Mean, with bidders", ORANGE))
    figure, (axes,) = _panels(result, title, 1)
    places, width = np.arange(len(table)), 0.8 / len(bars)
    for position, (column, label, colour) in enumerate(bars):
        drawn = axes.bar(places - 0.4 + (position + 0.5) * width, 100 * table[column], width, color=colour, label=label)
        axes.bar_label(
            drawn,
            labels=[EARNED.cell(ratio) for ratio in table[column]],
            fontsize=8,
            rotation=90 if is_narrow() else 0,
            label_type="center",
            color="white" if colour in (BLUE, VERMILION) else INK,
        )
    names = (
        f"{literal(name, NAME_LENGTH)}\n{units} built"
        for name, units in zip(table["technology"], table["units"], strict=True)
    )
    axes.set_xticks(places, list(names))
    axes.set_ylabel("Annuity earned (%)")
    axes.axhline(100, color=INK, linewidth=0.8, zorder=0.9)  # behind the bars and their numbers
    legend_below(figure, keys_of(axes))
    return figure


def examined_mixes(result: InvestResult, title: str) -> Figure:
    table = result.tables["mixes"]
    figure, (axes,) = _panels(result, title, 1)
    worst_pct = 100 * _by_technology(table, "recovery_ratio").min(axis=1)
    for chosen, label, colour, size in (
        (~table["kept"], "Examined", SKY, 10),
        (table["kept"], "Breaks even", VERMILION, 36),
    ):
        axes.scatter(table["cost_gap_pct"][chosen], worst_pct[chosen], size, color=colour, linewidth=0, label=label)
    axes.axhline(100, color=INK, linewidth=0.8)
    axes.set(xlabel="Cost gap: total cost above the planner's (%)", ylabel="Annuity earned by the worst unit (%)")
    legend_below(figure, keys_of(axes))
    return figure


def path_of_mixes(result: InvestResult, title: str) -> Figure:
    table = result.tables["path"]
    figure, (units, profits) = _panels(result, title, 2)
    shares = _by_technology(table, "worst_profit_share")
    for (name, count), look in zip(_by_technology(table, "units").items(), _looks(), strict=False):
        units.plot(table["move"], count - count.iloc[0], label=literal(str(name), NAME_LENGTH), **look)
        profits.plot(table["move"], 100 * shares[name], **look)
    band_pct = 100 * result.options["band"]
    profits.axhspan(-band_pct, band_pct, color=FAINT, alpha=0.2)
    units.set(xlabel="Move", ylabel="Units added since the first mix")
    profits.set(xlabel="Move", ylabel="Worst unit's profit share (%)")
    for axis in (units.xaxis, units.yaxis, profits.xaxis):
        round_ticks(axis, 8, whole=True)
    legend_below(figure, keys_of(units))
    return figure


def profit_spread(result: InvestResult, title: str) -> Figure:
    groups = result.tables["commitments"].groupby("technology", sort=False)
    figure, panels = _panels(result, title, len(groups))
    for axes, (name, table), colour in zip(panels, groups, cycle(PALETTE), strict=False):
        ends_pct = 100 * table[["worst_profit_share", "best_profit_share"]].to_numpy().T
        extra = np.tile(table["extra_cost"] / abs(result.total_cost or 1.0) * 100, (2, 1))
        axes.plot(extra, ends_pct, color=colour, marker="_", linewidth=1)
        axes.set_title(literal(str(name), NAME_LENGTH), fontsize=10)
        round_ticks(axes.xaxis, 3)
    panels[0].set_ylabel("Profit share (%)")
    panels[-1 if is_narrow() else len(panels) // 2].set_xlabel("Total cost above the\nbest commitment's (%)")
    return figure


def mixes_by_rule(result: InvestResult, title: str) -> Figure:
    has_levels = result.tables["sweep"]["renewable_mw"].nunique() > 1
    return _lines_by_renewables(result, title) if has_levels else _bars_by_rule(result, title)


def _bars_by_rule(result: InvestResult, title: str) -> Figure:
    table = result.tables["sweep"]
    mixes_mw = pd.concat([_by_technology(table[:1], "planner_capacity_mw"), _by_technology(table, "capacity_mw")])
    rules = table["pricing"].where(table["total_cost"].notna(), table["pricing"] + " (no mix)")
    labels = [f"{literal(str(name), NAME_LENGTH)} (GW)" for name in mixes_mw]
    figure = rows_of_panels(title, _subtitle(result), ["planner", *rules], [*labels, "Cost gap (%)"])
    *panels, cost_gaps = figure.axes
    for axes, name in zip(panels, mixes_mw, strict=True):
        draw_bars(axes, mixes_mw[name] / 1e3, str(name))
    draw_bars(cost_gaps, pd.Series([0.0, *table["cost_gap_pct"]]), "Cost gap")
    return figure


def _lines_by_renewables(result: InvestResult, title: str) -> Figure:
    table, share = result.tables["sweep"], "renewable_share_pct"
    planner = table.drop_duplicates("renewable_mw")
    planned_mw, built_mw = _by_technology(planner, "planner_capacity_mw"), _by_technology(table, "capacity_mw")
    figure, (*panels, gaps) = _panels(result, title, planned_mw.shape[1] + 1)
    for axes, name in zip(panels, planned_mw, strict=True):
        axes.plot(
            planner[share], planned_mw[name] / 1e3, color=INK, linewidth=3.5, alpha=0.3, marker="_", label="planner"
        )
        axes.set_title(f"{literal(str(name), NAME_LENGTH)} (GW)", fontsize=10)
    gaps.set_title("Cost gap (%)", fontsize=10)
    for (rule, rows), look in zip(table.groupby("pricing", sort=False), _looks(), strict=False):
        for axes, name in zip(panels, planned_mw, strict=True):
            axes.plot(rows[share], built_mw[name][rows.index] / 1e3, label=literal(str(rule), NAME_LENGTH), **look)
        gaps.plot(rows[share], rows["cost_gap_pct"], **look)
    for axes in (*panels, gaps):
        axes.set_xlabel("Renewables (% of demand)")
    legend_below(figure, keys_of(panels[0]))
    return figure


def _subtitle(result: InvestResult) -> str:
    options = result.options
    pricing = "" if result.method == "sweep" else f", pricing {options['pricing']}"
    netting = "" if options["recovery"] == "none" else f", netted by {options['make_whole']}"
    return f"{result.study}{pricing}, {recovery_label(mechanism_of(options))}{netting}{accuracy_clause(result.gap)}."


def _panels(result: InvestResult, title: str, count: int) -> tuple[Figure, list[Axes]]:
    rows, columns = even_grid(count, columns_that_fit(count, 2.3))
    figure = titled_figure(max(7.5, 2.5 * count), 3.6 if rows == 1 else 0.4 + 2.3 * rows, title, _subtitle(result))
    panels = [figure.add_subplot(rows, columns, position + 1) for position in range(count)]
    for axes in panels:
        style_axes(axes)
    return figure, panels


def _by_technology(table: pd.DataFrame, figure: str) -> pd.DataFrame:
    names = {column: column.partition(":")[2] for column in table.columns if column.startswith(f"{figure}:")}
    return table[list(names)].rename(columns=names)


def _looks() -> Any:
    look = {"markersize": 4.5, "linewidth": 1.1, "markerfacecolor": "none"}
    return ({"color": colour, "marker": marker} | look for colour, marker in zip(cycle(PALETTE), cycle(MARKERS)))
