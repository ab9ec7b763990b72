"""One study at one level of renewables, with all that its methods share."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import pandas as pd

from ...investment.operation import Operator
from ...investment.planner import Plan, plan
from ...investment.prices import cluster_lp
from ...investment.ranking import Ranking
from ...investment.score import Settled, settle_mix
from ...investment.study import Mix
from ...investment.trials import Trials
from ..workers import Workers
from .journal import TrialLog
from .setting import Setting
from .tables import earnings_table, score_figures, settled_hours


@dataclass(kw_only=True)
class Answer:
    """What a method found."""

    mix: dict[str, float] | None = None
    total_cost: float | None = None
    ended: str = "solved"
    notes: list[str] = field(default_factory=list)
    figures: dict[str, Any] = field(default_factory=dict)
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    gap: float = 0.0


class Session:
    def __init__(self, setting: Setting, renewable_mw: float | None, pool: Workers, log: TrialLog) -> None:
        self.setting, self.options, self.pool, self.log = setting, setting.options, pool, log
        self.study = setting.study(renewable_mw)
        self.operator = Operator(self.study, setting.solver)
        self.trials = Trials(self.operator, setting.rules, log.executor(renewable_mw))
        self.ranking = Ranking(self.operator)
        self.rule = next(iter(setting.rules))  # the only one, except in a sweep

    @cached_property
    def plan(self) -> Plan:
        return plan(self.trials, self.ranking, self.options.model)

    @cached_property
    def chosen_mix(self) -> Mix:
        """The mix that the call gives, or else the planner's."""
        return self.plan.mix if self.options.mix is None else self.study.mix(self.options.mix)

    @property
    def gap(self) -> float:
        return max(self.trials.gap, self.plan.gap if "plan" in vars(self) else 0.0)

    def settle(self, mix: Mix) -> Settled:
        return settle_mix(self.operator, self.operator.operate(mix), self.setting.rules[self.rule])

    def describe(self, settled: Settled) -> Answer:
        score, rules = settled.score, self.setting.rules[self.rule]
        by_window = cluster_lp(self.study.case, rules.pricing) is None and len(rules.windows(self.study.case)) > 1
        figures = score_figures(score) | {"priced_over": "day" if by_window else "horizon"}
        return Answer(
            mix=self.study.named(score.mix),
            total_cost=score.total_cost,
            notes=[f"Each day is priced on its own under {self.rule}."] * by_window,
            figures=figures,
            tables={
                "technologies": earnings_table(self.study, score.mix, score.earnings),
                "hours": settled_hours(settled),
            },
            gap=score.gap,
        )
