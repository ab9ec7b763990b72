"""The figures of a sweep, which depend on what it varies."""

from collections.abc import Callable, Sequence
from functools import partial

import pandas as pd
from matplotlib.figure import Figure

from ..folders.output import slug
from ..sweeps.result import CONDUCT, CRITERIA, SweepResult
from .style import Chart
from .sweep_data import crossed_options, in_percent, numeric_options, option_words
from .sweep_lines import cycles_along, figures_along
from .sweep_maps import designs_side_by_side, heat_maps

HEADLINES = (*CRITERIA, "total_uplift_per_mwh")
OVERVIEW = (*HEADLINES, "reserve_uplift_per_mwh", "surplus_over_cost_pct", *CONDUCT, "cycle_period")


def sweep_charts(sweep: SweepResult) -> dict[str, Chart]:
    sweep = in_percent(sweep)
    charts: dict[str, Chart] = {}

    def add(name: str, title: str, caption: str, draw: Callable[[Sequence[str]], Figure], usual: Sequence[str]) -> None:
        """Add a chart with a panel for each usual figure, and one on request for each figure alone."""
        charts[name] = Chart(title, caption, partial(draw, usual))
        for figure in sweep.figures:
            charts[f"{name}-{figure}"] = Chart(title, caption, partial(draw, [figure]), on_request=True)

    numeric = numeric_options(sweep)
    for option in numeric:
        words = option_words(option)
        caption = "Where the bands of two values overlap, their difference may be an accident of the opening offers."
        if sweep.spread["games"].max() == 1:
            caption = "One game for each value. Sweep with --starts to see how much depends on the opening offers."
        usual = _defined(OVERVIEW, sweep.spread.dropna(subset=option))
        add(slug(option), f"The market against {words}", caption, partial(figures_along, sweep, option), usual)
        caption = "How many rounds each game's cycle lasts, and how long the game takes to reach it."
        charts[slug("cycles", option)] = Chart(f"Cycles against {words}", caption, partial(cycles_along, sweep, option))
    for pair in crossed_options(sweep):
        title = f"The market against {option_words(*pair)}"
        add(slug("heatmap", *pair), title, "Darker is lower.", partial(heat_maps, sweep, pair), HEADLINES)
    if not numeric or len(numeric) < len(sweep.swept):
        draw = partial(designs_side_by_side, sweep, [*HEADLINES, "loss_share"])
        charts["mechanisms"] = Chart("Mechanisms side by side", "The figures of each design.", draw)
    return charts


def _defined(figures: Sequence[str], designs: pd.DataFrame) -> Sequence[str]:
    return [name for name in figures if designs[name].notna().any()] or HEADLINES
