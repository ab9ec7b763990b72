"""Declared limits that would leave a day without a schedule are not open to a player."""

from dataclasses import replace

from ..market.errors import InfeasibleError
from ..market.offers import Offers
from ..market.tolerances import POWER_TOLERANCE_MW
from ..mechanisms.auction import Auction
from ..mechanisms.outlook import Outlook

REMEMBERED_VERDICTS = 100_000


class Admission:
    """Tests whether declared limits leave a schedule. Prices cannot change that, so each set is tested once."""

    def __init__(self, outlook: Outlook) -> None:
        self._outlook = outlook
        self._verdicts: dict[tuple[object, ...], bool] = {}

    def admits(self, offers: Offers) -> bool:
        """Return whether every scenario has a schedule under the limits that these offers declare."""
        if not any(key := tuple(offers.declarations)):
            return True
        if key not in self._verdicts:
            if len(self._verdicts) >= REMEMBERED_VERDICTS:
                self._verdicts.clear()
            self._verdicts[key] = all(_clears(self._outlook[at], offers) for at in range(len(self._outlook)))
        return self._verdicts[key]


def _clears(auction: Auction, offers: Offers) -> bool:
    declared = replace(Offers.truthful(auction.case), declarations=offers.declarations)
    try:
        market = auction.market.under(declared)
        arrays = market.case.arrays
        spare_mw = arrays.capacity_mw.sum(axis=0) - arrays.firm_demand_mw - arrays.upward_requirement_mw
        if spare_mw.min() < -POWER_TOLERANCE_MW:
            return False  # the usual cause, found without a solver
        _ = market.truthful_schedule
    except InfeasibleError:
        return False
    return True
