"""Hands trials to workers and logs a line for each, so that an interrupted study can be resumed."""

from collections.abc import Callable, Sequence
from dataclasses import asdict
from functools import partial
from typing import Any

from ...investment.score import Earnings, Score
from ...investment.trials import Cost, Executor, Finding, Trial
from ..folders.output import OutputFolder
from ..workers import Workers


class TrialLog:
    def __init__(self, pool: Workers, folder: OutputFolder, advance: Callable[[], None]) -> None:
        self._pool, self._folder, self.advance = pool, folder, advance
        self._stored = dict(folder.stored(_logged_trial))

    def executor(self, renewable_mw: float | None) -> Executor:
        def execute(assess: Callable[[Trial], Finding], trials: Sequence[Trial]) -> list[Finding]:
            new = [trial for trial in trials if (renewable_mw, trial) not in self._stored]
            self._pool.map(assess, new, partial(self._keep, renewable_mw))
            return [self._stored[renewable_mw, trial] for trial in trials]

        return execute

    def _keep(self, renewable_mw: float | None, trial: Trial, found: Finding) -> None:
        self._stored[renewable_mw, trial] = found
        entry = {"renewable_mw": renewable_mw, **trial._asdict(), "found": found and asdict(found)}
        self._folder.keep(entry, proves_sound=found is not None)
        self.advance()


def _logged_trial(entry: dict[str, Any]) -> tuple[tuple[float | None, Trial], Finding]:
    trial = Trial(tuple(entry["mix"]), entry["rules"])
    return (entry["renewable_mw"], trial), _finding(trial, entry["found"])


def _finding(trial: Trial, found: dict[str, Any] | None) -> Finding:
    if found is None:
        return None
    if trial.rules is None:
        return Cost(**found)
    found.update(mix=trial.mix, earnings=tuple(Earnings(**each) for each in found["earnings"]))
    return Score(**found)
