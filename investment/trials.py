"""Mixes tried in batches, each at most once, wherever the caller's executor runs them."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ..market.errors import InfeasibleError
from .operation import Operator
from .score import Rules, Score, settle_mix
from .study import Mix


class Trial(NamedTuple):
    mix: Mix
    rules: str | None = None  # their name; without any, only the cost is wanted


@dataclass(frozen=True)
class Cost:
    total_cost: float
    gap: float


Finding = Score | Cost | None  # None: the mix cannot follow the load
Executor = Callable[[Callable[[Trial], Finding], Sequence[Trial]], Iterable[Finding]]  # as `map` is


@dataclass(frozen=True, eq=False)
class Assessor:
    """What a worker runs."""

    operator: Operator
    rules: Mapping[str, Rules]

    def __call__(self, trial: Trial) -> Finding:
        try:
            operation = self.operator.operate(trial.mix)
        except InfeasibleError:
            return None
        if trial.rules is None:
            return Cost(operation.total_cost, operation.dispatch.gap)
        return settle_mix(self.operator, operation, self.rules[trial.rules]).score


class Trials:
    """The mixes of one study, under one or more named sets of rules. Those that cannot follow the load are left out."""

    def __init__(self, operator: Operator, rules: Mapping[str, Rules], executor: Executor = map) -> None:
        self.operator, self.study, self.rules = operator, operator.study, rules
        self._assessor, self._executor = Assessor(operator, rules), executor
        self._findings: dict[Trial, Finding] = {}

    def costs(self, mixes: Iterable[Mix]) -> dict[Mix, float]:
        return {mix: found.total_cost for mix, found in self._find(mixes, None).items() if found}

    def scores(self, mixes: Iterable[Mix], rules: str) -> dict[Mix, Score]:
        return {mix: found for mix, found in self._find(mixes, rules).items() if isinstance(found, Score)}

    def scored(self, rules: str) -> list[Score]:
        """Return every score so far under these rules, cheapest mix first."""
        scores = self.scores((trial.mix for trial in self._findings if trial.rules == rules), rules)
        return sorted(scores.values(), key=lambda score: (score.total_cost, score.mix))

    @property
    def solved(self) -> int:
        return sum(trial.rules is None and found is not None for trial, found in self._findings.items())

    @property
    def gap(self) -> float:
        """The largest of any commitment so far."""
        return max((found.gap for found in self._findings.values() if found), default=0.0)

    def _find(self, mixes: Iterable[Mix], rules: str | None) -> dict[Mix, Finding]:
        wanted = [Trial(mix, rules) for mix in dict.fromkeys(mixes) if self.study.obstacle(mix, mix) is None]
        if new := [trial for trial in wanted if trial not in self._findings]:
            for trial, found in zip(new, self._executor(self._assessor, new), strict=True):
                self._findings[trial] = found
                self._findings.setdefault(Trial(trial.mix), found)
        return {trial.mix: self._findings[trial] for trial in wanted}
