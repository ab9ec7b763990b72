"""The designs of a sweep in order, and how firm that order is."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from ...market.stack import Floats
from .columns import with_endings
from .comparison import Comparison, slack
from .words import NAMES_SHOWN, in_a_list

# The values of `standing`.
FIRM_LEAD, WEAK_LEAD, TIE, OVERLAPS, BEHIND = "firm lead", "lead not firm", "tie", "may be as good", "behind"
YARDSTICK, UNRANKED = "yardstick", "not ranked"


def ranking_table(grid: Comparison, criterion: str, figures: Sequence[str], baseline: int | None) -> pd.DataFrame:
    """Return a row for each design, best first, and then the truthful market. The index is the design's number."""
    values = grid.values(criterion)
    ranks = _ranks(grid.mean(values), slack(values))
    games = with_endings(grid.table)
    table = pd.concat([pd.DataFrame({"rank": ranks, "design": grid.names}), grid.designs], axis=1)
    table = table.assign(
        standing=UNRANKED, baseline=table.index == baseline, tied_with=_ties(table), criterion=criterion
    )
    leader = int(np.nanargmin(ranks)) if np.isfinite(ranks).any() else None
    table = table.assign(**_against(grid, values, None if leader is None else values[leader]))
    table = table.assign(**_regrets(grid, values))
    if leader is not None:
        table["standing"] = _standings(table, leader, slack(values))
    table["conditions"] = len(grid.weights) * grid.has_result
    table = table.join(games.groupby(grid.design_of_game).agg({"round_limit": "sum", "failed": "sum", "gap": "max"}))
    table = table.assign(**{name: grid.mean(grid.values(name)) for name in dict.fromkeys([criterion, *figures])})
    table = table.sort_values("rank", kind="stable")
    if grid.has_truthful and leader is not None:
        row = _yardstick(grid, criterion, figures, values[leader]) | {"baseline": baseline is None}
        table = table.reindex([*table.index, -1]).astype({"baseline": object})
        for name, value in row.items():
            table.loc[-1, name] = value
    counts = dict.fromkeys(("rank", "conditions", "round_limit", "failed"), "Int64")
    return table.astype(counts | {"baseline": "bool"})


def _ranks(means: Floats, tolerance: float) -> Floats:
    """Designs that tie share the rank of the first of them."""
    ranks, rank, lowest = np.full(len(means), np.nan), 0, -np.inf
    for place, design in enumerate(np.argsort(means)[: np.isfinite(means).sum()], 1):
        if means[design] > lowest + tolerance:
            rank, lowest = place, means[design]
        ranks[design] = rank
    return ranks


def _ties(table: pd.DataFrame) -> list[Any]:
    by_rank: dict[Any, list[str]] = {}
    for rank, name in table[["rank", "design"]].dropna().itertuples(index=False):
        by_rank.setdefault(rank, []).append(name)
    ties: list[str | None] = []
    for rank, name in zip(table["rank"], table["design"], strict=True):
        group = by_rank.get(rank, [name])
        others = [other for other in group[: NAMES_SHOWN + 1] if other != name][:NAMES_SHOWN]
        more = len(group) - 1 - len(others)
        ties.append(in_a_list([*others, f"{more:,} more"] if more else others) if others else None)
    return ties


def _against(grid: Comparison, values: Floats, leader: Floats | None) -> dict[str, Floats]:
    """Each difference is taken within a condition, so what moves all designs alike does not widen the interval."""
    differences = values - (np.nan if leader is None else leader)
    differences[np.abs(differences) <= slack(values)] = 0.0
    low, high = grid.interval(differences)
    return {"behind": grid.mean(differences), "behind_low": low, "behind_high": high}


def _regrets(grid: Comparison, values: Floats) -> dict[str, Floats]:
    """Regret is the distance from the best design of a condition. All designs that tie there count as best."""
    regret = values - np.fmin.reduce(values, axis=0)
    regret[regret <= slack(values)] = 0.0
    is_best = np.where(np.isnan(regret), np.nan, regret == 0)
    return {"best_share": grid.mean(is_best).round(12), "worst_regret": np.fmax.reduce(regret, axis=1, initial=np.nan)}


def _standings(table: pd.DataFrame, leader: int, tolerance: float) -> list[str]:
    is_clear = table["behind_low"] > tolerance
    others = [table["rank"].isna(), table["rank"] == 1, table["behind_low"] <= tolerance]
    standings: list[str] = np.select(others, [UNRANKED, TIE, OVERLAPS], BEHIND).tolist()
    rest = is_clear[table["rank"] > 1]
    standings[leader] = FIRM_LEAD if len(rest) and rest.all() else WEAK_LEAD
    return standings


def _yardstick(grid: Comparison, criterion: str, figures: Sequence[str], leader: Floats) -> dict[str, Any]:
    row: dict[str, Any] = {"design": grid.truthful_name, "standing": YARDSTICK, "criterion": criterion}
    row |= {name: float(value) for name, value in _against(grid, grid.truthful(criterion), leader).items()}
    row |= {name: float(grid.mean(grid.truthful(name))) for name in (criterion, *figures)}
    gap = float(grid.values("gap")[grid.truthful_design].max())
    return row | {"conditions": len(grid.weights), "round_limit": 0, "failed": 0, "gap": gap}


def conditions_table(grid: Comparison, criterion: str) -> pd.DataFrame:
    """Return a row for each condition, with its share of the weight and the first design that is best in it."""
    table = grid.all_conditions.assign(weight=0.0, best=None)
    if not grid.is_empty:
        values = grid.values(criterion)
        best = np.argmax(values <= np.fmin.reduce(values, axis=0) + slack(values), axis=0)
        table.loc[grid.counted, "weight"] = grid.weights
        table.loc[grid.counted, "best"] = [grid.names[design] for design in best]
    return table
