"""The words on figures and in reports: what was played, and what an axis measures."""

from collections.abc import Mapping
from typing import Any

from ...market.case import Case
from ..options import GameOptions
from ..results import RunResult, mechanism_of
from ..wording import ending_label, mechanism_label, with_unit
from .style import literal

NAME_LENGTH = 22  # of a unit, where space is short


def game_label(result: RunResult) -> str:
    """Say which game this is, how it ended, and whether it is exact."""
    played = ", ".join([result.case.name, f"recovery {mechanism_label(result.mechanism)}"])
    options = "".join(f", {option}" for option in unusual_options(result.options, result.case))
    exactness = "" if result.gap == 0 else f"; approximate, with a MILP gap of up to {result.gap:.2g}"
    return f"{played}{options}: {ending_label(result.cycle, result.rounds_played)}{exactness}"


def mean_label(result: RunResult) -> str:
    if result.cycle is None:
        return "mean over all rounds"
    return "in equilibrium" if result.cycle.period == 1 else "mean over the cycle"


def unusual_options(options: Mapping[str, Any], case: Case) -> list[str]:
    """Name the options that are neither a default nor a part of the mechanism."""
    usual = {name: getattr(case, name, default) for name, default in vars(GameOptions()).items()}
    named = {"rounds", *mechanism_of(options)}
    return [
        f"{name.replace('_', ' ')} {value_label(value)}"
        for name, value in options.items()
        if name not in named and value is not None and value != usual.get(name)
    ]


def value_label(value: Any) -> str:
    if isinstance(value, Mapping):
        return " ".join(f"{key}={value_label(item)}" for key, item in value.items())
    return f"{value:.10g}" if isinstance(value, float) else str(value)


def axis_label(label: str, unit: str, case: Case) -> str:
    return literal(with_unit(label, unit, case.currency))
