"""The kinds of limit that can make a day infeasible, and how to lift each to see whether it does."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, replace

from ..case import Case, Unit


@dataclass(frozen=True)
class Cause:
    name: str
    lift: Callable[[Unit], Unit]  # returns an equal unit if it has no such limit

    def units(self, case: Case) -> list[str]:
        return [unit.name for unit in case.units if self.lift(unit) != unit]

    def lifted(self, case: Case, names: Collection[str]) -> Case:
        return replace(case, units=tuple(self.lift(unit) if unit.name in names else unit for unit in case.units))


def _without_ramps(unit: Unit) -> Unit:
    unit = replace(unit, start_floor_mw=0.0, stop_floor_mw=0.0)
    return replace(unit, ramp_up_mw_per_h=None, ramp_down_mw_per_h=None, start_ramp_mw=None, stop_ramp_mw=None)


def _without_minimum(unit: Unit) -> Unit:
    if unit.min_mw == 0:
        return replace(unit, floor_mw=())
    # A cost keeps the unit from counting as always on, which would lift its minimum times too.
    return replace(unit, min_mw=0.0, floor_mw=(), no_load_cost=unit.no_load_cost or 1.0)


CAUSES = (
    Cause("ramp limits", _without_ramps),
    Cause("minimum up time", lambda unit: replace(unit, min_up_h=0.0)),
    Cause("minimum down time", lambda unit: replace(unit, min_down_h=0.0)),
    Cause("reservoir", lambda unit: replace(unit, reservoir=None)),
    Cause("availability", lambda unit: replace(unit, available_mw=())),
    Cause("must-run status", lambda unit: replace(unit, must_run=False)),
    Cause("minimum output", _without_minimum),
)
