"""The clearings behind one decision to mitigate.

Mitigation bends and breaks a line of offers, so the least cost along it is no longer concave. But most points either
still lie on a line, with other offers of the rivals, or are equal to each other. Each is cleared once, and exactly.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TypeVar

import numpy as np

from ...market.clearing import Market
from ...market.offers import OfferLine, Offers
from ...market.schedule import Prices, Schedule
from ...market.stack import Floats, Stackable
from ..pricing.base import Pricer

Record = TypeVar("Record", bound=Stackable)
Place = tuple[int, int]  # a batch, and a point of it


@dataclass(frozen=True, eq=False)
class _Batch:
    offers: Offers
    schedules: Schedule
    prices: dict[int, Prices] = field(default_factory=dict)  # by the pricer's id

    def priced_by(self, pricer: Pricer) -> Prices:
        if id(pricer) not in self.prices:
            self.prices[id(pricer)] = pricer(self.offers, self.schedules)
        return self.prices[id(pricer)]


class Clearings:
    """Clears stacks that have one point for each of the submitted ones, which lie on `line` if that is given."""

    def __init__(self, market: Market, line: OfferLine | None = None) -> None:
        self.market, self._line = market, line
        self._batches: list[_Batch] = []
        self._places: dict[bytes, Place] = {}

    @property
    def gap(self) -> float:
        return max(float(batch.schedules.gap.max()) for batch in self._batches)

    @property
    def milp_clearings(self) -> int:
        return sum(int(batch.schedules.solved_by_milp.sum()) for batch in self._batches)

    def schedules(self, offers: Offers) -> Schedule:
        places = self._cleared(offers)
        return _gathered({batch: self._batches[batch].schedules for batch, _ in places}, places)

    def prices(self, offers: Offers, pricer: Pricer) -> Prices:
        places = self._cleared(offers)
        used = dict.fromkeys(batch for batch, _ in places)
        return _gathered({batch: self._batches[batch].priced_by(pricer) for batch in used}, places)

    def _cleared(self, offers: Offers) -> list[Place]:
        rows = _rows(offers)
        keys = _keys(rows)
        new = sorted({key: point for point, key in enumerate(keys) if key not in self._places}.values())
        for points, on_line in self._grouped(rows, new):
            stack = offers[points]
            if on_line and self._line:
                schedules = self.market.clear_along(self._line.part(points, stack))
            else:
                schedules = self.market.clear(stack)
            self._places |= {keys[point]: (len(self._batches), at) for at, point in enumerate(points)}
            self._batches.append(_Batch(stack, schedules))
        return [self._places[key] for key in keys]

    def _grouped(self, rows: Floats, points: list[int]) -> list[tuple[list[int], bool]]:
        """Points make a line if the units that move are as submitted, and all the others are alike."""
        lines: dict[bytes, list[int]] = {}
        if points and self._line and (submitted := _rows(self._line.offers)).shape == rows.shape:
            moves = np.zeros(rows.shape[1], bool)
            moves[self._line.units] = True
            as_submitted = (rows[:, moves] == submitted[:, moves]).all(axis=(1, 2)).tolist()
            rivals = _keys(rows[:, ~moves])
            for point in points:
                if as_submitted[point]:
                    lines.setdefault(rivals[point], []).append(point)
        groups = [(line, True) for line in lines.values()]
        loose = sorted(set(points).difference(*lines.values()))
        return [*groups, (loose, False)] if loose else groups


def _rows(offers: Offers) -> Floats:
    """Points × units × all that a rule can change. Adding zero turns −0.0 into 0.0."""
    shape = offers.price_per_mwh.shape
    parts = [values.reshape(*shape, -1) for values in vars(offers).values() if values.dtype != object]
    return np.asarray(np.concatenate(parts, axis=-1) + 0.0)


def _keys(rows: Floats) -> list[bytes]:
    return [row.tobytes() for row in rows]


def _gathered(records: dict[int, Record], places: Sequence[Place]) -> Record:
    batch_of, point_of = np.array(places).T
    first = records[places[0][0]]
    if len(records) == 1:
        return first if np.array_equal(point_of, np.arange(len(first))) else first[point_of]
    arrays = {name: np.empty((len(places), *values.shape[1:]), values.dtype) for name, values in vars(first).items()}
    for batch, record in records.items():
        points = point_of[here := np.flatnonzero(batch_of == batch)]
        for name, values in vars(record).items():
            arrays[name][here] = values[points]
    return type(first)(**arrays)
