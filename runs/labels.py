"""The phrases and number formats that the terminal, the plots and the pages share."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

from .options.game import RECOVERY_PARAMETERS, GameOptions

if TYPE_CHECKING:
    from ..market.case import Case, Unit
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
OTHER_RESULT_LABELS = {
    "consumer_cost": ("Consumer payment plus unserved value", "{money}"),
    "congestion_rent": ("Congestion rent", "{money}"),
    "outside_band_share": ("Offers outside the ε band", "%"),
    "loss_share": ("Unit-days at a loss", "%"),
    "mitigated_share": ("Share of offers mitigated", ""),
    "cycle_period": ("Cycle length", "rounds"),
    "nash_gap": ("Nash gap", "{money}"),
    "mean_markup_per_mwh": ("Mean markup", "{money}/MWh"),
    "lerner_index": ("Lerner index", ""),
    "hhi": ("HHI of capacity", ""),
    "hhi_energy": ("HHI of energy", ""),
}

UNANTICIPATED_COST = (
    "Under cost recovery, bidders ignore the payment when they choose their offers, as in the Greek study. "
    "That can change its rank: --anticipated lets them count it."
)
PAID_AT_COST = (
    "Under pay-as-bid, units that are not strategic offer their cost and so earn nothing. Real owners would raise "
    "those offers, so consumers may pay more than this shows: --strategic all lets every unit choose."
)
ROUND_LIMIT_MARK = "*"
ROUND_LIMIT_NOTE = (
    f"{ROUND_LIMIT_MARK} Some of its games met the round limit before a cycle, so the mean may move with more --rounds."
)


def figure_names(case: Case) -> list[str]:
    return [*FIGURE_LABELS, *(["congestion_rent"] if case.lines else [])]


def result_label(name: str) -> tuple[str, str]:
    return (OTHER_RESULT_LABELS | FIGURE_LABELS).get(name, (name.replace("_", " ").capitalize(), ""))


def with_unit(label: str, unit: str, currency: str) -> str:
    unit = unit.replace("{money}", currency) if currency else unit.replace("{money}/", "per ").replace("{money}", "")
    return f"{label} ({unit})" if unit else label


def figure_label(name: str, currency: str) -> str:
    return with_unit(*result_label(name), currency)


def mechanism_label(mechanism: Mapping[str, Any]) -> str:
    """Return, for instance, `regulated ε=10`."""
    named = {**mechanism, **(mechanism.get("recovery_option") or {})}
    parameters = (
        name if value is True else f"{SYMBOLS.get(name, name)}={value:{'g' if isinstance(value, float) else ''}}"
        for name, value in named.items()
        if name not in ("recovery", "recovery_option")
    )
    return " ".join([mechanism["recovery"], *parameters])


def recovery_label(mechanism: Mapping[str, Any]) -> str:
    """Return, for instance, `recovery regulated ε=10`, or `no recovery`."""
    return "no recovery" if mechanism["recovery"] == "none" else f"recovery {mechanism_label(mechanism)}"


def outcome_label(result: RunResult) -> str:
    """Say how a game ended. Steady offers are called an equilibrium only if they are known to be one."""
    cycle, played = result.cycle, count(result.rounds_played, "round")
    if cycle is None:
        return (
            f"{played} of random or learning play"
            if result.intervals and not result.can_cycle
            else f"no cycle within {played}"
        )
    if result.ended == "equilibrium":
        return f"{EQUILIBRIUM_LABELS[result.nash_gap_accuracy]} from round {cycle.first_round}"
    if cycle.period == 1:
        return f"steady offers from round {cycle.first_round}, but no equilibrium"
    return f"cycle of period {cycle.period} from round {cycle.first_round}"


def value_label(value: Any) -> str:
    if isinstance(value, Mapping):
        return " ".join(f"{key}={value_label(item)}" for key, item in value.items())
    return f"{value:.10g}" if isinstance(value, float) else str(value)


def unit_label(unit: Unit) -> str:
    return f"{unit.name} ({unit.firm})" if unit.firm else unit.name


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def number(value: float | None, decimals: int = 0) -> str:
    return "-" if value is None or math.isnan(value) else f"{value:z,.{decimals}f}"


def money(value: float, currency: str) -> str:
    return f"{number(value, 3 if 0 < abs(value) < 10 else 0)} {currency}".strip()


def figure(name: str, value: float | None) -> str:
    """Return the value of a result, with the decimals that its unit calls for."""
    unit = result_label(name)[1]
    return number(value, 2 if unit == "%" else 3 if unit.endswith("MWh") or name == "lerner_index" else 0)


def span(name: str, low: float | None, high: float | None) -> str:
    return "-" if figure(name, low) == "-" else f"{figure(name, low)} to {figure(name, high)}"


def accuracy(gap: float | None) -> str:
    """Say whether a result is exact, given the largest MIP gap behind it. A stored infinite gap is `None` or NaN."""
    if gap == 0:
        return "exact"
    if gap is None or not math.isfinite(gap):
        return "approximate: the cost of some schedule has no proven bound"
    return f"approximate: each schedule's cost is proven within {100 * gap:.3g} % of the least (MIP gap {gap:.3g})"


def accuracy_sentence(gap: float | None) -> str:
    words = accuracy(gap)
    return f"{words[0].upper()}{words[1:]}."


def accuracy_clause(gap: float | None) -> str:
    """Return a note on accuracy for the end of a title. It is empty for an exact result."""
    return "" if gap == 0 else f"; {accuracy(gap)}"


def comparison_notes(mechanisms: Iterable[Mapping[str, Any]]) -> list[str]:
    """Return the warnings that belong with any comparison of these recovery mechanisms."""
    seen = {(each["recovery"], each.get("anticipated") is True) for each in mechanisms}
    return [UNANTICIPATED_COST] if ("cost", False) in seen and any(name != "cost" for name, _ in seen) else []


def hours_played(options: Mapping[str, Any], case: Case) -> float:
    """Return the length of the longest horizon that a round settles."""
    played = [each.periods for each in case.scenarios if options.get("scenario") in (None, each.name)]
    return case.period_h * max(played, default=case.periods)


def netting_notes(options: Mapping[str, Any], case: Case) -> list[str]:
    """Say so if a profit on one day can offset a loss on another."""
    hours = hours_played(options, case)
    if hours <= 24 or options.get("netting", "horizon") != "horizon" or options.get("recovery", "none") == "none":
        return []
    return [f"Recovery is netted over the whole horizon of {hours:,g} hours. --netting day settles each day."]


def unusual_options(options: Mapping[str, Any], case: Case) -> dict[str, Any]:
    """Return the options that are neither a default nor a part of the mechanism's label."""
    usual = {name: getattr(case, name, default) for name, default in vars(GameOptions()).items()}
    in_label = ("recovery", *RECOVERY_PARAMETERS)
    return {
        name: value for name, value in options.items() if name not in in_label and value not in (None, usual.get(name))
    }


def quoted(word: object) -> str:
    """Quote one word of a command, if it needs that. Every shell understands double quotes."""
    return str(word) if re.fullmatch(r"[\w./:+=-]+", str(word)) else f'"{word}"'
