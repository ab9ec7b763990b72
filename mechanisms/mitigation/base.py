"""What a mitigation rule is, and what stands between the market and one that is a user's own."""

from dataclasses import dataclass
from typing import Protocol

from ...market.errors import blaming
from ...market.offers import Offers
from .monitor import Monitor


class Mitigation(Protocol):
    """Decides which offers clear in place of those submitted.

    It is taken to depend on the recovery mechanism, unless it has an attribute `weighs_side_payments` that is false.
    """

    def mitigate(self, offers: Offers, monitor: Monitor) -> Offers:
        """Return a stack like `offers`, each point worked out from that point alone."""


@dataclass(frozen=True)
class NoMitigation:
    def mitigate(self, offers: Offers, monitor: Monitor) -> Offers:
        return offers


def checked_mitigation(rule: Mitigation, offers: Offers, monitor: Monitor) -> Offers:
    """Apply a rule. Unless it is built in, it cannot write to its input, and its offers are checked."""
    if type(rule).__module__.startswith(f"{__package__}."):
        return rule.mitigate(offers, monitor)
    name = f"{type(rule).__name__}.mitigate"
    with blaming(name):
        mitigated = rule.mitigate(offers.read_only(), monitor)
    return monitor.checked(mitigated, f"{name} must return")
