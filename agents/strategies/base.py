"""What a strategy is."""

from __future__ import annotations

from typing import TYPE_CHECKING, Protocol

if TYPE_CHECKING:
    from ...market.offers import Offers
    from ..generator import Generator


class Strategy(Protocol):
    def choose(self, generator: Generator, offers: Offers) -> int:
        """Return the position of the next offer in `generator.prices_per_mwh`, given everyone's latest offers."""
