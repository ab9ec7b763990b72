"""The least-cost commitment of a mix over the study's hours, by the fastest method that is exact for the study."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from ..market.clearing import EngineChoice, SolverOptions
from ..market.clusters.dispatch import Dispatch, split
from ..market.clusters.merit import TooManyStatesError, check_model_size, clear_by_merit
from ..market.errors import InfeasibleError, InputError
from ..market.offers import Offers
from ..market.schedule import Schedule
from ..market.stack import Floats, Ints
from .clusters.scope import clustering_obstacle, merit_order_obstacle
from .fleet import fleet
from .study import Mix, Study

if TYPE_CHECKING:
    from .clusters.program import ClusterProgram
    from .clusters.relaxation import Relaxation

REMEMBERED_MIXES = 16  # a mix is often wanted again, under another rule
FEWER_HOURS = "Take fewer hours with --hours."


@dataclass(frozen=True, eq=False)
class Operation:
    study: Study
    mix: Mix
    dispatch: Dispatch  # of each technology, or of each unit where units do not cluster
    by_unit: bool = False

    @property
    def total_cost(self) -> float:
        """A year's annuities, operating cost and value of unserved demand."""
        return float(self.study.annuity @ self.mix + self.study.weight * self.dispatch.cost)

    @cached_property
    def technology_of_unit(self) -> Ints:
        return np.repeat(np.arange(len(self.mix)), self.mix)

    @cached_property
    def schedule(self) -> Schedule:
        """Of the single units, in the order of `fleet`."""
        if self.by_unit:
            return split(self.dispatch, np.ones(sum(self.mix), np.int64))
        return split(self.dispatch, np.array(self.mix), self.study.case)


class Operator:
    """Clears the mixes of one study. Its models are built on first use, and kept."""

    def __init__(self, study: Study, options: SolverOptions | None = None) -> None:
        self.study, self.options = study, replace(options or SolverOptions(), clustered=True)
        self.choice = _choose_engine(study, self.options.engine)
        self._relaxations: dict[tuple[str, ...], Relaxation] = {}
        self._recent: dict[Mix, Dispatch | None] = {}

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (self.study, self.options)  # a worker builds its own models

    @cached_property
    def program(self) -> "ClusterProgram":
        from .clusters.program import ClusterProgram

        return ClusterProgram(self.study.case)

    def relaxation(self, without: tuple[str, ...] = ()) -> "Relaxation":
        from .clusters.relaxation import Relaxation

        if without not in self._relaxations:
            self._relaxations[without] = Relaxation(self.program, without)
        return self._relaxations[without]

    def operate(self, mix: Mix, surcharge: Floats | None = None) -> Operation:
        """Raise `InfeasibleError` if the mix cannot follow the load.

        `surcharge`, by technology and period, sways the choice of which units are on, and is not a cost.
        """
        self.check(mix)
        by_unit = any(mix) and clustering_obstacle(self.study.case) is not None
        clear = self._clear_units if by_unit else self._clear_clusters
        if surcharge is not None:
            dispatch = clear(mix, surcharge)
        else:
            dispatch = self._recent.pop(mix, None) or clear(mix, np.zeros((len(mix), 1)))
            self._recent = dict([*self._recent.items(), (mix, dispatch)][-REMEMBERED_MIXES:])
        if dispatch is None:
            raise self._infeasible(mix, "no commitment meets demand and reserve within the units' limits")
        return Operation(self.study, mix, dispatch, by_unit)

    def check(self, mix: Mix) -> None:
        """Raise `InfeasibleError` if it is plain, with nothing solved, that the mix cannot follow the load."""
        if reason := self.study.obstacle(mix, mix):
            raise self._infeasible(mix, reason)

    def _infeasible(self, mix: Mix, reason: str) -> InfeasibleError:
        return InfeasibleError(f"The mix of {self.study.label(mix)} cannot follow the load: {reason}.")

    def _clear_clusters(self, mix: Mix, surcharge: Floats) -> Dispatch | None:
        case = self.study.case
        if not self.choice.needs_solver:
            try:
                clusters = [np.full(count, technology) for technology, count in enumerate(mix)]
                return clear_by_merit(case, Offers.truthful(case), clusters, surcharge)
            except TooManyStatesError:
                pass
        return self.program.clear(np.array(mix), self.options, surcharge)

    def _clear_units(self, mix: Mix, surcharge: Floats) -> Dispatch | None:
        from .clusters.program import ClusterProgram

        check_model_size(sum(mix), self.study.case.periods, FEWER_HOURS)
        program = ClusterProgram(fleet(self.study.case, mix))
        return program.clear(np.ones(sum(mix), np.int64), self.options, np.repeat(surcharge, mix, axis=0))


def _choose_engine(study: Study, engine: str) -> EngineChoice:
    obstacle = merit_order_obstacle(study.case)
    if engine not in ("auto", "fast", "milp"):
        raise InputError(f"A study has no engine {engine!r}. Its engines are auto, fast and milp.")
    if engine == "fast" and obstacle:
        raise InputError(f"The fast engine cannot take this study: {obstacle}. Use --engine auto or --engine milp.")
    if engine == "milp" or obstacle:
        return EngineChoice("milp", obstacle or "it was asked for")
    return EngineChoice("fast", "only starts and stops tie one period to the next", "clusters")
