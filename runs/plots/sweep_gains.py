"""Who gains from a sweep's best designs."""

import textwrap

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from ..sweeps.gains import CONSUMERS, NETWORK
from ..sweeps.result import SweepResult
from .labels import NAME_LENGTH, axis_label
from .mechanisms import rows_of_panels
from .style import BLUE, INK, ORANGE, keys_of, legend_below, literal
from .sweep_data import sweep_label

MOST_DESIGNS, MOST_PARTIES = 3, 20


def gains_by_party(sweep: SweepResult) -> Figure:
    """Draw a panel for each of the best designs, with a bar for each party and one for their sum."""
    designs = [rows for _, rows in sweep.gains_of(MOST_DESIGNS).groupby(level=0, sort=False)]
    first = designs[0]
    size = np.where(first["kind"].isin([CONSUMERS, NETWORK]), np.inf, first["gain"].abs())
    kept = np.sort(np.argsort(-size, kind="stable")[:MOST_PARTIES])
    others = len(first) - len(kept)
    names = [literal(name, NAME_LENGTH).replace(r"\$", "$") for name in first["party"].iloc[kept]]
    names += [*([f"{others:,} others"] if others else []), "All: true cost saved"]
    title = f"Who gains, against {'' if sweep.baseline else 'the '}{literal(first['baseline'].iloc[0], 44)}"
    labels = [axis_label("Gain", "{money}", sweep.case)] * len(designs)
    figure = rows_of_panels(
        title, sweep_label(sweep), names, labels, panel_in=2.6 if len(designs) > 1 else 5, more_in=0.4
    )
    for axes, rows in zip(figure.axes, designs, strict=True):
        shown, saved = rows.iloc[kept], rows["cost_saved"].iloc[0]
        gains = np.round([*shown["gain"], *([saved - shown["gain"].sum()] if others else []), saved], 6)
        axes.barh(range(len(gains)), gains, 0.66, color=np.where(gains < 0, ORANGE, BLUE))
        if len(sweep.comparison.weights) > 1:
            ends = shown["gain_min"], shown["gain_max"]
            axes.hlines(range(len(shown)), *ends, color=INK, linewidth=1.1, label="Lowest to highest condition")
        axes.axvline(0, color=INK, linewidth=0.8)
        axes.axhline(len(gains) - 1.5, color=INK, linewidth=0.5)
        axes.set_title(textwrap.fill(literal(rows["design"].iloc[0], 52), 26), loc="left", fontsize=9)
        if axes is not figure.axes[0]:
            axes.sharex(figure.axes[0])
            axes.autoscale(axis="x")
    keys = [Patch(color=BLUE, label="Gain"), Patch(color=ORANGE, label="Loss")]
    legend_below(figure, [*keys, *keys_of(figure.axes[0])])
    return figure
