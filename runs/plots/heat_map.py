"""A table of numbers as colours."""

import math
import re
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from ...market.stack import Floats
from .style import round_ticks, short, style_axes, thousands

INCHES_A_LETTER, INCHES_A_LINE = 0.075, 0.17
BESIDE_IN, ABOVE_AND_BELOW_IN = 1.5, 0.8
NUMBER = re.compile(r"[-+.\de]+")


def draw_grid(
    axes: Axes,
    values: Floats,
    rows: Sequence[str],
    columns: Sequence[str],
    label: str,
    *,
    size_in: tuple[float, float],
    ends: tuple[float, float] | None = None,
) -> None:
    """Draw the first row at the bottom. Cells show their number where it fits, and are blank where it is NaN.

    `size_in` is the room for the whole panel, with its labels and its colour bar. `ends` fixes the colours' scale.
    """
    values, figure = values.round(6), axes.figure
    image = axes.imshow(values, cmap="cividis", origin="lower", aspect="auto", interpolation="none")
    if ends:
        image.set_clim(*ends)
    bar = figure.colorbar(image, ax=axes, pad=0.02)
    bar.set_label(label, fontsize=9)
    bar.ax.tick_params(labelsize=8)
    round_ticks(bar.ax.yaxis, 6)
    thousands(bar.ax.yaxis)
    style_axes(axes)
    axes.grid(visible=False)

    letters = max(len(line) for row in rows for line in row.split("\n"))
    cell_width_in = max(0.5, size_in[0] - BESIDE_IN - INCHES_A_LETTER * letters) / len(columns)
    cell_height_in = (size_in[1] - ABOVE_AND_BELOW_IN) / len(rows)
    every = math.ceil(INCHES_A_LETTER * (max(map(len, columns)) + 2) / cell_width_in)
    if every > 1 and not all(NUMBER.fullmatch(column) for column in columns):  # a skipped name cannot be guessed
        slant = {"rotation": 40, "rotation_mode": "anchor", "ha": "right"} if cell_width_in > 0.3 else {"rotation": 90}
        axes.set_xticks(range(len(columns)), columns, **slant)
    else:
        axes.set_xticks(range(0, len(columns), every), columns[::every])
    every = math.ceil(INCHES_A_LINE / cell_height_in)
    axes.set_yticks(range(0, len(rows), every), rows[::every])

    if cell_width_in >= 5 * INCHES_A_LETTER and cell_height_in >= INCHES_A_LINE:
        known, brightness = np.isfinite(values), np.asarray(image.norm(values))
        largest = np.abs(values[known]).max(initial=0)
        for row, column in np.argwhere(known):
            color = "white" if brightness[row, column] < 0.55 else "black"
            text = short(values[row, column], largest, digits=3)
            axes.text(column, row, text, ha="center", va="center", fontsize=7.5, color=color, in_layout=False)
