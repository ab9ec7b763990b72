"""An audit's gains, by player and lever."""

import numpy as np
from matplotlib.figure import Figure

from ...agents.audit import MARKUP
from ..audits.result import AuditResult
from ..labels import accuracy_clause
from ..terms import LEVERS
from .heat_map import draw_grid
from .labels import NAME_LENGTH, axis_label
from .style import literal, titled_figure

MOST_PLAYERS, MOST_DESIGNS, ROW_IN = 20, 12, 0.24


def gains_by_lever(result: AuditResult) -> Figure:
    """Draw a panel for each design."""
    table = result.table
    designs, levers, players = (list(table[name].unique()) for name in ("design", "lever", "player"))
    local = set(table.loc[table["response"] == "local", "lever"])
    kept = table.groupby("player")["gain"].max().nlargest(MOST_PLAYERS).index
    notes = [f"Shown are the {MOST_PLAYERS} players who gain most."] * (len(players) > MOST_PLAYERS)
    notes += [f"Shown are the first {MOST_DESIGNS} of {len(designs):,} designs."] * (len(designs) > MOST_DESIGNS)
    notes += ["* marks a local search, whose gains are lower bounds."] * bool(local)
    designs, players = designs[:MOST_DESIGNS], [name for name in reversed(players) if name in kept]
    columns = [LEVERS[lever].label + "*" * (lever in local) for lever in levers]
    subtitle = f"{result.case.name}, against truthful rivals{accuracy_clause(result.gap)}. Every column after the first"
    subtitle = " ".join(
        [f"{subtitle} is what the lever adds to the gain of a plain markup. Each design has its own scale.", *notes]
    )

    panel_in = 1.2 + max(1.2, ROW_IN * len(players))
    figure = titled_figure(9, panel_in * len(designs), "What each lever would gain", subtitle)
    shown = table.assign(shown=np.where(table["lever"] == MARKUP, table["gain"], table["gain_beyond_markup"]))
    for axes, design in zip(figure.subplots(len(designs), squeeze=False)[:, 0], designs, strict=True):
        gains = shown[shown["design"] == design].pivot(index="player", columns="lever", values="shown")
        names, label = [literal(name, NAME_LENGTH) for name in players], axis_label("Gain", "{money}", result.case)
        size_in = (figure.get_figwidth(), panel_in)
        draw_grid(axes, gains.loc[players, levers].to_numpy(float), names, columns, label, size_in=size_in)
        axes.set_title(literal(design), loc="left", fontsize=9.5)
    return figure
