"""Supply and demand of either sign, as the units, demand and bids of a case, none of which is negative."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from ...case import LOAD, DemandBid, Unit
from ...errors import notify
from ..problems import some
from .conversion import renewable

SURPLUS = "negative load"


@dataclass(frozen=True)
class Party:
    """What one element of another tool's model brings to the market."""

    unit: Unit | None = None
    demand_mw: Sequence[float] = ()  # what it has to consume
    bid: DemandBid | None = None  # what it may consume besides
    worth: float = 0.0  # of all that a generator could consume, by which costs here exceed its source's


def two_way(unit: Unit, least_mw: Sequence[float], most_mw: Sequence[float], period_h: float) -> Party:
    """Add what a generator takes from the market, as demand that is worth its marginal cost. `unit` is the rest."""
    if not min(least_mw) < 0:
        return Party(unit)
    size_mw = tuple(max(0.0, min(most, 0.0) - least) for least, most in zip(least_mw, most_mw, strict=True))
    worth = unit.cost_per_mwh * period_h * sum(max(0.0, -mw) for mw in least_mw)
    bid = DemandBid(name=unit.name, value_per_mwh=unit.cost_per_mwh, size_mw=size_mw)
    demand_mw = [max(0.0, -mw) for mw in most_mw]
    return Party(unit if unit.max_mw else None, demand_mw, bid if any(size_mw) else None, worth)


def net_load_mw(parties: Iterable[Party], periods: int) -> list[float]:
    return [sum(period) for period in zip([0.0] * periods, *(p.demand_mw for p in parties if p.demand_mw), strict=True)]


def market_of(parties: Sequence[Party], periods: int) -> dict[str, Any]:
    """Return these fields of a `Case`. Where the loads sum to less than 0, the surplus is a unit of fixed output."""
    units, load_mw = [party.unit for party in parties if party.unit], net_load_mw(parties, periods)
    if negative := [str(period) for period, mw in enumerate(load_mw, 1) if mw < 0]:
        surplus_mw = [max(0.0, -mw) for mw in load_mw]
        units.append(renewable(free_name(SURPLUS, {unit.name for unit in units}, "net"), surplus_mw, surplus_mw))
        notify(f"The loads sum to less than 0 in period {some(negative)}. The unit {units[-1].name!r} delivers that.")
    if any(party.worth for party in parties):
        notify(
            "What generators can consume is read as demand. Their source counts it as income, so the offered cost here "
            f"differs by a constant, {sum(party.worth for party in parties):+,.2f}: the value of all they could take."
        )
    bids, taken = [], {LOAD}
    for bid in (party.bid for party in parties if party.bid):
        bids.append(replace(bid, name=free_name(bid.name, taken, "bid")))
        taken.add(bids[-1].name)
    return {"units": units, "demand_mw": [0.0 if mw < 0 else mw for mw in load_mw], "bids": bids}


def free_name(name: str, taken: Collection[str], kind: str) -> str:
    """Other tools let elements of different kinds share a name."""
    return f"{name} ({kind})" if name in taken else name
