"""Single best responses, timed on one core on the fast engine and on the MILP."""

import time
from dataclasses import dataclass
from unittest.mock import patch

import numpy as np

import bidgame
from bidgame.market.clearing import Market, SolverOptions
from bidgame.market.milp.engine import MilpEngine
from bidgame.market.tied.search import Search
from bidgame.market.tolerances import MONEY_TOLERANCE
from bidgame.mechanisms.auction import Auction
from bidgame.mechanisms.curves import Curve, CurveTask
from bidgame.mechanisms.recovery.base import Recovery, payoff

WORK_OUT = Auction.work_out


@dataclass(frozen=True)
class Response:
    task: CurveTask
    curve: Curve
    cpu_s: float
    searched: int  # clearings that the search began
    handed_over: int


def respond(auction: Auction, task: CurveTask) -> Response:
    with (
        patch.object(Search, "commit", autospec=True, side_effect=Search.commit) as searches,
        patch.object(MilpEngine, "prove", autospec=True, side_effect=MilpEngine.prove) as proofs,
    ):
        start = time.process_time()
        curve = WORK_OUT(auction, task)
        return Response(task, curve, time.process_time() - start, searches.call_count, proofs.call_count)


def ready_auction(case: bidgame.Case, engine: str) -> Auction:
    """Build the model and the engine, which a game does once."""
    market = Market(case, SolverOptions(engine=engine))
    assert market.engine
    return Auction(market)


def responses_of_game(case: bidgame.Case, recovery: str, rounds: int) -> list[Response]:
    """Return the responses to the offers of a game's first rounds."""
    found = []

    def work_out(auction: Auction, task: CurveTask) -> Curve:
        found.append(respond(auction, task))
        return found[-1].curve

    with patch.object(Auction, "work_out", work_out):
        assert bidgame.run(case, recovery=recovery, rounds=rounds, workers=1).summary["gap"] == 0
    return found


def milp_seconds(case: bidgame.Case, recovery: Recovery, fast: Response) -> float:
    """Return the time of the same response on the MILP engine, which must choose the same offer."""
    slow = respond(ready_auction(case, "milp"), fast.task)
    ours, theirs = (payoff(recovery, one.curve.accounts).sum(axis=1) for one in (fast, slow))
    assert fast.curve.gap == slow.curve.gap == 0
    assert lowest_best(ours) == lowest_best(theirs), f"{case.name}: the offers differ, by {np.abs(ours - theirs).max()}"
    return slow.cpu_s


def lowest_best(payoffs) -> int:
    """Return the first choice whose payoff is within the money tolerance of the best."""
    return int(np.argmax(payoffs >= payoffs.max() - MONEY_TOLERANCE))
