"""Recovery mechanisms, one a file. A mechanism's parameters are those of its constructor."""

from collections.abc import Callable

from .base import Recovery
from .bid import BidRecovery
from .capped import CappedRecovery
from .cost import CostRecovery
from .lost_opportunity import LostOpportunityRecovery
from .none import NoRecovery
from .regulated import RegulatedRecovery
from .variable_cost import VariableCostRecovery

RECOVERY_MECHANISMS: dict[str, Callable[..., Recovery]] = {
    "none": NoRecovery,
    "cost": CostRecovery,
    "variable-cost": VariableCostRecovery,
    "bid": BidRecovery,
    "regulated": RegulatedRecovery,
    "capped": CappedRecovery,
    "lost-opportunity": LostOpportunityRecovery,
}
