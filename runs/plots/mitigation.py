"""What mitigation changed."""

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...market.case import Unit
from ...market.tolerances import PRICE_TOLERANCE
from ..games.result import RunResult
from .labels import axis_label, game_label
from .marks import MOST_JOINED_ROUNDS, MOST_MARKED_ROUNDS, players, rounds_axis, shade_cycle
from .panels import unit_panels
from .style import BLUE, INK, VERMILION


def mitigated_offers(result: RunResult) -> Figure:
    """Draw each offer that cleared, tied to the submitted one where the two differ."""
    offers, rounds = result.offers.groupby("unit"), result.rounds_played
    size = 4.0 if rounds <= MOST_MARKED_ROUNDS else 2.4 if rounds <= MOST_JOINED_ROUNDS else 1.5

    def draw(axes: Axes, unit: Unit) -> None:
        own = offers.get_group(unit.name)
        changed = own[(own["offer"] - own["mitigated_offer"]).abs() > PRICE_TOLERANCE]
        if rounds <= MOST_JOINED_ROUNDS:
            ends = changed["mitigated_offer"], changed["offer"]
            axes.vlines(changed["round"], *ends, color=VERMILION, linewidth=size / 5, alpha=0.6)
        axes.plot(own["round"], own["mitigated_offer"], "o", color=BLUE, ms=size, mew=0, label="As cleared", zorder=3)
        axes.plot(
            changed["round"], changed["offer"], "v", color=VERMILION, ms=size, mew=0, label="Submitted, and mitigated"
        )
        axes.axhline(unit.cost_per_mwh, color=INK, linestyle="--", linewidth=0.9, label="True cost")
        shade_cycle(axes, result)
        rounds_axis(axes, result, 4)

    share = f"{100 * result.mitigated_share:.0f} % of the players' offers in the rounds that count were mitigated"
    return unit_panels(
        players(result),
        draw,
        title="What mitigation changed",
        subtitle=f"{game_label(result)}. {share}",
        x_label="Round",
        y_label=axis_label("Offer", "{money}/MWh", result.case),
    )
