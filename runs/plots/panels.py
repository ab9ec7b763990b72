"""A small panel for each unit. Its margins are fixed, which draws several times faster than a layout engine."""

import math
from collections.abc import Callable
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...market.case import Unit
from .labels import NAME_LENGTH
from .marks import enlarge_dots, largest
from .style import (
    KEY_ROW_IN,
    LEGEND,
    MARGIN_IN,
    legend_columns,
    literal,
    round_ticks,
    style_axes,
    thousands,
    titled_figure,
)
from .width import columns_that_fit, figure_width_in, is_narrow

MOST_PANELS, MOST_COLUMNS = 120, 6
LEFT_IN, RIGHT_IN, LEGEND_IN, BOTTOM_IN = 0.9, 0.25, 0.62, 0.62
LEAST_PANEL_IN, MOST_KEYS = 0.88, 6
ACROSS_IN, BETWEEN_IN = 0.55, 0.52  # the gaps between columns and between rows


def unit_panels(
    units: list[Unit], draw: Callable[[Axes, Unit], None], *, title: str, subtitle: str, x_label: str, y_label: str
) -> Figure:
    """Return a figure with a panel for each unit. More units add rows, so that it stays readable on a page."""
    units, note = largest(units, MOST_PANELS)
    columns = 2 if len(units) == 4 else min(len(units), 3 if len(units) in (5, 6, 9) else 4)
    columns = MOST_COLUMNS if len(units) > 24 else columns
    width_in = figure_width_in(max(8.0, 2.1 * columns + 1.0))
    left_in, right_in = (0.75, 0.15) if is_narrow() else (LEFT_IN, RIGHT_IN)
    columns = columns_that_fit(columns, LEAST_PANEL_IN + ACROSS_IN, left_in + right_in - ACROSS_IN)
    rows = math.ceil(len(units) / columns)
    panel_width_in = (width_in - left_in - right_in - ACROSS_IN * (columns - 1)) / columns
    panel_height_in = min(2.8, panel_width_in * (0.85 if rows <= 2 else 0.6))
    legend_in = LEGEND_IN + KEY_ROW_IN * (math.ceil(MOST_KEYS / columns_that_fit(MOST_KEYS, 1.4)) - 1)
    body_in = legend_in + BOTTOM_IN + rows * panel_height_in + (rows - 1) * BETWEEN_IN
    figure = titled_figure(width_in, body_in, title, f"{subtitle}.{note}")
    figure.set_layout_engine(None)
    height_in = figure.get_figheight()
    margins = (left_in / width_in, BOTTOM_IN / height_in, 1 - right_in / width_in, (body_in - legend_in) / height_in)
    figure.subplots_adjust(*margins, wspace=ACROSS_IN / panel_width_in, hspace=BETWEEN_IN / panel_height_in)

    handles: dict[str, Artist] = {}
    for position, unit in enumerate(units, 1):
        axes = figure.add_subplot(rows, columns, position)
        for axis in (axes.xaxis, axes.yaxis):
            round_ticks(axis, 5 if panel_width_in > 1.3 else 4)
            thousands(axis)
        draw(axes, unit)
        axes.set_title(literal(unit.name, min(NAME_LENGTH, int(14 * panel_width_in + 4))), fontsize=9, y=1.0, pad=4)
        style_axes(axes)
        handles |= {label: handle for handle, label in zip(*axes.get_legend_handles_labels(), strict=True)}

    figure.supxlabel(x_label, x=(margins[0] + margins[2]) / 2, y=MARGIN_IN / height_in, fontsize=10)
    figure.supylabel(y_label, x=MARGIN_IN / width_in, y=(margins[1] + margins[3]) / 2, fontsize=10)
    corner = (MARGIN_IN / width_in, body_in / height_in)
    place: dict[str, Any] = {"loc": "upper left", "bbox_to_anchor": corner, "columnspacing": 1.4}
    place |= {"ncols": legend_columns(list(handles), width_in + 0.7), "handlelength": 1.2 if is_narrow() else 2}
    place |= {"borderaxespad": 0, "columnspacing": 0.6, "handletextpad": 0.4} if is_narrow() else {}
    enlarge_dots(figure.legend(handles.values(), handles, **place, **LEGEND))
    return figure
