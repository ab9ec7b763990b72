"""The result of an audit, as files and back."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd

from ...market.case import Case
from ..folders.documents import plain
from ..folders.manifest import stored_case
from ..folders.results import Files, read_table, reading_summary, result_files, result_folder
from ..labels import accuracy, count
from ..overview import Overview

LOCAL_NOTE = "A local response takes units, blocks and levers in turn, so its gain is a lower bound."


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class AuditResult(Overview):
    """What each lever would gain each player against truthful rivals, under each design."""

    case: Case
    options: dict[str, Any]  # those that all designs share, with the levers' values
    table: pd.DataFrame = field(repr=False)  # a row for each design, lever and player
    failures: dict[str, str] = field(default_factory=dict)  # why a design has no rows, by its name
    folder: Path | None = None

    @property
    def gap(self) -> float:
        return float(self.table["gap"].max())

    @property
    def worst(self) -> pd.DataFrame:
        """For each design and lever, the row of the player to whom it adds most."""
        ranked = self.table.sort_values(["gain_beyond_markup", "gain"], ascending=False, kind="stable")
        return ranked.drop_duplicates(["design", "lever"]).sort_index().reset_index(drop=True)

    @property
    def failure_notes(self) -> list[str]:
        return [f"There is no result for {design}. {reason}" for design, reason in self.failures.items()]

    @property
    def notes(self) -> list[str]:
        local = [LOCAL_NOTE] if (self.table["response"] == "local").any() else []
        return local + self.failure_notes

    @property
    def summary(self) -> dict[str, Any]:
        """The JSON document of `bidgame audit`."""
        head = {"case": self.case.name, "options": self.options, "gap": self.gap, "approximate": self.gap > 0}
        found = {"findings": self.table.to_dict("records")} | ({"failures": self.failures} if self.failures else {})
        return plain(head | found | {"notes": self.notes, "folder": self.folder})

    def _headline(self) -> str:
        sizes = (count(self.table[name].nunique(), name) for name in ("design", "player"))
        return f"{self.case.name}, {' and '.join(sizes)}; {accuracy(self.gap)}"

    def _overview(self) -> pd.DataFrame:
        return self.worst[["design", "lever", "player", "gain", "gain_beyond_markup", "response", "offer"]].round(2)


def audit_files(result: AuditResult) -> Files:
    return result_files(result.summary, {"audit": result.table})


def load_audit(folder: str | Path) -> AuditResult:
    """Open a finished audit folder. This reads only data."""
    folder = result_folder(folder, "audit")
    with reading_summary(folder) as summary:
        order = {name: [row[name] for row in summary["findings"]] for name in ("design", "lever", "player")}
        table = read_table(folder, "audit", order, columns=("player", "gain", "gain_beyond_markup", "gap"))
        case, failures = stored_case(folder), dict(summary.get("failures", {}))
        return AuditResult(case=case, options=summary["options"], table=table, failures=failures, folder=folder)
