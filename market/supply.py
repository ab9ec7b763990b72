"""Whom the market cannot do without, in the whole system and at each bus. It only compares capacities."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from .case import Case
from .network import load_by_bus_mw
from .stack import Flags, Floats
from .tolerances import POWER_TOLERANCE_MW


def owners(case: Case, *, by_firm: bool = True) -> dict[str, list[int]]:
    """Return each owner's units. A unit without a firm is a firm of its own name."""
    owned: dict[str, list[int]] = {}
    for index, unit in enumerate(case.units):
        owned.setdefault(unit.firm if by_firm and unit.firm else unit.name, []).append(index)
    return owned


@dataclass(frozen=True, eq=False, kw_only=True)
class Supply:
    """What can meet the needs of one place."""

    bus: str | None  # None: the whole system
    owners: list[str]  # those with a unit there
    available_mw: Floats  # owners × periods
    imports_mw: Floats  # periods: the limits of the lines that lead there
    needed_mw: Floats  # periods: the load, and in the whole system upward reserve too

    def residual_mw(self, suppliers: int = 1) -> Floats:
        """Return, by owner and period, the supply without that owner and the `suppliers` − 1 largest others."""
        largest_mw = -np.sort(-self.available_mw, axis=0)[:suppliers]
        removed_mw = largest_mw[:-1].sum(axis=0) + np.minimum(self.available_mw, largest_mw[-1])
        return np.asarray(self.imports_mw + self.available_mw.sum(axis=0) - removed_mw)

    def pivotal(self, suppliers: int = 1) -> Flags:
        """Return, by owner and period, whether it has something to offer and that supply falls short."""
        return (self.available_mw > 0) & (self.residual_mw(suppliers) < self.needed_mw - POWER_TOLERANCE_MW)


def supplies(case: Case) -> Iterator[Supply]:
    """Yield the whole system, and then each bus that has a unit."""
    available_mw, owned = case.arrays.capacity_mw, owners(case)

    def supply(bus: str | None, imports_mw: Floats, needed_mw: Floats) -> Supply:
        local = {name: [u for u in units if bus in (None, case.units[u].bus)] for name, units in owned.items()}
        by_owner = {name: available_mw[units].sum(axis=0) for name, units in local.items() if units}
        stacked_mw = np.array(list(by_owner.values()))
        return Supply(
            bus=bus, owners=list(by_owner), available_mw=stacked_mw, imports_mw=imports_mw, needed_mw=needed_mw
        )

    yield supply(None, np.zeros(case.periods), case.demand_mw + case.arrays.upward_requirement_mw)
    if case.lines:
        network, load_mw = case.network, load_by_bus_mw(case)
        imports_mw = network.by_bus(network.limit_mw, network.to_bus)
        imports_mw += network.by_bus(network.reverse_limit_mw, network.from_bus)
        for bus in np.unique(network.bus_of_unit):
            yield supply(network.bus_names[bus], imports_mw[bus], load_mw[bus])


def pivotal_owners(case: Case, suppliers: int) -> set[str]:
    """Return the owners that are pivotal anywhere, in any period."""
    return {
        owner
        for supply in supplies(case)
        for owner, periods in zip(supply.owners, supply.pivotal(suppliers), strict=True)
        if periods.any()
    }
