"""A few scenarios that stand for all: weighted k-medoids, with the peak always among them."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from ..case import Case
from ..errors import InputError
from ..horizon import series_in
from ..stack import Floats, Ints
from .selection import only, shares_of

MOST_TO_SAMPLE = 4_000  # the distances between all of them are in memory
MOST_PASSES = 100
QUANTILES = (np.arange(200) + 0.5) / 200


@dataclass(frozen=True)
class NetDemand:
    """Demand less what the units with a series of availability can give, over all of a case's scenarios."""

    mean_mw: float
    peak_mw: float
    lowest_mw: float
    duration_mw: Floats  # at each of `QUANTILES`

    @classmethod
    def of(cls, case: Case) -> "NetDemand":
        mw, weights = net_demand_mw(case), np.repeat(shares_of(case), [one.periods for one in case.scenarios])
        mw, weights = mw[weights > 0], weights[weights > 0] / weights.sum()
        order = np.argsort(mw)
        duration_mw = mw[order][np.searchsorted(np.cumsum(weights[order]), QUANTILES)]
        return cls(float(weights @ mw), float(mw.max()), float(mw.min()), duration_mw)


def net_demand_mw(case: Case) -> Floats:
    net_mw: Floats = np.sum([case.demand_mw, *(bid.size_mw for bid in case.bids)], axis=0, dtype=float)
    for unit in case.units:
        if unit.available_mw:
            # A plant that is out raises net demand; one that is merely there does not lower it.
            net_mw -= np.minimum(unit.available_mw, unit.max_mw) - (0 if unit.is_convex else unit.max_mw)
    return net_mw


def sampled(case: Case, count: int) -> Case:
    """Keep so many scenarios. Each gets the weights of those that are nearer to it than to any other."""
    if not case.scenarios:
        raise InputError(f"{case.name} has no scenarios to take a --sample of. --split-days makes one of each day.")
    if len(case.scenarios) > MOST_TO_SAMPLE:
        raise InputError(f"--sample takes at most {MOST_TO_SAMPLE:,} scenarios, not {len(case.scenarios):,}.")
    weights = np.array([one.weight for one in case.scenarios], float)
    real = np.flatnonzero(weights)
    if count >= len(real):
        return case
    net_mw, stretches = net_demand_mw(case), list(case.scenario_periods.values())
    profiles = _profiles(case, net_mw, [stretches[at] for at in real])
    profiles -= profiles.mean(axis=0)
    squares = (profiles**2).sum(axis=1)
    distances = np.round(squares[:, None] + squares - 2 * profiles @ profiles.T, 3)  # so that equal days tie
    peak = int(np.argmax([net_mw[stretches[at]].max() for at in real]))
    chosen = _medoids(distances, weights[real], peak, count)
    stands_for = np.bincount(_nearest(distances, chosen), weights[real], count)
    return only(case, {case.scenarios[real[at]].name: float(w) for at, w in zip(chosen, stands_for, strict=True)})


def match_report(case: Case, sample: Case) -> str:
    whole, part = NetDemand.of(case), NetDemand.of(sample)
    errors_mw = np.abs(part.duration_mw - whole.duration_mw)
    return (
        f"{len(sample.scenarios):,} of {len(case.scenarios):,} scenarios stand for all. Their net demand has a mean of "
        f"{part.mean_mw:,.0f} MW (all: {whole.mean_mw:,.0f}), a peak of {part.peak_mw:,.0f} ({whole.peak_mw:,.0f}) and "
        f"a low of {part.lowest_mw:,.0f} ({whole.lowest_mw:,.0f}). Its duration curve is off by "
        f"{errors_mw.mean():,.0f} MW on average, and {errors_mw.max():,.0f} at most."
    )


def _profiles(case: Case, net_mw: Floats, stretches: list[slice]) -> Floats:
    """Return a row for each scenario: its net demand, and the total of each other kind of series that varies."""
    totals_mw: dict[str, Floats] = defaultdict(lambda: np.zeros(case.periods))
    for _, field, values in series_in(case):
        if values and field not in ("demand_mw", "size_mw", "available_mw"):
            totals_mw[field] += values
    series = [net_mw, *(mw for mw in totals_mw.values() if np.ptp(mw))]
    times = np.linspace(0, 1, int(np.median([periods.stop - periods.start for periods in stretches])))

    def stretched(mw: Floats) -> Floats:
        return np.asarray(np.interp(times, np.linspace(0, 1, len(mw)), mw))

    return np.array([np.concatenate([stretched(mw[periods]) for mw in series]) for periods in stretches])


def _medoids(distances: Floats, weights: Floats, first: int, count: int) -> list[int]:
    """Add the scenario that helps most, one at a time. Then move each but the first to the middle of its group."""
    chosen, nearest = [first], distances[first]
    while len(chosen) < count:
        left = np.minimum(distances, nearest) @ weights
        left[chosen] = np.inf
        chosen.append(int(left.argmin()))
        nearest = np.minimum(nearest, distances[chosen[-1]])
    for _ in range(MOST_PASSES):
        group_of = _nearest(distances, chosen)
        groups = (np.flatnonzero(group_of == group) for group in range(1, count))
        moved = [first, *(int(own[(distances[np.ix_(own, own)] @ weights[own]).argmin()]) for own in groups)]
        if moved == chosen:
            break
        chosen = moved
    return chosen


def _nearest(distances: Floats, chosen: list[int]) -> Ints:
    nearest: Ints = distances[chosen].argmin(axis=0)
    nearest[chosen] = np.arange(len(chosen))
    return nearest
