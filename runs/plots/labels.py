"""The words on figures and in reports: what was played, and what an axis measures."""

from collections.abc import Mapping
from textwrap import shorten
from typing import Any

from ...market.case import Case
from ..games.result import RunResult
from ..labels import FIGURE_LABELS, mechanism_label, outcome_label, with_unit
from ..options.game import GAME_OPTIONS, GameOptions
from .style import literal

NAME_LENGTH = 22  # of a unit, where space is short
RECOVERY_PARAMETERS = [name for name, declared in GAME_OPTIONS.items() if declared.parameter_of == "recovery"]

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
OTHER_RESULT_LABELS = {
    "outside_band_share": ("Bids outside the ε band", "%"),
    "loss_share": ("Unit-days at a loss", "%"),
    "cycle_period": ("Cycle length", "rounds"),
    "nash_gap": ("Nash gap", "{money}"),
    "mean_markup_per_mwh": ("Mean markup", "{money}/MWh"),
    "lerner_index": ("Lerner index", ""),
    "hhi": ("HHI of capacity", ""),
    "hhi_energy": ("HHI of energy", ""),
}


def result_label(name: str) -> tuple[str, str]:
    return (OTHER_RESULT_LABELS | FIGURE_LABELS).get(name, (name.replace("_", " ").capitalize(), ""))


def game_label(result: RunResult) -> str:
    """Say which game this is, how it ended, and whether it is exact."""
    played = ", ".join([result.case.name, f"recovery {mechanism_label(result.mechanism)}"])
    options = "".join(f", {option}" for option in unusual_options(result.options, result.case))
    exactness = "" if result.gap == 0 else f"; approximate, with a MILP gap of up to {result.gap:.2g}"
    return f"{played}{options}: {outcome_label(result)}{exactness}"


def mean_label(result: RunResult) -> str:
    if result.cycle:
        return "in the last round" if result.cycle.period == 1 else "mean over the cycle"
    return f"mean from round {result.burn_in + 1:,} on" if result.burn_in else "mean over all rounds"


def unusual_options(options: Mapping[str, Any], case: Case) -> list[str]:
    """Name the options that are neither a default nor a part of the mechanism."""
    usual = {name: getattr(case, name, default) for name, default in vars(GameOptions()).items()}
    named = {"rounds", "nash_rounds", "recovery", *RECOVERY_PARAMETERS}
    return [
        f"{name.replace('_', ' ')} {shorten(value_label(value), 60, placeholder=' …')}"
        for name, value in options.items()
        if name not in named and value is not None and value != usual.get(name)
    ]


def value_label(value: Any) -> str:
    if isinstance(value, Mapping):
        return " ".join(f"{key}={value_label(item)}" for key, item in value.items())
    return f"{value:.10g}" if isinstance(value, float) else str(value)


def axis_label(label: str, unit: str, case: Case) -> str:
    return literal(with_unit(label, unit, case.currency))
