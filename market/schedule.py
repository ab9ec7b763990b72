"""What a clearing decides, and the prices that a rule puts on it."""

from dataclasses import dataclass, field
from typing import Self

import numpy as np

from .case import Case
from .stack import Flags, Floats, Ints, Stackable
from .tolerances import PRICE_DECIMALS


def _no_network() -> Floats:
    return np.empty(0)


@dataclass(frozen=True, eq=False, kw_only=True)
class Schedule(Stackable):
    """Who runs and how hard. Treat the arrays as read-only: engines share them."""

    on: Flags  # units × periods
    output_mw: Floats  # units × periods
    reserve_mw: Floats  # products × units × periods
    charge_mw: Floats  # units × periods; zero without a reservoir
    stored_mwh: Floats  # units × periods, at the end of each; zero without a reservoir
    unserved_mw: Floats  # demand blocks × periods
    gap: Floats  # proven relative distance from the least offered cost with the tie nudge; 0 is exact
    solved_by_milp: Flags
    flow_mw: Floats = field(default_factory=_no_network)  # lines × periods

    def __post_init__(self) -> None:
        if not self.flow_mw.size:
            object.__setattr__(self, "flow_mw", np.empty((*self.on.shape[:-2], 0, *self.on.shape[-1:])))


@dataclass(frozen=True, eq=False, kw_only=True)
class Prices(Stackable):
    """Prices are per MWh (reserve: per MW and hour), whatever the length of a period."""

    energy_per_mwh: Floats  # periods; in a network, the buses' mean, weighted by demand
    reserve_per_mwh: Floats  # products × periods
    ticket: Floats  # units: what the pricing rule itself pays or charges on the side, over the horizon
    # Buses × periods: each bus's price less `energy_per_mwh`. Without any rows, all buses have that price.
    congestion_per_mwh: Floats = field(default_factory=_no_network)

    def __post_init__(self) -> None:
        if not np.size(self.congestion_per_mwh):
            shape = np.shape(self.energy_per_mwh)
            object.__setattr__(self, "congestion_per_mwh", np.empty((*shape[:-1], 0, *shape[-1:])))

    @classmethod
    def of_buses(cls, case: Case, bus_per_mwh: Floats, reserve_per_mwh: Floats) -> Self:
        """Return these prices, by bus or product and period, with no tickets."""
        mean_per_mwh, congestion_per_mwh = bus_per_mwh[..., 0, :], _no_network()
        if case.lines:
            mean_per_mwh = (case.network.price_weight * bus_per_mwh).sum(axis=-2).round(PRICE_DECIMALS) + 0.0
            congestion_per_mwh = bus_per_mwh - mean_per_mwh[..., None, :]
        return cls(
            energy_per_mwh=mean_per_mwh,
            congestion_per_mwh=congestion_per_mwh,
            reserve_per_mwh=reserve_per_mwh,
            ticket=np.zeros((*mean_per_mwh.shape[:-1], len(case.units))),
        )

    def at_buses(self, case: Case) -> Floats:
        """Return the energy price by bus and period. A case without lines is one bus."""
        return self._at(case.network.buses, slice(None))

    def at_units(self, case: Case) -> Floats:
        """Return the energy price that each unit gets, by unit and period."""
        return self._at(len(case.units), case.network.bus_of_unit)

    def _at(self, rows: int, buses: Ints | slice) -> Floats:
        mean_per_mwh = self.energy_per_mwh[..., None, :]
        if self.congestion_per_mwh.size:
            return (mean_per_mwh + self.congestion_per_mwh[..., buses, :]).round(PRICE_DECIMALS) + 0.0
        *points, periods = self.energy_per_mwh.shape
        return np.broadcast_to(mean_per_mwh, (*points, rows, periods))

    def across_lines(self, case: Case) -> Floats:
        """Return the price at each line's `to_bus` less that at its `from_bus`, by line and period."""
        per_mwh, network = self.at_buses(case), case.network
        return per_mwh[..., network.to_bus, :] - per_mwh[..., network.from_bus, :]

    def consumer_bill(self, case: Case, served_mw: Floats) -> tuple[float, float]:
        """Return what consumers pay for this much energy by bus and period, and for reserve. Not for a stack."""
        for_reserve = case.period_h * (self.reserve_per_mwh * case.arrays.requirement_mw).sum()
        return float(case.period_h * self.at_buses(case).ravel() @ served_mw.ravel()), float(for_reserve)
