"""The result of a sweep: a row for each game, and the tables that are worked out from those rows."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any, Self

import pandas as pd

from ...market.case import Case
from ...market.errors import InputError
from ..folders.documents import plain
from ..folders.manifest import shown
from ..labels import PAID_AT_COST, accuracy, comparison_notes, count, netting_notes
from ..options.ranges import parameter_of
from ..overview import Overview
from .answer import answer_of
from .baseline import GivenBaseline, read_baseline, read_criterion
from .columns import CRITERIA, FAILED, GAME_COLUMNS, INTERVAL_ENDS, ROUND_LIMIT, TRUTHFUL_PREFIX
from .comparison import Comparison
from .gains import gains_table
from .ranking import conditions_table, ranking_table
from .spread import RULES, best_table, setting_columns, spread_table
from .words import NAMES_SHOWN, in_a_list


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class SweepResult(Overview):
    """Many played games. An option's cell is empty where the game's rules do not have it."""

    table: pd.DataFrame = field(repr=False)  # a row for each game: its options, then its results from `ended` on
    by_unit: pd.DataFrame = field(repr=False)  # a row for each game and unit
    options: dict[str, Any]  # those that have one value in all games that have them
    case: Case = field(repr=False)  # as given, before the options changed it
    other_cases: tuple[Case, ...] = field(default=(), repr=False)  # of a sweep over several
    baseline: dict[str, Any] | None = None  # the settings of today's design; `None` is the truthful market
    rank_by: str | None = None  # as asked for; see `criterion`
    games_played: int = 0  # by this call; the others were in the folder
    finished: bool = True  # if not, the tables have the games so far
    folder: Path | None = None

    @cached_property
    def swept(self) -> tuple[str, ...]:
        """The columns of the options that take more than one value, apart from `start` and `seed`."""
        names = setting_columns(self.table)
        return tuple(name for name in names if self.table[name].nunique(dropna=bool(parameter_of(name))) > 1)

    @cached_property
    def figures(self) -> tuple[str, ...]:
        """The columns of the results that can be averaged."""
        results = self.table.loc[:, "ended":].select_dtypes("number")
        own = (name for name in results.columns if not name.startswith(TRUTHFUL_PREFIX))
        return tuple(name for name in own if name not in GAME_COLUMNS and not name.endswith(INTERVAL_ENDS))

    @property
    def cases(self) -> tuple[Case, ...]:
        return self.case, *self.other_cases

    @property
    def case_names(self) -> str:
        return in_a_list([case.name for case in self.cases], NAMES_SHOWN)

    @property
    def failed(self) -> pd.DataFrame:
        """The games without a result. Their `error` says why."""
        return self.table[self.table["ended"] == FAILED]

    @property
    def gap(self) -> float:
        """The largest MIP gap of any game, or NaN if one has no bound."""
        return float(self.table["gap"][self.table["ended"] != FAILED].to_numpy().max(initial=0.0))

    @property
    def notes(self) -> list[str]:
        """What a reader should know before comparing the designs."""
        varied = self.table.filter(["recovery", "anticipated", "netting"]).drop_duplicates().to_dict("records")
        settings = [self.options | {str(name): value for name, value in row.items()} for row in varied]
        notes = comparison_notes(settings)
        notes += dict.fromkeys(note for options in settings for note in netting_notes(options, self.case))
        all_are_strategic = all(unit.strategic for case in self.cases for unit in case.units)
        if set(self.table.get("pricing", ())) > {"pay-as-bid"} and not all_are_strategic:
            notes.append(PAID_AT_COST)
        return notes if self.finished else ["The sweep is not finished, so some games are missing.", *notes]

    @cached_property
    def spread(self) -> pd.DataFrame:
        """A row for each setting of the swept options, over its openings and seeds.

        It counts the `games`, those that `failed`, those that met the `round_limit`, and the different `cycles`.
        Each figure, and `cycle_period`, has its mean under its own name, and then `_min`, `_max` and `_std`.
        """
        return spread_table(self.table, self.figures)

    @cached_property
    def compared(self) -> tuple[str, ...]:
        """The options that `best` compares: the rules' swept parameters, else the swept rules, else all swept."""
        parameters = tuple(name for name in self.swept if parameter_of(name) in RULES)
        return parameters or tuple(name for name in self.swept if name in RULES) or self.swept

    @cached_property
    def best(self) -> pd.DataFrame:
        """For each `criterion`, and each setting of the options that are not `compared`, the design of lowest mean.

        `overlapping` counts the other designs, under any rules but otherwise alike, whose range over the openings
        meets this one's. Unless it is 0, the lead may be an accident of the path. If designs tie, the first is named.
        `round_limit` counts its games that ended without a cycle. If any design has such games, `low` and `high` are
        the mean ends of the games' 95 % intervals.
        """
        return best_table(self.table, self.spread, [name for name in self.swept if name not in self.compared])

    @cached_property
    def comparison(self) -> Comparison:
        return Comparison(self.table, self.cases)

    @property
    def criterion(self) -> str:
        """The figure by which the designs are ranked. The lowest mean is the best."""
        return self.rank_by or self.comparison.usual_criterion

    @cached_property
    def ranking(self) -> pd.DataFrame:
        """A row for each design, the best first, with its weighted means over the conditions; then the truthful market.

        `behind` is its mean difference from the leader, with a 95 % interval, and `standing` says what that comes to.
        `best_share` is the weight of the conditions in which it is best, and `worst_regret` its largest distance from
        the best of a condition.
        """
        return self._ranking.reset_index(drop=True)

    @cached_property
    def ranked(self) -> pd.DataFrame:
        """The rows of `ranking` that have a rank, indexed by the design's number in `comparison`."""
        return self._ranking.dropna(subset="rank")

    @cached_property
    def who_gains(self) -> pd.DataFrame:
        """A row for each design and party: its weighted mean `gain` over the baseline. They add up to `cost_saved`."""
        return self._gains.reset_index(drop=True)

    @property
    def leading_gains(self) -> pd.DataFrame:
        """The rows of `who_gains` for the best design other than the baseline, indexed like `ranked`."""
        return self.gains_of(1)

    def gains_of(self, designs: int) -> pd.DataFrame:
        """Return the rows of `who_gains` for this many of the best designs other than the baseline."""
        return self._gains[self._gains.index.isin(self.ranked.index[~self.ranked["baseline"]][:designs])]

    @cached_property
    def conditions(self) -> pd.DataFrame:
        """A row for each condition, with its `weight` in the means, which is 0 if it is left out, and its `best`."""
        return conditions_table(self.comparison, self.criterion)

    @cached_property
    def answer(self) -> list[str]:
        """The findings as a few paragraphs: the leading design, by how much, how firmly, and who pays."""
        return answer_of(self)

    def against(self, baseline: GivenBaseline = None, *, rank_by: str | None = None) -> Self:
        """Return the same games with another baseline, as `"recovery=bid"` or `"truthful"`, or another criterion."""
        settings = self.baseline if baseline is None else read_baseline(baseline)
        for name, value in (settings or {}).items():
            if name not in self.table and value is not None and shown(value) != shown(self.options.get(name)):
                raise InputError(f"The baseline has {name}={shown(value)}, and no game of this sweep has that.")
        if settings:
            self.comparison.find(settings)
        return replace(self, baseline=settings, rank_by=read_criterion(rank_by) or self.rank_by)

    @cached_property
    def baseline_design(self) -> int | None:
        """The baseline's number in `comparison`."""
        return self.comparison.find(self.baseline) if self.baseline else None

    @cached_property
    def _ranking(self) -> pd.DataFrame:
        return ranking_table(self.comparison, self.criterion, self.figures, self.baseline_design)

    @cached_property
    def _gains(self) -> pd.DataFrame:
        return gains_table(self.comparison, self.by_unit, self.baseline_design, list(self.ranked.index))

    @property
    def summary(self) -> dict[str, Any]:
        """The JSON document of `bidgame sweep`."""
        document = {
            "case": self.case.name,
            **({"cases": [case.name for case in self.cases]} if self.other_cases else {}),
            "swept": self.swept,
            "options": self.options,
            "games_played": self.games_played,
            "games_failed": len(self.failed),
            "answer": self.answer,
            "baseline": self.baseline,
            "rank_by": self.rank_by,
            "ranking": self.ranking.to_dict("records"),
            "who_gains": self.who_gains.to_dict("records"),
            "best": self.best.to_dict("records"),
            **({"notes": self.notes} if self.notes else {}),
            "games": self.table.to_dict("records"),
            "folder": self.folder,
        }
        return plain(document)

    def _headline(self) -> str:
        games = count(len(self.table), "game") + ("" if self.finished else " so far")
        failed = f", {len(self.failed):,} failed" if len(self.failed) else ""
        cut = f", {cut_short:,} without a cycle" if (cut_short := (self.table["ended"] == ROUND_LIMIT).sum()) else ""
        return f"{self.case_names}, {games}{failed}{cut}; {accuracy(self.gap)}"

    def _overview(self) -> pd.DataFrame:
        if len(self.ranked) > 1:
            figures = dict.fromkeys([self.criterion, *CRITERIA])
            return self.ranking[["rank", "design", "standing", "round_limit", *figures]]
        return self.spread[[*self.swept, "games", "round_limit", *CRITERIA]]
