"""What a case is made of: units, their steps and reservoirs, reserve products, demand bids, buses and lines."""

from collections.abc import Iterable, Mapping
from dataclasses import InitVar, dataclass, fields
from typing import Any, Literal

from .names import tidy

MAIN_RESERVE = "reserve"
LOAD = "load"
BOTH_RAMPS = "ramp_mw_per_h"
RAMPS = ("ramp_up_mw_per_h", "ramp_down_mw_per_h")


def settle(owner: object, *names: str) -> None:
    """Keep names tidy, and lists and arrays as tuples, so that a case compares by value and cannot change."""
    for field in names:
        value = getattr(owner, field)
        if isinstance(value, str):
            object.__setattr__(owner, field, tidy(value))
        elif not isinstance(value, tuple | Mapping) and isinstance(value, Iterable):
            object.__setattr__(owner, field, tuple(value.tolist() if hasattr(value, "tolist") else value))


def _short_repr(part: Any) -> str:
    """Show the fields that differ from their defaults, and only the length of a long series."""
    values = {field.name: value for field in fields(part) if (value := getattr(part, field.name)) != field.default}
    words = (
        f"{name}=<{len(value):,} values>" if isinstance(value, tuple) and len(value) > 6 else f"{name}={value!r}"
        for name, value in values.items()
    )
    return f"{type(part).__name__}({', '.join(words)})"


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

    __repr__ = _short_repr

    def __post_init__(self) -> None:
        settle(self, "inflow_mw")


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
    ramp_mw_per_h: InitVar[float | None] = None  # only a keyword, which sets the next two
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
    bus: str | None = None  # only a label in a case without lines

    __repr__ = _short_repr

    def __post_init__(self, ramp_mw_per_h: float | None) -> None:
        settle(self, "name", "firm", "bus", "steps", "cold_starts", "available_mw", "floor_mw")
        if ramp_mw_per_h is not None:
            # With both ramps there already, it comes from `dataclasses.replace`, and is meant to change them.
            for ramp in [ramp for ramp in RAMPS if getattr(self, ramp) is None] or RAMPS:
                object.__setattr__(self, ramp, ramp_mw_per_h)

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
        settle(self, "unit")


@dataclass(frozen=True, slots=True, kw_only=True)
class ReserveProduct:
    """Upward products share a unit's room below its maximum, downward ones its room above its minimum."""

    name: str
    requirement_mw: tuple[float, ...]
    offers: tuple[ReserveOffer, ...]
    direction: Literal["up", "down"] = "up"

    __repr__ = _short_repr

    def __post_init__(self) -> None:
        settle(self, "name", "requirement_mw", "offers")


@dataclass(frozen=True, slots=True, kw_only=True)
class DemandBid:
    """Demand that is served only while it is worth its cost."""

    name: str
    value_per_mwh: float
    size_mw: tuple[float, ...]
    bus: str | None = None

    __repr__ = _short_repr

    def __post_init__(self) -> None:
        settle(self, "name", "size_mw", "bus")


@dataclass(frozen=True, slots=True, kw_only=True)
class Bus:
    """A node or a zone. Its load is its own `demand_mw`, and a share of what the case's total has beyond the buses'."""

    name: str
    demand_mw: tuple[float, ...] = ()  # by period; empty for none. Below zero it is a fixed injection
    demand_share: float = 0.0  # counts in proportion to the other buses'
    x: float | None = None  # for pictures
    y: float | None = None

    __repr__ = _short_repr

    def __post_init__(self) -> None:
        settle(self, "name", "demand_mw")


@dataclass(frozen=True, slots=True, kw_only=True)
class Line:
    """Flow is positive from `from_bus` to `to_bus`. A line with a limit of 0 both ways is out of service."""

    name: str
    from_bus: str
    to_bus: str
    limit_mw: float | None = None  # None is no limit
    reverse_limit_mw: float | None = None  # None is the limit of the other direction, period by period
    reactance: float | None = None  # None makes a controllable link
    shift_mw: float = 0.0  # of a phase shifter: flow = angle difference / reactance + shift_mw
    limit_by_period_mw: tuple[float, ...] = ()  # in place of limit_mw
    reverse_limit_by_period_mw: tuple[float, ...] = ()  # in place of reverse_limit_mw

    __repr__ = _short_repr

    def __post_init__(self) -> None:
        settle(self, "name", "from_bus", "to_bus", "limit_by_period_mw", "reverse_limit_by_period_mw")


@dataclass(frozen=True, slots=True)
class Scenario:
    """The next `periods` of a case's series, as a horizon of their own. Weights are relative."""

    name: str
    periods: int
    weight: float = 1.0

    def __post_init__(self) -> None:
        settle(self, "name")
