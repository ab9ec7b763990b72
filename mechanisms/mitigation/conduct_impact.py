"""The conduct and impact tests: high offers are replaced by their references, but only if they move the market."""

from dataclasses import dataclass

import numpy as np

from ...market.offers import Offers
from ...market.stack import Floats
from ...market.tolerances import MONEY_TOLERANCE, PRICE_TOLERANCE
from ..pricing.base import check_number
from .monitor import Monitor, with_prices_of


@dataclass(frozen=True)
class ConductImpact:
    conduct: float = 25.0  # per MWh
    impact: float = 25.0  # per MWh
    conduct_pct: float | None = None  # of the reference
    impact_pct: float | None = None  # of the price with the offers replaced
    uplift_impact: float | None = None  # money, over the horizon

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if value is not None or name in ("conduct", "impact"):
                check_number(name, value, 0, "mitigation")

    @property
    def weighs_side_payments(self) -> bool:
        return self.uplift_impact is not None

    def mitigate(self, offers: Offers, monitor: Monitor) -> Offers:
        reference = monitor.reference_per_mwh
        failing = offers.step_price_per_mwh > _highest(reference, self.conduct, self.conduct_pct)
        if not failing.any():
            return offers
        replaced = monitor.at_reference(offers, where=failing.any(axis=(-2, -1)))
        as_submitted, as_replaced = monitor.energy_prices(offers), monitor.energy_prices(replaced)
        has_impact = (as_submitted > _highest(as_replaced, self.impact, self.impact_pct)).any(axis=(-2, -1))
        if self.uplift_impact is not None:
            rise = monitor.side_payments(offers) - monitor.side_payments(replaced)
            has_impact |= rise > self.uplift_impact + MONEY_TOLERANCE
        return with_prices_of(replaced, offers, np.expand_dims(has_impact, -1))


def _highest(base_per_mwh: Floats, threshold_per_mwh: float, threshold_pct: float | None) -> Floats:
    """Return the highest price that passes a test. Of the two thresholds, the lesser applies."""
    share_per_mwh = np.inf if threshold_pct is None else threshold_pct / 100 * np.abs(base_per_mwh)
    return np.asarray(base_per_mwh + np.minimum(threshold_per_mwh, share_per_mwh) + PRICE_TOLERANCE)
