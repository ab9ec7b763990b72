"""Trials handed to workers, and kept a line each so that an interrupted study goes on from where it was."""

import json
from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import asdict
from pathlib import Path
from typing import Any

from ...investment.score import Earnings, Score
from ...investment.trials import Cost, Executor, Finding, Trial
from ..folders.files import naming, note_written
from ..workers import Workers

JOURNAL = "trials.jsonl"


class TrialLog:
    """Without a folder, nothing is kept."""

    def __init__(self, pool: Workers, folder: Path | None, advance: Callable[[], None]) -> None:
        self._pool, self.advance = pool, advance
        self._file = folder and folder / JOURNAL
        self._stored: dict[tuple[float | None, Trial], Finding] = {}
        if self._file and self._file.exists():
            self._read(self._file)
        elif folder:
            note_written(folder, JOURNAL)

    def executor(self, renewable_mw: float | None) -> Executor:
        def execute(assess: Callable[[Trial], Finding], trials: Sequence[Trial]) -> list[Finding]:
            new = [trial for trial in trials if (renewable_mw, trial) not in self._stored]
            with closing(self._pool.outcomes(assess, new)) as outcomes:
                for outcome in outcomes:
                    self._keep(renewable_mw, outcome.task, outcome.result())
                    self.advance()
            return [self._stored[renewable_mw, trial] for trial in trials]

        return execute

    def _keep(self, renewable_mw: float | None, trial: Trial, found: Finding) -> None:
        self._stored[renewable_mw, trial] = found
        if self._file:
            line = json.dumps({"renewable_mw": renewable_mw, **trial._asdict(), "found": found and asdict(found)})
            with naming(self._file), self._file.open("a", encoding="utf-8") as journal:
                journal.write(f"\n{line}")  # the break comes first, so that a line cut short spoils no other

    def _read(self, file: Path) -> None:
        for line in file.read_bytes().splitlines():
            try:
                entry = json.loads(line)
                trial = Trial(tuple(entry["mix"]), entry["rules"])
                self._stored[entry["renewable_mw"], trial] = _finding(trial, entry["found"])
            except (ValueError, LookupError, TypeError):
                continue  # that trial is run again


def _finding(trial: Trial, found: dict[str, Any] | None) -> Finding:
    if found is None:
        return None
    if trial.rules is None:
        return Cost(**found)
    found.update(mix=trial.mix, earnings=tuple(Earnings(**each) for each in found["earnings"]))
    return Score(**found)
