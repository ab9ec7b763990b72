"""Best responses on Egret's 28 units: proven, against cold MILPs; and from a pool, against the proven ones."""

from dataclasses import dataclass

import numpy as np
from harness import Ratio, seconds, show
from public_cases import cold_milp_s, public_case
from responses import lowest_best

from bidgame.market.case import Case
from bidgame.market.clearing import Market, SolverOptions
from bidgame.market.offers import OfferLine, Offers
from bidgame.market.stack import Floats
from bidgame.mechanisms.auction import Auction

GAP = 1e-4
MARKUPS_PER_MWH = 0.25 * np.arange(100)
TIMED_UNITS = ("GEN1_0_t", "GEN1_9_t", "GEN5_0_t", "GEN6_1_t")  # 455, 455, 162 and 80 MW, at 16 to 25 a MWh
FURTHER_UNITS = ("GEN2_2_t", "GEN1_5_t", "GEN2_6_t", "GEN6_0_t")
SAMPLED_MARKUPS = 3  # of each timed unit's 100, for the baseline


@dataclass(frozen=True)
class Response:
    time_s: float
    profit: Floats  # at each markup
    gap: float


def line_of(case: Case, name: str) -> OfferLine:
    return Offers.truthful(case).along(case, [case.unit_names.index(name)], MARKUPS_PER_MWH)


def respond(case: Case, name: str, engine: str) -> Response:
    """Time one response from nothing: building, clearing and pricing every markup. The pool keeps its own gaps."""
    curves = []

    def work() -> None:
        auction = Auction(Market(case, SolverOptions(engine=engine, gap=0 if engine == "pool" else GAP)))
        curves.append(auction.curve(line_of(case, name), [case.unit_names.index(name)]))

    return Response(seconds(work), curves[0].accounts.market_profit[:, 0], curves[0].gap)


def speed_up(case: Case, proven: list[Response]) -> Ratio:
    rng = np.random.default_rng(0)
    sampled = [
        line_of(case, name).offers[point] for name in TIMED_UNITS for point in rng.choice(100, SAMPLED_MARKUPS, False)
    ]
    milp_s = float(np.mean([cold_milp_s(case, offers, GAP) for offers in sampled]))
    response_s, gap = float(np.mean([one.time_s for one in proven])), max(one.gap for one in proven)
    assert gap <= GAP
    detail = f"{response_s:.1f} s against 100 × {milp_s:.1f} s; largest gap {gap:.1e}"
    return Ratio("Proven response on 28 units: times faster", 100 * milp_s / response_s, 25, detail=detail)


def pool_quality(proven: list[Response], pooled: list[Response]) -> list[Ratio]:
    """The pool's choice is valued on the proven curve."""
    best = np.array([one.profit[lowest_best(one.profit)] for one in proven])
    picks = [(one, lowest_best(other.profit)) for one, other in zip(proven, pooled, strict=True)]
    other_offer = [lowest_best(one.profit) != pick for one, pick in picks]
    lost = best - [one.profit[pick] for one, pick in picks]
    pool_s, proven_s = (sum(one.time_s for one in responses) for responses in (pooled, proven))
    return [
        Ratio("Pool: share of units that pick another offer", np.mean(other_offer), detail=f"of {len(proven)} units"),
        Ratio(
            "Pool: profit lost, % of all",
            100 * lost.sum() / best.sum(),
            detail=f"{lost.sum():,.0f} of {best.sum():,.0f}",
        ),
        Ratio("Pool: times faster than proven", proven_s / pool_s, detail=f"gap {max(one.gap for one in pooled):.1e}"),
    ]


def measure() -> list[Ratio]:
    case = public_case("egret/test_case_1.json")
    proven, pooled = ([respond(case, name, way) for name in TIMED_UNITS + FURTHER_UNITS] for way in ("milp", "pool"))
    return [speed_up(case, proven[: len(TIMED_UNITS)]), *pool_quality(proven, pooled)]


if __name__ == "__main__":
    show(measure())
