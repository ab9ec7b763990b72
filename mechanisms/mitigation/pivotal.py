"""The pivotal supplier test: an owner that the market cannot do without may add only a little to its costs."""

from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from ...market.arrays import CaseArrays
from ...market.case import Case
from ...market.errors import InputError
from ...market.offers import Offers
from ...market.pockets import pivotal_behind_lines
from ...market.stack import Flags
from ...market.supply import pivotal_owners
from ..pricing.base import check_number
from .monitor import Monitor

_FAILING: WeakKeyDictionary[CaseArrays, dict[int, Flags]] = WeakKeyDictionary()


@dataclass(frozen=True)
class PivotalSupplier:
    suppliers: int = 3  # the owner under test, and the largest others
    adder_pct: float = 10.0  # of the reference
    weighs_side_payments = False

    def __post_init__(self) -> None:
        check_number("suppliers", self.suppliers, 1, "mitigation")
        check_number("adder_pct", self.adder_pct, 0, "mitigation")
        if self.suppliers % 1:
            raise InputError(f"The mitigation parameter suppliers must be a whole number, not {self.suppliers!r}.")

    def mitigate(self, offers: Offers, monitor: Monitor) -> Offers:
        adder_per_mwh = self.adder_pct / 100 * np.abs(monitor.reference_per_mwh)
        return monitor.limited(offers, adder_per_mwh, where=_failing(monitor.case, int(self.suppliers)))


def _failing(case: Case, suppliers: int) -> Flags:
    """Return the units whose owners fail. No offer changes that, so it is worked out once for a case."""
    known = _FAILING.setdefault(case.arrays, {})
    if suppliers not in known:
        pivotal = pivotal_owners(case, suppliers) | {behind.owner for behind in pivotal_behind_lines(case)}
        known[suppliers] = np.array([owner in pivotal for owner in case.arrays.owner])
    return known[suppliers]
