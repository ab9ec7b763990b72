"""All the mixes of a study in rising order of a proven lower bound on their cost, so that a search knows when to stop.

The cost of the relaxed commitment is convex in the numbers of units, and never above the true cost. So each of its
tangent planes is below the true cost of every mix. Boxes of mixes are split until one mix is left, lowest bound first.
"""

import heapq
import math
from collections.abc import Callable, Iterator

import numpy as np

from ..market.stack import Floats
from .operation import Operator
from .screening import screen
from .study import Mix, changed

SAFETY = 1e-8  # of a bound, given up for the LP solver's tolerances
# A new plane is worth its LP while the last one lifted a bound by these shares of the cost and of its excess.
WORTHWHILE_OF_COST, WORTHWHILE_OF_EXCESS = 1e-4, 0.1
REACH = 0.06  # of the capacity at the centre
FIRST_BATCH, LARGEST_BATCH = 4, 64


class Ranking:
    def __init__(self, operator: Operator) -> None:
        self._operator, self._study = operator, operator.study
        self._planes = np.empty((0, len(self._study.technologies) + 1))
        self._touched: set[Mix] = set()
        self._least_relaxed_cost = math.inf
        guess = np.ceil(screen(self._study).capacity_mw / np.maximum(self._study.size_mw, 1e-9))
        self._centre: Floats = np.clip(guess, self._study.fewest, self._study.most)  # where that least cost was found

    def bound(self, fewest: Mix, most: Mix) -> float:
        """Return a cost that no mix between these two can go below."""
        slopes = self._planes[:, :-1]
        bounds = np.where(slopes > 0, slopes * fewest, slopes * most).sum(axis=1) + self._planes[:, -1]
        best = float(bounds.max(initial=-math.inf))
        return best - SAFETY * abs(best)

    def batches(self, ceiling: Callable[[], float]) -> Iterator[list[Mix]]:
        """Yield every mix whose bound is not above the ceiling, which may fall meanwhile. Batches grow as they go."""
        study, given = self._study, 0
        if not len(self._planes):
            self._add_plane(self._centre)
        boxes = [(-math.inf, study.fewest, study.most)]
        while batch := self._take(boxes, min(FIRST_BATCH + given // 4, LARGEST_BATCH), ceiling()):
            given += len(batch)
            yield batch

    def _take(self, boxes: list[tuple[float, Mix, Mix]], count: int, ceiling: float) -> list[Mix]:
        batch: list[Mix] = []
        loose = True
        while boxes and len(batch) < count and boxes[0][0] <= ceiling:
            known, fewest, most = heapq.heappop(boxes)
            if (bound := self.bound(fewest, most)) > known:
                heapq.heappush(boxes, (bound, fewest, most))
            elif self._study.obstacle(fewest, most):
                continue
            elif fewest != most:
                for half in self._halves(fewest, most):
                    heapq.heappush(boxes, (self.bound(*half), *half))
            elif loose and fewest not in self._touched:
                loose = self._tighten(fewest)
                heapq.heappush(boxes, (known, fewest, most))
            else:
                batch.append(fewest)
        return batch

    def _halves(self, fewest: Mix, most: Mix) -> list[tuple[Mix, Mix]]:
        width = np.subtract(most, fewest)
        widest = int(np.argmax(width * self._study.size_mw))
        lower = int(width[widest]) // 2
        return [(fewest, changed(most, widest, lower - int(width[widest]))), (changed(fewest, widest, lower + 1), most)]

    def _tighten(self, mix: Mix) -> bool:
        """Add a plane that lifts the bound of this mix, and return whether that bound was loose."""
        before, way = self.bound(mix, mix), np.subtract(mix, self._centre)
        distance_mw, reach_mw = np.abs(way) @ self._study.size_mw, REACH * self._centre @ self._study.size_mw
        if distance_mw > reach_mw > 0:  # the LP moves fast only over short distances, and part of the way often does
            self._add_plane(self._centre + way * reach_mw / distance_mw)
            if self.bound(mix, mix) > max(before, self._least_relaxed_cost) + WORTHWHILE_OF_COST * abs(before):
                return True
        self._touched.add(mix)
        cost = self._add_plane(np.array(mix, float))
        excess = cost - self._least_relaxed_cost
        return cost == math.inf or cost - before > WORTHWHILE_OF_COST * abs(cost) + WORTHWHILE_OF_EXCESS * excess

    def _add_plane(self, counts: Floats) -> float:
        """Return the relaxed cost at these counts."""
        tangent = self._operator.relaxation().tangent(counts)
        if tangent is None:
            return math.inf
        plane = self._study.weight * tangent + np.append(self._study.annuity, 0.0)
        self._planes = np.vstack([self._planes, plane])
        cost = float(plane @ np.append(counts, 1.0))
        if cost < self._least_relaxed_cost:
            self._least_relaxed_cost, self._centre = cost, counts
        return cost
