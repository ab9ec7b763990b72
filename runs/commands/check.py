"""`check`: is a case sound, and which engine does it get?"""

from dataclasses import replace
from typing import Unpack

from ...market.offers import Offers, markup_grid
from ..calls import CaseSource, read_call
from ..case_summary import CaseSummary
from ..options.auction import build_market
from ..options.game import CHECK_OPTIONS
from ..options.keywords import CheckKeywords
from ..options.signatures import showing_keywords

ANY_SCHEDULE_GAP = 0.99  # the first schedule found proves that there is one


@showing_keywords()
def check(case: CaseSource, **options: Unpack[CheckKeywords]) -> CaseSummary:
    """Read a case and find a schedule for it. Raises `InputError` or `InfeasibleError`, with the reason."""
    case, chosen = read_call(case, options, CHECK_OPTIONS)
    market = build_market(case, replace(chosen, gap=ANY_SCHEDULE_GAP))
    if market.case.price_cap is not None:
        for index, unit in enumerate(market.case.units):
            if unit.strategic:
                markup_grid(market.case, [index])  # refuses a grid that is too fine
    market.clear(Offers.truthful(market.case))
    return CaseSummary(case=market.case, choice=market.choice, feasible=True)
