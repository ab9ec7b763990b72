"""The words on figures and in reports: what was played, and what an axis measures."""

from collections.abc import Mapping
from textwrap import shorten
from typing import Any

from ...market.case import Case
from ..games.result import RunResult
from ..labels import accuracy_clause, mechanism_label, outcome_label, unusual_options, with_unit
from .style import literal

NAME_LENGTH = 22  # of a unit, where space is short


# Each is a name in words and a unit, as in `FIGURE_LABELS`.
OPTION_LABELS = {
    "epsilon": ("ε", "{money}/MWh"),
    "alpha": ("α", "share of variable cost"),
    "price_cap": ("Price cap", "{money}/MWh"),
    "price_step": ("Price step", "{money}/MWh"),
    "strategy_option.markup": ("Markup", "{money}/MWh"),
    "demand_scale": ("Demand scale", "× the case's"),
    "time_limit": ("Time limit", "s"),
}


def game_label(result: RunResult) -> str:
    """Say which game this is, how it ended, and whether it is exact."""
    played = ", ".join([result.case.name, f"recovery {mechanism_label(result.mechanism)}"])
    options = "".join(f", {option}" for option in option_phrases(result.options, result.case))
    return f"{played}{options}: {outcome_label(result)}{accuracy_clause(result.gap)}"


def mean_label(result: RunResult) -> str:
    if result.cycle:
        return "in the last round" if result.cycle.period == 1 else "mean over the cycle"
    return f"mean from round {result.burn_in + 1:,} on" if result.burn_in else "mean over all rounds"


def option_phrases(options: Mapping[str, Any], case: Case) -> list[str]:
    return [
        f"{name.replace('_', ' ')} {shorten(value_label(value), 60, placeholder=' …')}"
        for name, value in unusual_options(options, case).items()
        if name not in ("rounds", "nash_rounds")
    ]


def value_label(value: Any) -> str:
    if isinstance(value, Mapping):
        return " ".join(f"{key}={value_label(item)}" for key, item in value.items())
    return f"{value:.10g}" if isinstance(value, float) else str(value)


def axis_label(label: str, unit: str, case: Case) -> str:
    return literal(with_unit(label, unit, case.currency))
