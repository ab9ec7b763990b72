"""The words on figures and in reports: what was played, and what an axis measures."""

from collections.abc import Mapping
from textwrap import shorten
from typing import Any

from ...market.case import Case
from ..games.result import RunResult
from ..games.scenarios import has_scenarios
from ..labels import accuracy_clause, outcome_label, recovery_label, unusual_options, value_label, with_unit
from .style import literal

NAME_LENGTH = 22  # of a unit, where space is short


def game_label(result: RunResult) -> str:
    """Say which game this is, how it ended, and whether it is exact."""
    played = ", ".join([result.case.name, recovery_label(result.mechanism)])
    options = "".join(f", {option}" for option in option_phrases(result.options, result.case))
    if has_scenarios(result.case, result.options):
        how = "in sequence" if result.options["sequence"] else "with the same offers"
        played += f", {len(result.case.scenarios):,} scenarios {how}"
        options = options.replace(f", sequence {value_label(True)}", "")
    return f"{played}{options}: {outcome_label(result)}{accuracy_clause(result.gap)}"


def mean_label(result: RunResult) -> str:
    if result.cycle:
        return "in the last round" if result.cycle.period == 1 else "mean over the cycle"
    return f"mean from round {result.burn_in + 1:,} on" if result.burn_in else "mean over all rounds"


def rivals_label(result: RunResult) -> str:
    """Say which of the rivals' offers the stored curves of profit were computed against."""
    if not result.can_cycle or (result.cycle and result.cycle.period == 1):
        return f"the others' offers of round {result.rounds_played:,}"
    if result.options["update"] == "simultaneous":
        return f"the others' offers of round {max(1, result.rounds_played - 1):,}"
    return "the others' offers at its turn"


def option_phrases(options: Mapping[str, Any], case: Case) -> list[str]:
    """Return the unusual options in words. A rule's parameters carry their own names, as in `conduct=25`."""
    phrases = []
    for name, value in unusual_options(options, case).items():
        if name not in ("rounds", "nash_rounds", "starts", "max_profiles"):
            shown = shorten(value_label(value), 60, placeholder=" …")
            phrases.append(shown if name.endswith("_option") else f"{name.replace('_', ' ')} {shown}")
    return phrases


def axis_label(label: str, unit: str, case: Case) -> str:
    return literal(with_unit(label, unit, case.currency))
