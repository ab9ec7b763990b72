"""Pricing rules side by side."""

from __future__ import annotations

import math
import textwrap

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.gridspec import GridSpec

from ..days.price_tables import PriceTables
from ..labels import number, recovery_label, with_unit
from ..options.game import mechanism_of
from ..terms import TERMS
from .style import BLUE, FAINT, INK, SKY, literal, round_ticks, short, style_axes, thousands, titled_figure
from .width import columns_that_fit, even_grid, figure_width_in

WIDTH_IN, PANEL_HEIGHT_IN, PANEL_COLUMNS = 9.0, 1.75, 3
BARS = ("mean_energy_price", "total_make_whole", "total_lost_opportunity", "consumer_payment")


def rules_side_by_side(result: PriceTables) -> Figure:
    """Draw each rule's mean price, what it leaves the units short of, and what consumers pay."""
    rules, recovery = result.rules, recovery_label(mechanism_of(result.options))
    subtitle = (
        f"{result.case.name}, {recovery}. No prices leave less lost opportunity than the duality gap, "
        f"{_brief(result.duality_gap)}."
    )
    if any((rules[column] > _scale_end(rules[column])).any() for column in BARS):
        subtitle += " A pale bar runs off its scale."
    if result.failures:
        subtitle += f" No prices under {', '.join(result.failures)}."
    bands, columns = even_grid(len(BARS), columns_that_fit(len(BARS), 1.7, 1.2))
    figure = titled_figure(WIDTH_IN, 0.3 + bands * (0.5 + 0.24 * len(rules)), "Pricing rules side by side", subtitle)
    for position, column in enumerate(BARS):
        axes = figure.add_subplot(bands, columns, position + 1, sharey=figure.axes[0] if position else None)
        axes.tick_params(labelleft=position % columns == 0)
        _draw_bars(axes, rules[column])
        axes.set_title(literal(TERMS[column].header(result.case.currency)), fontsize=9, loc="left", color=INK)
    figure.axes[0].set_yticks(range(len(rules)), [literal(name, 24) for name in rules["pricing"]])
    figure.axes[0].set_ylim(len(rules) - 0.5, -0.5)
    return figure


def _draw_bars(axes: Axes, values: pd.Series[float]) -> None:
    end, start = _scale_end(values), min(values.min(), 0.0)
    colours = [SKY if value > end else BLUE for value in values]
    axes.barh(range(len(values)), values.clip(upper=end), 0.7, color=colours)
    for row, value in enumerate(values):
        place = (float(np.clip(value, 0, end)), row)
        axes.annotate(_brief(value), place, (3, 0), textcoords="offset points", va="center", fontsize=8, color=INK)
    style_axes(axes)
    axes.grid(False)
    axes.spines["bottom"].set_visible(False)
    axes.set(xticks=[], xlim=(start, end + 0.35 * (end - start) or 1.0))


def _scale_end(values: pd.Series[float]) -> float:
    """Return where the scale ends. It cuts off one extreme bar, which would otherwise flatten the others."""
    *_, second, first = sorted([0.0, 0.0, *values])
    return float(1.25 * second if first > 3 * second > 0 else first)


def _brief(value: float) -> str:
    return number(value) if 1e3 <= abs(value) < 1e6 else short(value, abs(value), digits=4)


def prices_by_hour(result: PriceTables) -> Figure:
    """Draw a panel of hourly energy prices for each rule, over the first rule's."""
    table, columns = result.prices, ["energy_price", "lowest_energy_price", "highest_energy_price"]
    groups = equal_rules(table, columns)
    reference, first = table["pricing"].iloc[0], next(iter(groups.values()))
    subtitle = (
        f"{result.case.name}. Rules with the same prices share a panel, and each panel has its own scale. "
        f"The grey line has the prices of “{reference}”. "
        "A band is the range of prices that a rule could equally have chosen."
    )
    figure = titled_figure(WIDTH_IN, 0.5 + PANEL_HEIGHT_IN * panel_rows(len(groups)), "Energy prices by hour", subtitle)
    edges = np.arange(result.case.periods + 1) + 0.5
    grid = figure.add_gridspec(panel_rows(len(groups)), min(len(groups), panel_columns()))
    panels = price_panels(figure, grid, list(groups), "Hour", result.case.currency)
    for axes, rows in zip(panels, groups.values(), strict=True):
        both = pd.concat([first, rows])["energy_price"]
        low, high = padded(both.min(), both.max())
        lowest, highest = (rows[end].clip(low, high) for end in columns[1:])
        axes.bar(rows["hour"], highest - lowest, 1, lowest, color=SKY, alpha=0.35)
        axes.stairs(first["energy_price"], edges, baseline=None, color=FAINT, alpha=0.5, linewidth=1)
        axes.stairs(rows["energy_price"], edges, baseline=None, color=BLUE, linewidth=1.5)
        axes.set(xlim=edges[[0, -1]], ylim=(low, high))
        round_ticks(axes.xaxis, 6, whole=True)
    return figure


def equal_rules(table: pd.DataFrame, columns: list[str]) -> dict[str, pd.DataFrame]:
    """Return the rows of each rule, by a label that lists all the rules with the same values."""
    groups: dict[bytes, tuple[list[str], pd.DataFrame]] = {}
    for name, rows in table.groupby("pricing", sort=False):
        groups.setdefault((rows[columns].to_numpy().round(5) + 0.0).tobytes(), ([], rows))[0].append(str(name))
    return {", ".join(names): rows for names, rows in groups.values()}


def panel_columns() -> int:
    return columns_that_fit(PANEL_COLUMNS, 2.2)


def panel_rows(panels: int) -> int:
    return math.ceil(panels / panel_columns())


def price_panels(figure: Figure, grid: GridSpec, labels: list[str], across: str, currency: str) -> list[Axes]:
    """Fill the last rows of a grid with an empty panel of energy prices for each label."""
    columns = grid.ncols
    first = columns * (grid.nrows - panel_rows(len(labels)))
    panels = [figure.add_subplot(grid[first + position]) for position in range(len(labels))]
    for axes, label in zip(panels, labels, strict=True):
        lines = textwrap.wrap(label, int(13.4 * figure_width_in(WIDTH_IN) - 6) // columns, break_on_hyphens=False)
        axes.set_title("\n".join(literal(line, 120) for line in lines), fontsize=8.5, color=INK, loc="left")
        style_axes(axes)
        round_ticks(axes.yaxis, 5)
        thousands(axes.yaxis)
    for axes in panels[::columns]:
        axes.set_ylabel(literal(with_unit("Price", "{money}/MWh", currency)))
    for axes in panels[-columns:]:
        axes.set_xlabel(across)
    return panels


def padded(low: float, high: float) -> tuple[float, float]:
    margin = 0.1 * (high - low) or max(0.1 * abs(high), 1.0)
    return low - margin, high + margin
