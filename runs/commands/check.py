"""`check`: is a case sound, and which engine does it get?"""

from dataclasses import replace
from typing import Unpack

from ...market.offers import Offers, markup_grid
from ...mechanisms.outlook import Outlook
from ..calls import CaseSource, read_call
from ..case_summary import CaseSummary
from ..days.scenarios import in_each_scenario
from ..options.auction import build_outlook
from ..options.game import CHECK_OPTIONS
from ..options.keywords import CheckKeywords
from ..options.signatures import showing_keywords
from ..progress import progress_bar
from ..workers.late import open_workers_if_needed

ANY_SCHEDULE_GAP = 0.99  # the first schedule found proves that there is one


@showing_keywords()
def check(case: CaseSource, *, progress: bool = False, **options: Unpack[CheckKeywords]) -> CaseSummary:
    """Read a case and find a schedule for each of its scenarios. Raises `InputError` or `InfeasibleError`."""
    case, chosen = read_call(case, options, CHECK_OPTIONS)
    outlook = build_outlook(case, replace(chosen, gap=ANY_SCHEDULE_GAP))
    market = outlook.first.market
    if market.case.price_cap is not None:
        for index, unit in enumerate(market.case.units):
            if unit.strategic:
                markup_grid(market.case, [index])  # refuses a grid that is too fine
    bar = progress_bar("scenarios", len(outlook), shown=progress and len(outlook) > 1, may_end_early=False)
    with bar as advance, open_workers_if_needed(None, None) as pool:
        in_each_scenario(_find_schedule, outlook, pool, advance)
    return CaseSummary(case=outlook.whole, choice=market.choice, feasible=True)


def _find_schedule(scenario: Outlook) -> None:
    with scenario.naming(0):
        scenario.first.market.clear(Offers.truthful(scenario.first.case))
