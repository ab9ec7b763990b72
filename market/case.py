"""A market as its user describes it: units, demand and reserve over a horizon."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from .arrays import CaseArrays
from .checks import check_case
from .names import tidy

MAIN_RESERVE = "reserve"
LOAD = "load"


def _settle(owner: object, *fields: str) -> None:
    """Keep names tidy, and lists and arrays as tuples, so that a case compares by value and cannot change."""
    for field in fields:
        value = getattr(owner, field)
        if isinstance(value, str):
            object.__setattr__(owner, field, tidy(value))
        elif not isinstance(value, tuple | Mapping) and isinstance(value, Iterable):
            object.__setattr__(owner, field, tuple(value.tolist() if hasattr(value, "tolist") else value))


@dataclass(frozen=True, slots=True)
class Step:
    """Output above `from_mw` costs `cost_per_mwh`, up to the next step."""

    from_mw: float
    cost_per_mwh: float


@dataclass(frozen=True, slots=True)
class ColdStart:
    """A start after `after_off_h` hours off, or more, costs `cost` in place of the unit's `start_cost`."""

    after_off_h: float
    cost: float


@dataclass(frozen=True, slots=True, kw_only=True)
class Reservoir:
    """The store of energy behind a hydro or storage unit. A unit with `charge_max_mw` can fill it from the market."""

    max_mwh: float
    initial_mwh: float
    min_mwh: float = 0.0
    final_mwh: float | None = None  # the least volume at the end of the horizon
    water_value_per_mwh: float = 0.0  # what a MWh left at the end is worth
    inflow_mw: tuple[float, ...] = ()  # by period; empty for none
    charge_max_mw: float = 0.0
    charge_efficiency: float = 1.0
    discharge_efficiency: float = 1.0

    def __post_init__(self) -> None:
        _settle(self, "inflow_mw")


@dataclass(frozen=True, slots=True, kw_only=True)
class Unit:
    """A generator and its true costs. `None` means no limit; series are by period, and empty when constant."""

    name: str
    max_mw: float
    cost_per_mwh: float  # of the first step
    steps: tuple[Step, ...] = ()  # the further steps, in rising order
    min_mw: float = 0.0
    reserve_max_mw: float = 0.0
    reserve_cost_per_mwh: float = 0.0
    no_load_cost: float = 0.0  # per hour on
    start_cost: float = 0.0
    cold_starts: tuple[ColdStart, ...] = ()  # in rising order
    stop_cost: float = 0.0
    min_up_h: float = 1.0
    min_down_h: float = 1.0
    initial_state_h: float | None = None  # hours on (> 0) or off (< 0) so far; None is off for ever
    initial_output_mw: float | None = None  # None leaves the first period's ramp free
    ramp_up_mw_per_h: float | None = None
    ramp_down_mw_per_h: float | None = None
    start_ramp_mw: float | None = None  # limit in the first period on; None is max(one period's ramp, min_mw)
    stop_ramp_mw: float | None = None  # the same in the last period on
    start_floor_mw: float = 0.0  # raises min_mw in the first period on
    stop_floor_mw: float = 0.0  # the same in the last period on
    must_run: bool = False  # on whenever it is available
    available_mw: tuple[float, ...] = ()  # lowers max_mw
    floor_mw: tuple[float, ...] = ()  # raises min_mw
    reservoir: Reservoir | None = None
    strategic: bool = True
    firm: str | None = None

    def __post_init__(self) -> None:
        _settle(self, "name", "firm", "steps", "cold_starts", "available_mw", "floor_mw")

    @property
    def is_convex(self) -> bool:
        """Whether the unit has no minimum and no fixed costs. Such a unit is always on."""
        fixed_costs = (self.no_load_cost, self.start_cost, self.stop_cost, *(cold.cost for cold in self.cold_starts))
        return self.min_mw == 0 and not any(fixed_costs)

    @property
    def is_ramped(self) -> bool:
        limits = (self.ramp_up_mw_per_h, self.ramp_down_mw_per_h, self.start_ramp_mw, self.stop_ramp_mw)
        return any(limit is not None for limit in limits) or bool(self.start_floor_mw or self.stop_floor_mw)

    @property
    def top_cost_per_mwh(self) -> float:
        return self.steps[-1].cost_per_mwh if self.steps else self.cost_per_mwh


@dataclass(frozen=True, slots=True)
class ReserveOffer:
    """What one unit can hold of a reserve product, at its true cost per MW and hour."""

    unit: str
    max_mw: float
    cost_per_mwh: float = 0.0

    def __post_init__(self) -> None:
        _settle(self, "unit")


@dataclass(frozen=True, slots=True, kw_only=True)
class ReserveProduct:
    """Upward products share a unit's room below its maximum, downward ones its room above its minimum."""

    name: str
    requirement_mw: tuple[float, ...]
    offers: tuple[ReserveOffer, ...]
    direction: Literal["up", "down"] = "up"

    def __post_init__(self) -> None:
        _settle(self, "name", "requirement_mw", "offers")


@dataclass(frozen=True, slots=True, kw_only=True)
class DemandBid:
    """Demand that is served only while it is worth its cost."""

    name: str
    value_per_mwh: float
    size_mw: tuple[float, ...]

    def __post_init__(self) -> None:
        _settle(self, "name", "size_mw")


@dataclass(frozen=True, kw_only=True)
class Case:
    """A market, checked when it is made. Units are kept in order of true cost and then name, whatever their order."""

    units: tuple[Unit, ...]
    demand_mw: tuple[float, ...]
    reserve_mw: tuple[float, ...] = ()
    other_reserves: tuple[ReserveProduct, ...] = ()
    bids: tuple[DemandBid, ...] = ()
    value_of_lost_load: float | None = None  # None: demand_mw must be served in full
    period_minutes: int = 60
    price_cap: float | None = None
    price_step: float = 1.0
    currency: str = ""
    name: str = "case"

    def __post_init__(self) -> None:
        _settle(self, "name", "currency", "units", "demand_mw", "reserve_mw", "other_reserves", "bids")
        check_case(self)
        canonical: dict[str, Iterable[object]] = {
            "units": sorted(self.units, key=lambda unit: (unit.cost_per_mwh, unit.name)),
            "other_reserves": sorted(self.other_reserves, key=lambda product: product.name),
            "bids": sorted(self.bids, key=lambda bid: (-bid.value_per_mwh, bid.name)),
            "reserve_mw": self.reserve_mw or (0.0,) * self.periods,
        }
        for field, values in canonical.items():
            object.__setattr__(self, field, tuple(values))

    @property
    def periods(self) -> int:
        return len(self.demand_mw)

    @property
    def period_h(self) -> float:
        return self.period_minutes / 60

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
        """The demand that may go unserved: the load itself if it has a value, and then the bids."""
        if self.value_of_lost_load is None:
            return self.bids
        return (DemandBid(name=LOAD, value_per_mwh=self.value_of_lost_load, size_mw=self.demand_mw), *self.bids)

    @cached_property
    def arrays(self) -> CaseArrays:
        return CaseArrays(self)
