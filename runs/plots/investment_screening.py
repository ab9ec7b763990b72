"""Screening curves above the load that they divide."""

from itertools import cycle

import numpy as np
from matplotlib.figure import Figure

from ..investing.result import InvestResult
from ..labels import with_unit
from .style import FAINT, INK, LEGEND, PALETTE, literal, style_axes, thousands, titled_figure
from .width import is_narrow


def screening_curves(result: InvestResult, title: str) -> Figure:
    technologies, layers = result.tables["technologies"].query("~renewable"), result.tables["layers"]
    figure = titled_figure(7.5, 6, title, f"{result.study}: starts and minimum outputs are left out")
    costs, load = figure.subplots(2, sharex=True)
    year = np.array([0, layers["hours"].max()])
    lines = technologies[["annuity_per_mw", "cost_per_mwh"]].to_numpy() @ [np.ones(2), year]
    colours = dict(zip(technologies["technology"], cycle(PALETTE), strict=False))
    for (name, colour), line in zip(colours.items(), lines, strict=True):
        costs.plot(year, line, color=colour, label=literal(name, 30))
    if value := result.figures["value_of_lost_load"]:
        costs.plot(year, value * year, color=FAINT, linewidth=1, label="Shedding load")
    costs.set(ylim=(0, 1.25 * max(lines[:, 1].min(), lines[:, 0].max())), xlim=year)
    costs.set_ylabel(literal(with_unit("Cost of a MW for a year", "{money}", result.currency)))
    costs.legend(**LEGEND, loc="lower center", ncols=2 if is_narrow() else 4)

    hours, net_mw = np.append(0, layers["hours"]), np.append(layers["net_load_mw"].iloc[0], layers["net_load_mw"])
    tops_mw = layers.groupby("technology", sort=False)["net_load_mw"].max()
    for name, top_mw, bottom_mw in zip(tops_mw.index, tops_mw, [*tops_mw.iloc[1:], 0], strict=True):
        if top_mw > bottom_mw:
            label = f"{literal(name, 30)}: {top_mw - bottom_mw:,.0f} MW"
            look = {"color": colours.get(name, FAINT), "linewidth": 0, "label": label, "step": "pre"}
            load.fill_between(hours, bottom_mw, np.clip(net_mw, bottom_mw, top_mw), **look)
    load.step(hours, net_mw, color=INK, linewidth=0.8)
    load.set(ylim=(0, 1.3 * net_mw.max() or 1), xlabel="Hours a year", ylabel="Load net of renewables (MW)")
    if net_mw.any():
        load.legend(**LEGEND, loc="upper right", ncols=1 if is_narrow() else 2)
    for axes in (costs, load):
        for swap in result.figures["swaps"]:
            axes.axvline(swap["hours"], color=FAINT, linewidth=0.7, linestyle=":")
        style_axes(axes)
        thousands(axes.xaxis)
        thousands(axes.yaxis)
    return figure
