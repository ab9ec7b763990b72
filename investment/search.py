"""The break-even search: the cheapest mix in which no unit loses money, and no further unit would make any."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import product

from .planner import Plan
from .ranking import Ranking
from .score import Score
from .study import Mix, Study, changed
from .trials import Trials

BREAK_EVEN_TOLERANCE = 1e-9  # of a recovery ratio
DEFAULT_BOX, MIXES_IN_DEFAULT_BOX = 2, 125


@dataclass(frozen=True, kw_only=True)
class Search:
    kept: list[Score]  # cheapest first: the answer, and the other break-even mixes in the boxes
    box: int
    examined_up_to: float  # every mix that costs less than this has been examined, or ruled out by its bound
    complete: bool  # whether it ended by proof, and not at `max_mixes`


def search(
    trials: Trials,
    ranking: Ranking,
    rules: str,
    reference: Plan,
    *,
    box: int | None = None,
    within: float = 0.1,
    max_mixes: int = 20_000,
) -> Search:
    """Examine mixes in the order of their bounds, until none that is left can cost less than one that breaks even.

    With no such mix, it ends at a share `within` above the planner's cost. To show whether the answer is the only one,
    all mixes within `box` units of it, and of the planner's, are examined too.
    """
    study = trials.study
    if box is None:
        box = min(DEFAULT_BOX, int((MIXES_IN_DEFAULT_BOX ** (1 / len(study.thermal)) - 1) / 2 + 1e-9))
    kept = breaking_even(trials, rules, _around(study, reference.mix, box))
    cheapest = min(kept.values(), key=_cost_order, default=None)

    def ceiling() -> float:
        return cheapest.total_cost if cheapest else reference.total_cost + within * abs(reference.total_cost)

    examined, stopped_at = 0, math.inf
    for batch in ranking.batches(ceiling):
        if examined >= max_mixes:
            stopped_at = ranking.bound(batch[0], batch[0])
            break
        examined += len(batch)
        if cheapest:  # a commitment is quicker than its prices
            batch = [mix for mix, cost in trials.costs(batch).items() if cost <= cheapest.total_cost]
        found = breaking_even(trials, rules, batch).values()
        cheapest = min([*found, *filter(None, [cheapest])], key=_cost_order, default=None)
    if cheapest:
        kept |= breaking_even(trials, rules, _around(study, cheapest.mix, box))
    return Search(
        kept=sorted(kept.values(), key=_cost_order),
        box=box,
        examined_up_to=min(ceiling(), stopped_at),
        complete=stopped_at == math.inf,
    )


def breaking_even(trials: Trials, rules: str, mixes: Iterable[Mix]) -> dict[Mix, Score]:
    """Keep the mixes that nobody would leave or enter.

    No move may break a limit on units, or lead to an infeasible mix.
    """
    study = trials.study
    kept = {mix: score for mix, score in trials.scores(mixes, rules).items() if not _loses(study, score)}
    for k in reversed(study.thermal):
        limit = study.technologies[k].max_units
        larger = {mix: changed(mix, k, 1) for mix in kept if limit is None or mix[k] < limit}
        scores = trials.scores(larger.values(), rules)
        for mix, entered in larger.items():
            if entered in scores and scores[entered].earnings[k].recovery_ratio > 1 + BREAK_EVEN_TOLERANCE:
                del kept[mix]
    return kept


def _loses(study: Study, score: Score) -> bool:
    may_leave = (k for k in study.thermal if score.mix[k] > study.fewest[k])
    return any(score.earnings[k].recovery_ratio < 1 - BREAK_EVEN_TOLERANCE for k in may_leave)


def _around(study: Study, centre: Mix, box: int) -> Iterable[Mix]:
    limits = zip(centre, study.fewest, study.most, strict=True)
    return product(*(range(max(count - box, fewest), min(count + box, most) + 1) for count, fewest, most in limits))


def _cost_order(score: Score) -> tuple[float, Mix]:
    return score.total_cost, score.mix
