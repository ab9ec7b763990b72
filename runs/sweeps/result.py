"""What a sweep comes to: a row a game, the spread over starts, and the best values."""

from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ...market.case import Case
from ..folders.documents import plain
from ..labels import accuracy, comparison_notes, count
from ..options.ranges import REPEATS, parameter_of
from ..overview import Overview

FAILED = "failed"  # in `ended`, beside the endings of a game
GAME_COLUMNS = ("ended", "cycle_first_round", "cycle_period", "cycle_id", "rounds_played", "engine", "gap", "error")
INTERVAL_ENDS = ("_low", "_high")  # added to a figure's name
CRITERIA = ("consumer_payment", "producer_surplus", "cost_increase_pct")  # the lowest is the best
CONDUCT = ("outside_band_share", "loss_share")
RULES = ("recovery", "pricing")  # what a regulator chooses, with their parameters
TIE_TOLERANCE = 1e-9  # relative

Row = dict[str, Any]  # a game's results as plain data; a figure by unit is a dict


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class SweepResult(Overview):
    """Many played games. An option's cell is empty where the game's rules do not have it."""

    table: pd.DataFrame = field(repr=False)  # a row a game: its options, and from `ended` on its results
    by_unit: pd.DataFrame = field(repr=False)  # a row for each game and unit
    options: dict[str, Any]  # those that have one value in all games that have them
    case: Case = field(repr=False)  # as given, before the options changed it
    games_played: int = 0  # by this call; the others were in the folder
    finished: bool = True  # if not, the tables have the games so far
    folder: Path | None = None

    @cached_property
    def swept(self) -> tuple[str, ...]:
        """The columns of the options that take more than one value, apart from `start` and `seed`."""
        return tuple(name for name in self._design if self.table[name].nunique(dropna=bool(parameter_of(name))) > 1)

    @cached_property
    def figures(self) -> tuple[str, ...]:
        """The columns of the results that can be averaged."""
        results = self.table.loc[:, "ended":].select_dtypes("number")
        return tuple(name for name in results.columns if name not in GAME_COLUMNS and not name.endswith(INTERVAL_ENDS))

    @property
    def failed(self) -> pd.DataFrame:
        """The games without a result. Their `error` says why."""
        return self.table[self.table["ended"] == FAILED]

    @property
    def gap(self) -> float:
        """The largest of any game; NaN if one has no bound."""
        return float(self.table["gap"][self.table["ended"] != FAILED].to_numpy().max(initial=0.0))

    @property
    def notes(self) -> list[str]:
        """What a reader should know before comparing the designs."""
        varied = self.table.filter(["recovery", "anticipated"]).drop_duplicates().to_dict("records")
        notes = comparison_notes({**self.options, **{str(name): one[name] for name in one}} for one in varied)
        return notes if self.finished else ["The sweep is not finished, so some games are missing.", *notes]

    @cached_property
    def spread(self) -> pd.DataFrame:
        """A row for each design, over its starts and seeds.

        It counts the `games`, those that `failed`, those that met the `round_limit`, and the different `cycles`.
        Each figure, and `cycle_period`, has its mean under its own name, and then `_min`, `_max` and `_std`.
        """
        ended = self.table["ended"]
        table = self.table.assign(failed=ended == FAILED, round_limit=ended == "round-limit")
        counts = {
            "games": ("ended", "size"),
            "failed": ("failed", "sum"),
            "round_limit": ("round_limit", "sum"),
            "cycles": ("cycle_id", "nunique"),
            "gap": ("gap", "max"),
        }
        statistics = {
            name + suffix: (name, statistic)
            for name in (*self.figures, "cycle_period")
            for suffix, statistic in {"": "mean", "_min": "min", "_max": "max", "_std": "std"}.items()
        }
        designs = table.astype({"cycle_period": float}).groupby(self._design, dropna=False, sort=False)
        return designs.agg(**counts, **statistics).reset_index()

    @cached_property
    def compared(self) -> tuple[str, ...]:
        """The options of which `best` picks a value: the parameters of `RULES`, or else these, or else all swept."""
        parameters = tuple(name for name in self.swept if parameter_of(name) in RULES)
        return parameters or tuple(name for name in self.swept if name in RULES) or self.swept

    @cached_property
    def best(self) -> pd.DataFrame:
        """For each `criterion`, and each setting of the options that are not `compared`, the design of lowest mean.

        `overlapping` counts the other designs, under any rules but otherwise alike, whose range over the starts meets
        this one's: unless it is 0, the lead may be an accident of the path. Of designs that tie, the first is named.
        `round_limit` counts its games that ended without a cycle. If any design has such games, `low` and `high` are
        the mean ends of the games' 95 % intervals.
        """
        held = [name for name in self.swept if name not in self.compared]
        rows = [
            self._best_of(group, alike, criterion)
            for criterion in CRITERIA
            for alike in _groups(self.spread.dropna(subset=criterion), [name for name in held if name not in RULES])
            for group in _groups(alike, held)
        ]
        columns = ["criterion", *self._design, "mean", "min", "max", "overlapping", *CONDUCT, "round_limit"]
        return pd.DataFrame(rows, columns=columns + (["low", "high"] if self.spread["round_limit"].any() else []))

    @property
    def summary(self) -> dict[str, Any]:
        """The JSON document of `bidgame sweep`."""
        document = {
            "case": self.case.name,
            "swept": self.swept,
            "options": self.options,
            "games_played": self.games_played,
            "games_failed": len(self.failed),
            "best": self.best.to_dict("records"),
            **({"notes": self.notes} if self.notes else {}),
            "games": self.table.to_dict("records"),
            "folder": self.folder,
        }
        return plain(document)

    @property
    def _design(self) -> list[str]:
        columns = list(self.table.columns)
        return [name for name in columns[: columns.index("ended")] if name not in REPEATS]

    def _best_of(self, group: pd.DataFrame, alike: pd.DataFrame, criterion: str) -> dict[str, Any]:
        means = group[criterion].to_numpy()
        slack = TIE_TOLERANCE * max(abs(means.min()), 1.0)
        best = group.iloc[position := int(np.argmax(means <= means.min() + slack))]
        low, high = best[f"{criterion}_min"], best[f"{criterion}_max"]
        meets = (alike[f"{criterion}_min"] <= high + slack) & (alike[f"{criterion}_max"] >= low - slack)
        found = {"criterion": criterion, "mean": best[criterion], "min": low, "max": high}
        found |= {"overlapping": int(meets.sum()) - 1} | self._interval(int(group.index[position]), criterion)
        return found | {name: best[name] for name in (*self._design, *CONDUCT, "round_limit")}

    @cached_property
    def _design_of_game(self) -> "pd.Series[int]":
        """Each game's row in `spread`."""
        return self.table.groupby(self._design, dropna=False, sort=False).ngroup()

    def _interval(self, design: int, criterion: str) -> dict[str, float]:
        """The mean over a cycle is exact. A game that was too short for an interval leaves its design without one."""
        games = self.table[(self._design_of_game == design) & (self.table["ended"] != FAILED)]
        exact = games[criterion].where(games["ended"] != "round-limit")
        ends = {end[1:]: exact.fillna(games.get(criterion + end, np.nan)) for end in INTERVAL_ENDS}
        return {name: float(values.mean(skipna=False)) for name, values in ends.items()}

    def _headline(self) -> str:
        games = count(len(self.table), "game") + ("" if self.finished else " so far")
        failed = f", {len(self.failed):,} failed" if len(self.failed) else ""
        cut = f", {cut_short:,} without a cycle" if (cut_short := (self.table["ended"] == "round-limit").sum()) else ""
        return f"{self.case.name}, {games}{failed}{cut}; {accuracy(self.gap)}"

    def _overview(self) -> pd.DataFrame:
        return self.spread[[*self.swept, "games", "round_limit", *CRITERIA]]


def _groups(table: pd.DataFrame, columns: list[str]) -> list[pd.DataFrame]:
    if columns:
        return [group for _, group in table.groupby(columns, dropna=False, sort=False)]
    return [] if table.empty else [table]
