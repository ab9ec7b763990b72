"""The pruned dynamic programme against a plain one over every state."""

from itertools import product

import numpy as np
import pytest

from bidgame import Case, DemandBid, Unit
from bidgame.market.clusters.merit import clear_by_merit
from bidgame.market.offers import Offers


def least_cost_over_all_states(case, counts):
    units, states = case.units, np.array(list(product(*(range(count + 1) for count in counts))))
    names = ("min_mw", "cost_per_mwh", "no_load_cost", "start_cost", "stop_cost")
    field = {name: np.array([getattr(unit, name) for unit in units]) for name in names}
    change = states[None] - states[:, None]
    switching = np.maximum(change, 0) @ field["start_cost"] + np.maximum(-change, 0) @ field["stop_cost"]
    initial = [count * (unit.initial_state_h is not None) for unit, count in zip(units, counts, strict=True)]
    cost = np.where((states == initial).all(axis=1), 0.0, np.inf)
    for t in range(case.periods):
        left_mw = case.demand_mw[t] + case.bids[0].size_mw[t] - states @ field["min_mw"]
        hour = states @ (field["no_load_cost"] + field["min_mw"] * field["cost_per_mwh"])
        hour = np.where(left_mw < 0, np.inf, hour)
        sources = [(unit.cost_per_mwh, states[:, k] * (unit.max_mw - unit.min_mw)) for k, unit in enumerate(units)]
        sources += [(block.value_per_mwh, block.size_mw[t]) for block in case.demand_blocks]
        for price, room_mw in sorted(sources, key=lambda source: source[0]):
            taken_mw = np.clip(left_mw, 0, room_mw)
            hour, left_mw = hour + price * taken_mw, left_mw - taken_mw
        cost = (cost[:, None] + switching).min(axis=0) + np.where(left_mw > 0, np.inf, hour)
    return cost.min()


@pytest.mark.parametrize("batch", range(6))
def test_pruning_loses_no_optimum(batch):
    random = np.random.default_rng(batch)
    for _ in range(25):
        clusters = random.integers(1, 5)
        counts, sizes_mw = random.integers(0, (30, 14, 6, 4)[clusters - 1], clusters), random.integers(2, 60, clusters)
        units = [
            Unit(
                name=f"unit {k}",
                max_mw=float(size_mw),
                min_mw=float(random.integers(1, size_mw + 1)),
                cost_per_mwh=10.0 * random.integers(-1, 9),
                no_load_cost=random.choice([-30.0, 0, 0, 50, 900]),
                start_cost=random.choice([0.0, 100, 1500, 20_000]),
                stop_cost=random.choice([0.0, 0, 700]),
                initial_state_h=random.choice([None, 3]),
            )
            for k, size_mw in enumerate(sizes_mw)
        ]
        walk = np.abs(random.normal(0, 0.25, 16).cumsum() + 0.4)
        case = Case(
            units=tuple(units),
            demand_mw=tuple(np.round(walk * (counts @ sizes_mw)).tolist()),
            bids=(DemandBid(name="bid", value_per_mwh=10.0 * random.integers(9), size_mw=(20.0,) * 16),),
            value_of_lost_load=random.choice([None, 60.0, 200.0, 3000.0, 3000.0]),
        )
        counts = counts[[int(name[-1]) for name in case.unit_names]]
        found = clear_by_merit(case, Offers.truthful(case), [np.full(count, k) for k, count in enumerate(counts)])
        assert (found.cost if found else np.inf) == pytest.approx(least_cost_over_all_states(case, counts))
