"""Phrases that the terminal, the plots and the pages share."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .games.result import RunResult

SYMBOLS = {"alpha": "α", "epsilon": "ε"}

# By the accuracy of the Nash gap.
EQUILIBRIUM_LABELS = {
    "exact": "equilibrium",
    "lower bound": "local equilibrium",
    "approximate": "approximate equilibrium",
}

# A unit of {money} stands for the case's currency.
FIGURE_LABELS = {
    "producer_surplus": ("Producer surplus", "{money}"),
    "total_uplift_per_mwh": ("Total uplift", "{money}/MWh"),
    "reserve_uplift_per_mwh": ("Reserve uplift", "{money}/MWh"),
    "cost_increase_pct": ("Cost increase", "%"),
    "surplus_over_cost_pct": ("Surplus over cost", "%"),
    "consumer_payment": ("Consumer payment", "{money}"),
    "true_cost": ("True cost", "{money}"),
    "offered_cost": ("Offered cost", "{money}"),
}


def with_unit(label: str, unit: str, currency: str) -> str:
    unit = unit.replace("{money}", currency) if currency else unit.replace("{money}/", "per ").replace("{money}", "")
    return f"{label} ({unit})" if unit else label


def figure_label(name: str, currency: str) -> str:
    return with_unit(*FIGURE_LABELS[name], currency)


def mechanism_label(mechanism: Mapping[str, Any]) -> str:
    """Return, for instance, `regulated ε=10`."""
    parameters = (
        name if value is True else f"{SYMBOLS.get(name, name)}={value:{'g' if isinstance(value, float) else ''}}"
        for name, value in mechanism.items()
        if name != "recovery"
    )
    return " ".join([mechanism["recovery"], *parameters])


def outcome_label(result: RunResult) -> str:
    """Say how a game ended, and call nothing an equilibrium that is not known to be one."""
    cycle, played = result.cycle, count(result.rounds_played, "round")
    if cycle is None:
        return f"{played} of random or learning play" if result.intervals else f"no cycle within {played}"
    if result.ended == "equilibrium":
        return f"{EQUILIBRIUM_LABELS[result.nash_gap_accuracy]} from round {cycle.first_round}"
    if cycle.period == 1:
        return f"steady offers from round {cycle.first_round}, but no equilibrium"
    return f"cycle of period {cycle.period} from round {cycle.first_round}"


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
