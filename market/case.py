"""A market as its user describes it: units, demand and reserve over a horizon."""

import html
import math
from collections.abc import Iterable
from dataclasses import dataclass, fields, replace
from functools import cached_property
from itertools import accumulate
from operator import mul
from typing import TYPE_CHECKING, Any

from .arrays import CaseArrays
from .checks import check_case
from .errors import InputError
from .faults import no_such
from .network import Network, load_by_bus_mw
from .parts import (
    BOTH_RAMPS,
    LOAD,
    MAIN_RESERVE,
    RAMPS,
    Bus,
    ColdStart,
    DemandBid,
    Line,
    ReserveOffer,
    ReserveProduct,
    Reservoir,
    Scenario,
    Step,
    Unit,
    settle,
)

if TYPE_CHECKING:
    from pandas import DataFrame

__all__ = [
    "LOAD",
    "MAIN_RESERVE",
    "Bus",
    "Case",
    "ColdStart",
    "DemandBid",
    "Line",
    "ReserveOffer",
    "ReserveProduct",
    "Reservoir",
    "Scenario",
    "Step",
    "Unit",
]


@dataclass(frozen=True, kw_only=True)
class Case:
    """A market, checked when it is made. Units are kept in order of true cost and then name, whatever their order."""

    units: tuple[Unit, ...]
    demand_mw: tuple[float, ...] = ()  # in total; if left out, the sum of the buses' own
    reserve_mw: tuple[float, ...] = ()
    other_reserves: tuple[ReserveProduct, ...] = ()
    bids: tuple[DemandBid, ...] = ()
    buses: tuple[Bus, ...] = ()  # by name; those at the ends of lines are added
    lines: tuple[Line, ...] = ()  # by name; without any, there is one node
    scenarios: tuple[Scenario, ...] = ()  # they lie end to end in every series; without any, there is one horizon
    value_of_lost_load: float | None = None  # None: demand_mw must be served in full
    period_minutes: int = 60
    price_cap: float | None = None
    price_step: float = 1.0
    currency: str = ""
    name: str = "case"

    def __post_init__(self) -> None:
        settle(self, "name", "currency", "units", "demand_mw", "reserve_mw", "other_reserves", "bids", "buses", "lines")
        settle(self, "scenarios")
        if self.demand_mw == ():
            object.__setattr__(self, "demand_mw", total_demand_mw(self.buses))
        if isinstance(self.reserve_mw, tuple) and all(type(mw) is float and mw == 0 for mw in self.reserve_mw):
            object.__setattr__(self, "reserve_mw", ())  # as filled in below, perhaps for another horizon
        check_case(self)
        unlisted = {end for line in self.lines for end in (line.from_bus, line.to_bus)} - {b.name for b in self.buses}
        canonical: dict[str, Iterable[object]] = {
            "units": sorted(self.units, key=lambda unit: (unit.cost_per_mwh, unit.name)),
            "other_reserves": sorted(self.other_reserves, key=lambda product: product.name),
            "bids": sorted(self.bids, key=lambda bid: (-bid.value_per_mwh, bid.name)),
            "buses": sorted([*self.buses, *(Bus(name=name) for name in unlisted)], key=lambda bus: bus.name),
            "lines": sorted(self.lines, key=lambda line: line.name),
            "reserve_mw": self.reserve_mw or (0.0,) * self.periods,
        }
        for field, values in canonical.items():
            object.__setattr__(self, field, tuple(values))

    @staticmethod
    def from_tables(
        units: "DataFrame",
        hours: "DataFrame",
        *,
        steps: "DataFrame | None" = None,
        cold_starts: "DataFrame | None" = None,
        reservoirs: "DataFrame | None" = None,
        reserves: "DataFrame | None" = None,
        reserve_offers: "DataFrame | None" = None,
        bids: "DataFrame | None" = None,
        lines: "DataFrame | None" = None,
        buses: "DataFrame | None" = None,
        scenarios: "DataFrame | None" = None,
        case: "DataFrame | None" = None,
        price_cap: float | None = None,
        price_step: float | None = None,
        value_of_lost_load: float | None = None,
        period_minutes: int | None = None,
        currency: str | None = None,
        name: str | None = None,
        decimal: str | None = None,
    ) -> "Case":
        """Make a case from pandas tables, which have the columns and pass the checks of the files of their names.

        The other keywords are the keys of case.toml. They go before those in the table `case`, of keys and values.
        """
        given = {keyword: value for keyword, value in locals().items() if value is not None}
        from .formats.native.frames import read_frames  # only on a call, as the formats are built on this module

        return read_frames(given)

    def tables(self) -> "dict[str, DataFrame]":
        """Return new pandas tables by their files' names. `Case.from_tables(**tables)` gives this case again."""
        from .formats.native.frames import frames_of

        return frames_of(self)

    def unit(self, name: str) -> Unit:
        """Return the unit of this name."""
        if name not in self.unit_names:
            raise InputError(f"{self.name}: {no_such('unit', name, self.unit_names)}")
        return self.units[self.unit_names.index(name)]

    def with_unit(self, name: str, /, **changes: Any) -> "Case":
        """Return a copy in which one unit has other values, given by the fields of `Unit` or of its `Reservoir`."""
        old, products = self.unit(name), self.other_reserves
        if BOTH_RAMPS in changes:
            changes = dict.fromkeys(RAMPS, changes.pop(BOTH_RAMPS)) | changes
        if reservoir := changes.get("reservoir", old.reservoir):
            stored = {field.name: changes.pop(field.name) for field in fields(Reservoir) if field.name in changes}
            changes["reservoir"] = replace(reservoir, **stored) if stored else reservoir
        known = [field.name for field in fields(Unit)]
        if unknown := [keyword for keyword in changes if keyword not in known]:
            raise InputError(f"Unit {name!r}: {no_such('field', unknown[0], known)}")
        new = replace(old, **changes)
        if new.name != name:
            products = tuple(
                replace(p, offers=tuple(replace(o, unit=new.name) if o.unit == name else o for o in p.offers))
                for p in products
            )
        return replace(self, units=tuple(new if unit is old else unit for unit in self.units), other_reserves=products)

    def scenario(self, name: str) -> "Case":
        """Return one of `scenarios` as a case of its own."""
        from .scenarios import scenario_case  # only on a call, as that is built on this module

        return scenario_case(self, name)

    def with_demand(self, demand_mw: Iterable[float]) -> "Case":
        """Return a copy with another total demand by period. Each bus keeps its part of the period's total."""
        totals_mw = tuple(float(mw) for mw in demand_mw)
        if len(totals_mw) != self.periods:
            raise InputError(f"{self.name}: the new demand has {len(totals_mw)} periods, not {self.periods}.")
        factors = [new / old if old else 1.0 for new, old in zip(totals_mw, self.demand_mw, strict=True)]
        buses = tuple(replace(bus, demand_mw=tuple(map(mul, factors, bus.demand_mw))) for bus in self.buses)
        return replace(self, demand_mw=totals_mw, buses=buses)

    def __getstate__(self) -> dict[str, Any]:
        """Leave out what is cached. Its arrays would come back writable, and Numba would compile anew for those."""
        return {field.name: getattr(self, field.name) for field in fields(self)}

    def __repr__(self) -> str:
        units = f"{len(self.units):,} unit{'s' * (len(self.units) > 1)}"
        units += f" at {len(self.buses):,} buses" if self.lines else ""
        periods = f"{self.periods:,} period{'s' * (self.periods > 1)} of {self.period_minutes:g} minutes"
        periods += f" in {len(self.scenarios):,} scenario{'s' * (len(self.scenarios) > 1)}" if self.scenarios else ""
        return f"<Case {self.name!r}: {units}, {periods}, peak demand {float(max(self.demand_mw)):,.10g} MW>"

    def _repr_html_(self) -> str:
        units = self.tables()["units"].to_html(index=False, na_rep="", max_rows=30, float_format="{:,.10g}".format)
        return f"<p>{html.escape(repr(self)[1:-1])}</p>{units}"

    @property
    def periods(self) -> int:
        return len(self.demand_mw)

    @property
    def period_h(self) -> float:
        return self.period_minutes / 60

    @cached_property
    def scenario_periods(self) -> dict[str, slice]:
        """Where each scenario lies in the series, by its name."""
        ends = accumulate(scenario.periods for scenario in self.scenarios)
        return {one.name: slice(end - one.periods, end) for one, end in zip(self.scenarios, ends, strict=True)}

    @cached_property
    def unit_names(self) -> tuple[str, ...]:
        return tuple(unit.name for unit in self.units)

    @cached_property
    def reserve_products(self) -> tuple[ReserveProduct, ...]:
        """Every reserve product, first the one that `reserve_mw` and the units' `reserve_max_mw` describe."""
        offers = tuple(ReserveOffer(unit.name, unit.reserve_max_mw, unit.reserve_cost_per_mwh) for unit in self.units)
        return (ReserveProduct(name=MAIN_RESERVE, requirement_mw=self.reserve_mw, offers=offers), *self.other_reserves)

    @cached_property
    def demand_blocks(self) -> tuple[DemandBid, ...]:
        """The demand that may go unserved: the load itself if it has a value, bus by bus, and then the bids."""
        if self.value_of_lost_load is None:
            return self.bids
        load = DemandBid(name=LOAD, value_per_mwh=self.value_of_lost_load, size_mw=self.demand_mw)
        if not self.lines:
            return (load, *self.bids)
        loads = zip(self.buses, load_by_bus_mw(self).clip(0), strict=True)
        # Not only where it is above zero, so that every stretch of the horizon has the same blocks.
        lost = (replace(load, bus=bus.name, size_mw=mw) for bus, mw in loads if bus.demand_mw or bus.demand_share)
        return (*lost, *self.bids)

    @cached_property
    def network(self) -> Network:
        return Network(self)

    @cached_property
    def arrays(self) -> CaseArrays:
        return CaseArrays(self)


def total_demand_mw(buses: Any) -> tuple[float, ...]:
    """Add up the buses' own demand. If that is invalid, return a placeholder: the checks report the fault."""
    is_listed = isinstance(buses, tuple) and all(isinstance(bus, Bus) for bus in buses)
    series = [bus.demand_mw for bus in buses if isinstance(bus.demand_mw, tuple) and bus.demand_mw] if is_listed else []
    periods = max(map(len, series), default=0)
    try:
        return tuple(round(math.fsum(of_bus[t] for of_bus in series), 9) + 0.0 for t in range(periods))
    except (TypeError, ValueError, IndexError, OverflowError):
        return (0.0,) * periods
