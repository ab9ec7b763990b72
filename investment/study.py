"""What can be built, and the hours that it has to serve."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..market.case import Case, Unit
from ..market.errors import InputError
from ..market.faults import no_such
from ..market.stack import Floats
from ..market.tolerances import POWER_TOLERANCE_MW

HOURS_IN_A_YEAR = 8760.0

Mix = tuple[int, ...]  # the units of each technology, in the study's order; a renewable is always one


@dataclass(frozen=True, kw_only=True)
class Technology:
    """The terms on which copies of the unit of the same name are built. A renewable is there whatever it earns."""

    name: str
    annuity_per_mw: float = 0.0  # a year
    min_units: int = 0
    max_units: int | None = None
    renewable: bool = False


@dataclass(frozen=True, kw_only=True)
class Study:
    """`case` has one unit of each technology. Its hours, weighted, stand for a year of `year_hours`."""

    case: Case
    technologies: tuple[Technology, ...]
    year_hours: float = HOURS_IN_A_YEAR

    def __post_init__(self) -> None:
        if self.case.lines:
            raise InputError(f"invest does not take a network, and {self.case.name} has lines. Take them out.")
        by_name = {technology.name: technology for technology in self.technologies}
        units = tuple(_as_built(unit, self.case.period_h) for unit in self.case.units)
        object.__setattr__(self, "case", replace(self.case, units=units))
        object.__setattr__(self, "technologies", tuple(by_name[name] for name in self.case.unit_names))
        if not self.thermal:
            raise InputError(f"{self.case.name} has only renewables, so there is nothing to invest in.")

    @property
    def weight(self) -> float:
        """How many times in a year the study's hours come round."""
        return self.year_hours / (self.case.periods * self.case.period_h)

    @cached_property
    def thermal(self) -> list[int]:
        """The positions of the technologies that investors choose from."""
        return [index for index, technology in enumerate(self.technologies) if not technology.renewable]

    @cached_property
    def size_mw(self) -> Floats:
        return np.array([unit.max_mw for unit in self.case.units], float)

    @cached_property
    def annuity(self) -> Floats:
        """Of one unit. What renewables cost to build is left out."""
        return self.size_mw * [0.0 if each.renewable else each.annuity_per_mw for each in self.technologies]

    @cached_property
    def renewable_mw(self) -> Floats:
        """What all renewables can give, by period."""
        return np.asarray(np.delete(self.case.arrays.max_mw, self.thermal, axis=0).sum(axis=0))

    @cached_property
    def fewest(self) -> Mix:
        return tuple(1 if each.renewable else each.min_units for each in self.technologies)

    @cached_property
    def most(self) -> Mix:
        """Without `max_units`, one more than would cover the peak alone."""
        arrays = self.case.arrays
        peak_mw = float((arrays.total_demand_mw + arrays.requirement_mw.sum(axis=0)).max())

        def limit(technology: Technology, mean_mw: float) -> int:
            if technology.renewable or technology.max_units is not None:
                return 1 if technology.renewable else technology.max_units or 0
            return max(math.ceil(peak_mw / mean_mw) + 1 if mean_mw else 0, technology.min_units)

        return tuple(map(limit, self.technologies, arrays.max_mw.mean(axis=1)))

    def mix(self, units: Mapping[str, float]) -> Mix:
        """Read a mix. A technology that is not named has no units."""
        names = [self.case.unit_names[index] for index in self.thermal]
        for name, count in units.items():
            if name not in names:
                raise InputError(f"The mix cannot be built: {no_such('thermal technology', name, names)}")
            if count < 0 or count % 1:
                raise InputError(f"The mix needs a whole number of {name} units, 0 or more, not {count:g}.")
        return tuple(1 if each.renewable else int(units.get(each.name, 0)) for each in self.technologies)

    def named(self, counts: Iterable[float]) -> dict[str, float]:
        return {each.name: count for each, count in zip(self.technologies, counts, strict=True) if not each.renewable}

    def label(self, mix: Mix) -> str:
        return ", ".join(f"{count} {name}" for name, count in self.named(mix).items())

    def obstacle(self, fewest: Mix, most: Mix) -> str | None:
        """Say why no mix between these two can follow the load, if that is plain to see."""
        arrays = self.case.arrays
        forced_mw = np.array(fewest)[:, None] * arrays.min_mw * arrays.forced_on
        if (over := np.flatnonzero(forced_mw.sum(axis=0) > arrays.total_demand_mw + POWER_TOLERANCE_MW)).size:
            t = over[0]
            names = " and ".join(name for name, mw in zip(self.case.unit_names, forced_mw[:, t], strict=True) if mw)
            return (
                f"in {self._period(t)}, {names} must produce {forced_mw[:, t].sum():,.10g} MW, "
                f"but demand is only {arrays.total_demand_mw[t]:,.10g} MW"
            )
        capacity_mw = np.array(most) @ arrays.capacity_mw
        needed_mw = arrays.firm_demand_mw + arrays.requirement_mw[0]
        if (short := np.flatnonzero(capacity_mw < needed_mw - POWER_TOLERANCE_MW)).size:
            t = short[0]
            hint = " (a value_of_lost_load would let load go unserved)" * (self.case.value_of_lost_load is None)
            return f"{self._period(t)} needs {needed_mw[t]:,.10g} MW, but it has only {capacity_mw[t]:,.10g} MW{hint}"
        return None

    def _period(self, t: int) -> str:
        return f"{'hour' if self.case.period_minutes == 60 else 'period'} {t + 1}"


def changed(mix: Mix, technology: int, units: int) -> Mix:
    return (*mix[:technology], mix[technology] + units, *mix[technology + 1 :])


def _as_built(unit: Unit, period_h: float) -> Unit:
    """A must-run technology gives all that it can, at no cost for starts. Ramps that cannot bind are dropped."""
    rates = (unit.ramp_up_mw_per_h, unit.ramp_down_mw_per_h)
    limits_mw = [unit.start_ramp_mw, unit.stop_ramp_mw, *(rate and rate * period_h for rate in rates)]
    if unit.must_run or all(mw is None or mw >= unit.max_mw for mw in limits_mw):
        unit = replace(unit, ramp_up_mw_per_h=None, ramp_down_mw_per_h=None, start_ramp_mw=None, stop_ramp_mw=None)
    if not unit.must_run:
        return unit
    floor_mw = tuple(min(mw, unit.max_mw) for mw in unit.available_mw)
    unit = replace(unit, min_mw=0.0 if floor_mw else unit.max_mw, floor_mw=floor_mw, start_cost=0.0, stop_cost=0.0)
    unit = replace(unit, min_up_h=0.0, min_down_h=0.0, initial_state_h=None, initial_output_mw=None)
    return replace(unit, start_floor_mw=0.0, stop_floor_mw=0.0)
