"""Rules that take the duals of the clearing model, with its binaries relaxed or fixed and some rows left out."""

from dataclasses import dataclass
from typing import ClassVar, Literal

from ...market.clearing import Market
from .base import Pricer, Pricing


@dataclass(frozen=True)
class PricingLp:
    """A unit is partly on anywhere (`relaxed`), partly on where it runs (`running`), or on as it cleared (`fixed`)."""

    commitment: Literal["relaxed", "running", "fixed"]
    without: tuple[str, ...] = ()  # families of rows
    only_untied: bool = False  # where more than its commitment ties a unit's periods, the rule goes beyond this LP


class LpPricing:
    lp: ClassVar[PricingLp]

    def pricer(self, market: Market) -> Pricer:
        from .methods.relaxation import CommittedPricer, LpPricer, RunningPricer

        kind = {"relaxed": LpPricer, "running": RunningPricer, "fixed": CommittedPricer}[self.lp.commitment]
        program = market.milp.program
        return kind(program, program.problem(self.lp.without))


def declared_lp(pricing: Pricing) -> PricingLp | None:
    """Return the LP whose duals are the rule's prices. A subclass may price otherwise, so it inherits none."""
    lp = vars(type(pricing)).get("lp")
    return lp if isinstance(lp, PricingLp) else None
