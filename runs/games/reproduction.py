"""The result of `reproduce`: the Greek study's games, beside its published figures."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from ...market.errors import InputError
from ...mechanisms.settlement import NETWORK_FIGURES, STUDY_FIGURES, Figures
from ..folders.documents import plain
from ..folders.manifest import is_result_folder
from ..folders.output import ASIDE
from ..folders.results import reading_summary
from ..labels import comparison_notes, count, mechanism_label
from ..options.game import mechanism_of
from ..overview import Overview
from .folder import load_run
from .result import RunResult

REFERENCE_FIGURES = [entry.name for entry in fields(Figures) if entry.name not in NETWORK_FIGURES]
METHOD_NOTE = (
    "Truthful offers are settled under cost recovery. Games stop at the study's round limits. "
    "One different response sends a game down another path, so their figures differ."
)


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Reproduction(Overview):
    reference: Figures  # truthful offers under cost recovery
    games: tuple[RunResult, ...]
    published: dict[str, Any]  # the study's `reference` and `games`, in the same order
    folder: Path | None = None

    @property
    def notes(self) -> list[str]:
        """What a reader should know before comparing the games."""
        return [METHOD_NOTE, *comparison_notes(game.mechanism for game in self.games)]

    @property
    def summary(self) -> dict[str, Any]:
        """The JSON document of `bidgame reproduce`."""
        pairs = zip(self.games, self.published["games"], strict=True)
        document = {
            "source": self.published["source"],
            "reference": {name: getattr(self.reference, name) for name in REFERENCE_FIGURES}
            | {"published": self.published["reference"]},
            "games": [game.summary | {"published": published} for game, published in pairs],
            "notes": self.notes,
            "folder": self.folder,
        }
        return plain(document)

    @cached_property
    def comparison(self) -> pd.DataFrame:
        """The reference row, and then a row for each game. Each figure is followed by the published one."""
        rows = [_row("truthful", self.reference, None, self.published["reference"])]
        for game, published in zip(self.games, self.published["games"], strict=True):
            period = game.cycle.period if game.cycle else None
            rows.append(_row(mechanism_label(game.mechanism), game, period, published))
        return pd.DataFrame(rows).astype({"cycle_period": "Int64", "published_cycle_period": "Int64"})

    def _headline(self) -> str:
        return f"the Greek study's {count(len(self.games), 'game')}, beside the published figures"

    def _overview(self) -> pd.DataFrame:
        return self.comparison


def load_reproduction(folder: Path) -> Reproduction:
    with reading_summary(folder) as summary:
        runs = (run for run in folder.iterdir() if is_result_folder(run) and not run.name.startswith(ASIDE))
        by_mechanism = {str(game.mechanism): game for game in map(load_run, sorted(runs))}
        for mechanism in map(mechanism_of, summary["games"]):
            if str(mechanism) not in by_mechanism:
                raise InputError(f"{folder}: the folder of the game under {mechanism_label(mechanism)} is missing.")
        return Reproduction(
            reference=Figures(**{name: summary["reference"][name] for name in REFERENCE_FIGURES}),
            games=tuple(by_mechanism[str(mechanism_of(game))] for game in summary["games"]),
            published={
                "source": summary["source"],
                "reference": summary["reference"]["published"],
                "games": [game["published"] for game in summary["games"]],
            },
            folder=folder,
        )


def _row(label: str, figures: Figures, period: int | None, published: Mapping[str, Any]) -> dict[str, Any]:
    row: dict[str, Any] = {"game": label}
    for name, value in ({name: getattr(figures, name) for name in STUDY_FIGURES} | {"cycle_period": period}).items():
        row |= {name: value, f"published_{name}": published.get(name)}
    return row
