"""`clear`: one day."""

from typing import Unpack

from ..calls import CaseSource, GivenOffers, read_call, read_offers
from ..days.result import ClearResult
from ..options.auction import build_auction
from ..options.game import DAY_OPTIONS
from ..options.keywords import DayKeywords
from ..options.rules import build_rule
from ..options.signatures import showing_keywords


@showing_keywords()
def clear(case: CaseSource, offers: GivenOffers = None, **options: Unpack[DayKeywords]) -> ClearResult:
    """Clear one day, as in `clear("greece", offers={"U2": 59})`. Units without an offer offer their cost."""
    case, chosen = read_call(case, options, DAY_OPTIONS)
    recovery, offered = build_rule(chosen, "recovery"), read_offers(case, offers)
    auction = build_auction(case, chosen).under(recovery)
    return ClearResult.of(auction, recovery, auction.hold(offered), chosen)
