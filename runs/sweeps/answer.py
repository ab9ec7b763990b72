"""What a sweep found, in plain sentences. The terminal prints them, and a report leads with them."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from ..labels import accuracy_sentence, count, figure, money, number, result_label
from ..options.ranges import CASE, REPEATS
from .columns import CRITERIA, ROUND_LIMIT
from .comparison import slack
from .gains import CONSUMERS, NETWORK
from .ranking import FIRM_LEAD, OVERLAPS, TIE, UNRANKED
from .words import NAMES_SHOWN, designs_in_a_list, in_a_list, option_words, settings_label

if TYPE_CHECKING:
    from .result import SweepResult

PARTIES_NAMED = 3
LEAST_MONEY = 0.0005  # a smaller amount would be printed as 0
OTHER_DAYS = (CASE, "scenario", "demand_scale")


def answer_of(sweep: SweepResult) -> list[str]:
    """Return paragraphs: what was compared, which design leads, how firmly, who pays, and what limits all this."""
    parts = [_compared] if sweep.ranked.empty else [_compared, _lead, _firmness, _who_pays]
    return [paragraph for part in (*parts, _limits, _failures) if (paragraph := " ".join(part(sweep)))]


def conditions_in_words(options: list[str], conditions: pd.DataFrame) -> str:
    """Return, for instance, `12 scenarios and 3 openings`."""
    sizes = {name: conditions[name].nunique(dropna=False) for name in options}
    if CASE in sizes and "scenario" in sizes:
        sizes["scenario"] = len(conditions[[CASE, "scenario"]].drop_duplicates())
    return in_a_list([_counted(size, name) for name, size in sizes.items()])


def _counted(size: int, option: str) -> str:
    words = option_words(option)
    return count(size, words) if option in (CASE, "scenario", *REPEATS) else f"{count(size, 'value')} of {words}"


def _compared(sweep: SweepResult) -> Iterator[str]:
    grid = sweep.comparison
    designs = count(len(grid.names), "design") + " were" if len(grid.names) > 1 else f"One design, {grid.names[0]}, was"
    over = grid.condition_options and conditions_in_words(grid.condition_options, grid.all_conditions)
    yield f"{designs} played on {sweep.case_names}{f', over {over}' if over else ''}."
    if sweep.case.scenarios[1:] and "scenario" not in sweep.swept and sweep.options.get("scenario") is None:
        scenarios = count(len(sweep.case.scenarios), "scenario") if not sweep.other_cases else "scenarios"
        if "sequence" not in sweep.swept:
            way = "as days in a row" if sweep.options.get("sequence") else "at once, with one offer for all"
            yield f"Each game plays the {scenarios} {way}."
    if sweep.ranked.empty:
        lacking = "no condition has a result for every design" if grid.is_empty else f"none has a {sweep.criterion}"
        yield f"They are not ranked, since {lacking}."
    elif len(grid.weights) > 1:
        means = f"{'weighted ' * bool(np.ptp(grid.weights) > 1e-12)}means over these"
        yield f"Figures are {means}{', and money is per day' if _horizons_h(sweep) == {24} else ''}."


def _horizons_h(sweep: SweepResult) -> set[float]:
    periods = ((case, part.periods) for case in sweep.cases for part in case.scenarios or (case,))
    return {case.period_h * length for case, length in periods}


def _lead(sweep: SweepResult) -> Iterator[str]:
    ranked, criterion, grid = sweep.ranked, sweep.criterion, sweep.comparison
    leader, behind = ranked.iloc[0], ranked[ranked["rank"] > 1]
    mean, words = leader[criterion], result_label(criterion)[0].lower()
    if len(ranked) == 1:
        yield f"The {words} under {leader['design']} is {_amount(sweep, mean)}."
    else:
        yield f"The lowest {words}, {_amount(sweep, mean)}, comes with {leader['design']}."
    if ties := list(ranked["design"][ranked["standing"] == TIE]):
        yield f"It ties with {designs_in_a_list(ties)}."
    others = [(f"the next design, {row['design']}", row[criterion]) for _, row in behind.head(1).iterrows()]
    others += [
        (f"the baseline, {row['design']}", row[criterion]) for _, row in behind[1:].iterrows() if row["baseline"]
    ]
    if grid.has_truthful:
        others.insert(0, (f"the {grid.truthful_name}", float(grid.mean(grid.truthful(criterion)))))
    if others:
        yield f"That is {in_a_list([f'{_distance(sweep, mean, other)} {name}' for name, other in others])}."
    for other in (name for name in CRITERIA if name != criterion and ranked[name].notna().all()):
        if leader[other] > ranked[other].min() + slack(ranked[other].to_numpy()):
            best = ranked["design"].iloc[int(ranked[other].argmin())]
            yield f"The {result_label(other)[0].lower()} is lowest with {best}."


def _firmness(sweep: SweepResult) -> Iterator[str]:
    ranked, grid = sweep.ranked, sweep.comparison
    leader, behind = ranked.iloc[0], ranked[ranked["rank"] > 1]
    if behind.empty:
        return
    if not grid.sampled:
        yield "Each design has one game, so the lead may be an accident of its path; --starts 10 would show."
        return
    sample = conditions_in_words(grid.sampled, grid.conditions)
    if leader["standing"] == FIRM_LEAD:
        closest = behind.iloc[int(behind["behind_low"].argmin())]
        yield f"The lead is firm over the {sample}."
    else:
        rivals = behind[behind["standing"] == OVERLAPS]
        closest = rivals.iloc[0]
        names = designs_in_a_list(list(rivals["design"]))
        yield f"The lead is not firm over the {sample}: {names} may be as good."
    ends = (_amount(sweep, closest[end], difference=True) for end in ("behind_low", "behind_high"))
    yield f"The 95 % interval of its lead over {closest['design']} is {' to '.join(ends)}."
    if leader["worst_regret"] > 0:
        regret = _amount(sweep, leader["worst_regret"], difference=True)
        yield f"It is best in {number(100 * leader['best_share'])} % of the conditions, and at worst {regret} behind."
    else:
        yield "It is best in every condition."


def _who_pays(sweep: SweepResult) -> Iterator[str]:
    gains, currency = sweep.leading_gains, sweep.case.currency
    if gains.empty:
        return
    first, leader = gains.iloc[0], sweep.ranked.iloc[0]
    baseline = first["baseline"] if sweep.baseline else f"the {first['baseline']}"
    if leader["baseline"]:
        yield "No design does better than the baseline."
    spread = ""
    if first["gain_max"] - first["gain_min"] >= 1:
        sign = -1 if first["gain"] < 0 else 1
        low, high = sorted([sign * first["gain_min"], sign * first["gain_max"]])
        spread = f" (from {number(low)} to {number(high)} over the conditions)"
    yield f"With {first['design']} in place of {baseline}, consumers {_change(first['gain'], currency, '')}{spread}."
    producers = gains[~gains["kind"].isin([CONSUMERS, NETWORK])]
    yield f"Producers {_change(producers['gain'].sum(), currency, '')}{_largest(producers, currency)}."
    for rent in gains["gain"][gains["kind"] == NETWORK]:
        yield f"The network {_change(rent, currency, 's')} in congestion rent."
    if abs(saved := first["cost_saved"]) >= LEAST_MONEY:
        yield f"The true cost {'falls' if saved > 0 else 'rises'} by {money(abs(saved), currency)}."
    else:
        yield "The true cost stays the same."
    if (losing := sweep.ranked.loc[gains.index[0], "loss_share"]) > 0:
        yield f"Of all unit-days, {number(100 * losing, 1)} % then end at a loss."


def _largest(producers: pd.DataFrame, currency: str) -> str:
    moved = producers[producers["gain"].abs() >= LEAST_MONEY]
    largest = moved.iloc[np.argsort(-moved["gain"].abs().to_numpy(), kind="stable")[:PARTIES_NAMED]]
    words = [f"{row['party']} {_change(row['gain'], currency, 's')}" for _, row in largest.iterrows()]
    return f"{': ' if len(moved) <= PARTIES_NAMED else '. Among them, '}{in_a_list(words)}" if words else ""


def _limits(sweep: SweepResult) -> Iterator[str]:
    grid, table = sweep.comparison, sweep.table
    one_day = not sweep.case.scenarios[1:] or sweep.options.get("scenario") is not None
    if one_day and not set(OTHER_DAYS) & set(grid.condition_options) and len(grid.names) > 1:
        horizon = "day" if max(_horizons_h(sweep)) <= 24 else "horizon"
        yield f"All this rests on one {horizon}. Sweep --scenario or --demand-scale to see whether it holds on others."
    if cut_short := int((table["ended"] == ROUND_LIMIT).sum()):
        own = int(sweep.ranked["round_limit"].iloc[0]) if len(sweep.ranked) > 1 else 0
        yield (
            f"{cut_short:,} of the {count(len(table), 'game')}{f' ({own:,} of the leading design)' if own else ''} "
            "met the round limit before a cycle, so the means may move with more --rounds."
        )
    if local := int((table.get("nash_gap_accuracy", pd.Series()) == "lower bound").sum()):
        yield f"In {count(local, 'game')}, players change one part of their offer at a time, and may miss a better one."
    yield from sweep.notes
    yield "Every clearing is exact." if sweep.gap == 0 else accuracy_sentence(sweep.gap)


def _failures(sweep: SweepResult) -> Iterator[str]:
    grid = sweep.comparison
    if aside := [name for name, has_result in zip(grid.names, grid.has_result, strict=True) if not has_result]:
        yield f"There is no result for {designs_in_a_list(aside)}."
    unranked = sweep.ranking[(sweep.ranking["standing"] == UNRANKED) & (sweep.ranking["conditions"] > 0)]
    if len(unranked) and len(sweep.ranked):
        words = result_label(sweep.criterion)[0].lower()
        yield f"The {words} is not defined for {designs_in_a_list(list(unranked['design']))}."
    if not grid.is_empty and len(missing := grid.all_conditions[~grid.complete]):
        names = in_a_list(grid.condition_names(missing), NAMES_SHOWN)
        yield f"The means leave out {count(len(missing), 'condition')} in which some design has no result: {names}."
    for _, game in sweep.failed.head(1).iterrows():
        yield f"The first game that failed is {failure_in_words(sweep, game)}"


def failure_in_words(sweep: SweepResult, game: pd.Series[Any]) -> str:
    return f"{settings_label(game, sweep.swept or ['recovery'])}: {str(game['error']).rstrip('.')}."


def _amount(sweep: SweepResult, value: float, *, difference: bool = False) -> str:
    unit = result_label(sweep.criterion)[1]
    if unit == "{money}":
        return money(value, sweep.case.currency)
    unit = "percentage points" if unit == "%" and difference else unit.replace("{money}", sweep.case.currency)
    return f"{figure(sweep.criterion, value)} {unit}"


def _distance(sweep: SweepResult, value: float, other: float) -> str:
    if abs(value - other) <= slack(np.array([value, other])):
        return "level with"
    share = abs(value - other) / other if other > 0 and result_label(sweep.criterion)[1] == "{money}" else None
    percent = "" if share is None else f" ({number(100 * share, 1 if share >= 0.001 else 3)} %)"
    return f"{_amount(sweep, abs(value - other), difference=True)}{percent} {'above' if value > other else 'below'}"


def _change(gain: float, currency: str, ending: str) -> str:
    if abs(gain) < LEAST_MONEY:
        return f"gain{ending} nothing"
    return f"{'gain' if gain > 0 else 'lose'}{ending} {money(abs(gain), currency)}"
