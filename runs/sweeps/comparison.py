"""A sweep's games as a grid of designs by conditions, in which like is compared with like.

A design is what a regulator chooses. A condition is what happens to it: the scenario, the opening or the bidders.
"""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from ...market.case import Case
from ...market.errors import InputError
from ...market.stack import Flags, Floats
from ..folders.manifest import shown
from ..options.ranges import CASE, REPEATS, is_design
from .columns import FAILED, TIE_TOLERANCE, TRUTHFUL_PREFIX, option_columns
from .words import TRUTHFUL, Settings, design_name, in_a_list, settings_label

CONSUMER_COST = "consumer_cost"  # their payment, and the value of the demand that went unserved
RENT = "congestion_rent"
DAY_AXES = (CASE, "scenario")


class Comparison:
    """Arrays have a row for each design, and a column for each condition that counts.

    A condition counts if it has a weight and every design has a result in it. A design without any result is set aside.
    """

    def __init__(self, table: pd.DataFrame, cases: Sequence[Case]) -> None:
        self.table, self.cases = table.reset_index(drop=True), cases
        options = option_columns(table)
        self.design_options = [name for name in options if is_design(name)]
        self.condition_options = [n for n in options if not is_design(n) and table[n].nunique(dropna=False) > 1]
        self.design_of_game, self.designs = _numbered(self.table, self.design_options)
        condition_of_game, self.all_conditions = _numbered(self.table, self.condition_options)

        games = np.full((len(self.designs), len(self.all_conditions)), -1)
        played = np.flatnonzero(self.table["ended"] != FAILED)
        games[self.design_of_game[played], condition_of_game[played]] = played
        self.has_result: Flags = np.asarray((games >= 0).any(axis=1))
        self.complete: Flags = np.asarray((games[self.has_result] >= 0).all(axis=0) & self.has_result.any())
        weights = self._weights()
        self.counted = self.complete & (weights > 0)
        self.games = games[:, self.counted]  # rows of the table; -1 for a design that is set aside
        self.weights: Floats = weights[self.counted] / weights[self.counted].sum()
        self.conditions = self.all_conditions[self.counted].reset_index(drop=True)

    @property
    def is_empty(self) -> bool:
        return not len(self.weights)

    @cached_property
    def names(self) -> list[str]:
        return [design_name(design) for design in self.designs.to_dict("records")]

    @cached_property
    def situations(self) -> list[str]:
        """The options in which conditions differ, apart from the opening and the seed."""
        return [name for name in self.condition_options if name not in REPEATS]

    def of_games(self, by_game: Floats) -> Floats:
        """Arrange an array that has the table's games on its first axis."""
        arranged = by_game[self.games].astype(float)
        arranged[self.games < 0] = np.nan
        return np.asarray(arranged)

    def values(self, figure: str) -> Floats:
        return self.of_games(self.column(figure, ""))

    def mean(self, values: Floats) -> Floats:
        """Return the weighted mean over the conditions, which are on the last axis."""
        return np.full(values.shape[:-1], np.nan) if self.is_empty else np.asarray(values @ self.weights)

    # The truthful market

    @property
    def has_truthful(self) -> bool:
        """Whether the table has the truthful market. The folders of earlier releases lack it."""
        return f"{TRUTHFUL_PREFIX}consumer_payment" in self.table and not self.is_empty

    @property
    def truthful_design(self) -> int:
        """The design whose rules price the truthful market: the first."""
        return int(np.argmax(self.has_result))

    @cached_property
    def truthful_name(self) -> str:
        pricing = self.designs.filter(like="pricing")
        if len(pricing.drop_duplicates()) < 2 or pricing.empty:
            return TRUTHFUL
        return f"{TRUTHFUL} with {design_name(pricing.iloc[self.truthful_design].to_dict())}"

    def truthful(self, figure: str) -> Floats:
        """Return a figure of the truthful market, by condition."""
        return np.asarray(self.of_games(self.column(figure, TRUTHFUL_PREFIX))[self.truthful_design])

    # How firm a mean is

    @cached_property
    def sampled(self) -> list[str]:
        """The options whose values count as separate evidence. Ten openings on one day are not ten days."""
        days = [name for name in DAY_AXES if name in self.condition_options]
        candidates = [days if "scenario" in days else [], self.situations, self.condition_options]
        return next((names for names in candidates if names and len(_numbered(self.conditions, names)[1]) > 1), [])

    def by_group(self, values: Floats, options: Sequence[str]) -> tuple[Floats, Floats, pd.DataFrame]:
        """Pool the conditions that agree in these options. Return the groups' means, weights and settings."""
        group_of_condition, groups = _numbered(self.conditions, options)
        weights = np.bincount(group_of_condition, self.weights, len(groups)).astype(float)
        sums = np.zeros((len(groups), *values.shape[:-1]))
        np.add.at(sums, group_of_condition, np.moveaxis(values * self.weights, -1, 0))
        return np.moveaxis(sums, 0, -1) / weights, weights, groups

    def interval(self, values: Floats) -> tuple[Floats, Floats]:
        """Return Student's 95 % interval of the weighted mean, with Kish's effective size of the sample."""
        mean = self.mean(values)
        if not self.sampled:
            return mean * np.nan, mean * np.nan
        means, weights, _ = self.by_group(values, self.sampled)
        size = max(1 / float(weights @ weights), 1.05)  # as it nears 1, the interval grows without bound
        variance = (means - mean[..., None]) ** 2 @ weights**2 * size / (size - 1)
        half_width = stdtrit(size - 1, 0.975) * np.sqrt(variance)
        return mean - half_width, mean + half_width

    # Looking up

    def find(self, settings: Settings) -> int:
        """Return the one design that has these settings. Options that are no column are the same in all designs."""
        wanted = {name: shown(value) for name, value in settings.items() if name in self.designs}
        found = [
            position
            for position, design in enumerate(self.designs.to_dict("records"))
            if all(shown(None if pd.isna(design[name]) else design[name]) == value for name, value in wanted.items())
        ]
        if len(found) != 1:
            fitting = in_a_list([self.names[position] for position in found] or self.names, 6)
            given = ",".join(f"{name}={shown(value)}" for name, value in settings.items() if value is not None)
            problem = f"fits several designs: {fitting}" if found else f"is none of the sweep's designs: {fitting}"
            raise InputError(f"The baseline {given} {problem}.")
        return found[0]

    def condition_names(self, conditions: pd.DataFrame) -> list[str]:
        return [settings_label(row, conditions.columns) for row in conditions.to_dict("records")]

    @cached_property
    def usual_criterion(self) -> str:
        """The consumer payment, plus the value of unserved demand if the designs differ in how much they serve."""
        unserved = (self.values(CONSUMER_COST) - (paid := self.values("consumer_payment")))[self.has_result]
        differs = not self.is_empty and np.ptp(unserved, axis=0).max() > slack(paid)
        return CONSUMER_COST if differs else "consumer_payment"

    def column(self, figure: str, prefix: str) -> Floats:
        """Return a figure for each game. With `TRUTHFUL_PREFIX`, it is that of the game's truthful market."""
        if figure == CONSUMER_COST and not any(case.demand_blocks for case in self.cases):
            figure = "consumer_payment"
        if figure == CONSUMER_COST:  # the true cost has the value of unserved demand in it
            return sum((self.column(name, prefix) for name in ("true_cost", "producer_surplus", RENT)), np.zeros(1))
        if prefix + figure not in self.table:
            return np.full(len(self.table), 0.0 if figure == RENT else np.nan)
        values: Floats = self.table[prefix + figure].to_numpy(float, na_value=np.nan)
        return np.nan_to_num(values) if figure == RENT else values

    def _weights(self) -> Floats:
        """Give every case the same weight, and divide it among the case's scenarios by their own weights."""
        conditions = self.all_conditions
        if "scenario" not in conditions:
            return np.ones(len(conditions))
        given = {(case.name, each.name): each.weight for case in self.cases for each in case.scenarios}
        cases = conditions[CASE] if CASE in conditions else pd.Series(self.cases[0].name, conditions.index)
        weights = pd.Series([given.get(day, 1.0) for day in zip(cases, conditions["scenario"], strict=True)])
        weights = weights.where(weights.groupby(cases).transform("sum") > 0, 1.0)
        return np.asarray(weights / weights.groupby(cases).transform("sum"), float)


def slack(values: Floats) -> float:
    """Return the difference below which two of these values tie."""
    return TIE_TOLERANCE * float(np.nanmax(np.abs(values), initial=1.0))


def _numbered(table: pd.DataFrame, columns: Sequence[str]) -> tuple[np.ndarray, pd.DataFrame]:
    """Number the rows by their values in some columns, in the order of first appearance, and list these values."""
    numbers = table.groupby(list(columns), dropna=False, sort=False).ngroup() if columns else np.zeros(len(table), int)
    numbers = pd.factorize(np.asarray(numbers))[0]
    return numbers, table.iloc[np.unique(numbers, return_index=True)[1]][list(columns)].reset_index(drop=True)
