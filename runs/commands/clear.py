"""`clear`: one day, or every scenario of a case."""

from typing import Unpack

from ...mechanisms.sequence import notify_of_unused_weights
from ..calls import CaseSource, GivenOffers, read_call, read_offers
from ..days.result import ClearResult
from ..days.scenarios import ClearedScenarios, cleared_apart, cleared_in_sequence
from ..options.auction import build_outlook, recorded_options
from ..options.game import DAY_OPTIONS, GAME_OPTIONS
from ..options.keywords import DayKeywords
from ..options.rules import build_rule
from ..options.signatures import showing_keywords
from ..progress import progress_bar
from ..workers.late import open_workers_if_needed


@showing_keywords()
def clear(
    case: CaseSource,
    offers: GivenOffers = None,
    *,
    sequence: bool = False,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: bool = False,
    **options: Unpack[DayKeywords],
) -> ClearResult | ClearedScenarios:
    """Clear one day, as in `clear("greece", offers={"U2": 59})`. Units without an offer offer their cost.

    Unless `scenario` names one, the offers go to every scenario of the case. Each scenario clears on its own, and
    `workers` or a Dask `scheduler` can clear them in parallel. With `sequence`, they clear as days in a row.
    """
    case, chosen = read_call(case, options, DAY_OPTIONS)
    sequence = GAME_OPTIONS["sequence"].parse("sequence", sequence)
    recovery = build_rule(chosen, "recovery")
    outlook = build_outlook(case, chosen).under(recovery)
    offered = read_offers(outlook.first.case, offers)
    if len(outlook) == 1:
        auction = outlook.first
        with progress_bar("clearings", 1, shown=progress), outlook.naming(0):
            return ClearResult.of(auction, recovery, auction.hold(offered), chosen)
    with progress_bar("scenarios", len(outlook), shown=progress, may_end_early=False) as advance:
        if sequence:
            notify_of_unused_weights(outlook)
            parts = cleared_in_sequence(outlook, recovery, offered, advance)
        else:
            with open_workers_if_needed(workers, scheduler) as pool:
                parts = cleared_apart(outlook, recovery, offered, pool, advance)
    return ClearedScenarios.of(outlook, parts, sequence, recorded_options(case, chosen, DAY_OPTIONS))
