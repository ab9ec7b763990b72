"""The accounts along a line of offers, and the memory that lets games share them."""

import hashlib
import threading
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from ..market.offers import OfferLine
from .accounts import Accounts

REMEMBERED_GRID_POINTS = 200_000  # about 12 MB

CurveTask = tuple[OfferLine, Sequence[int]]  # a line, and the units whose accounts are wanted


@dataclass(frozen=True, eq=False)
class Curve:
    """The accounts of some units at each of their alternative offers."""

    accounts: Accounts  # offers × units
    gap: float  # the largest MIP gap of its clearings
    milp_clearings: int


class CurveMemory:
    """Keeps the latest curves, in a `share` of the usual room. Threads can share it."""

    def __init__(self, share: float = 1.0) -> None:
        self.share = share
        self._curves: dict[bytes, Curve] = {}
        self._points = 0
        self._lock = threading.Lock()

    def curves(self, tasks: Sequence[CurveTask], work_out: Callable[[list[CurveTask]], Iterable[Curve]]) -> list[Curve]:
        """Return the curve of each task. Those that are not remembered go to `work_out` together."""
        keys = [hashlib.blake2b(line.key() + repr(list(of)).encode(), digest_size=16).digest() for line, of in tasks]
        found = {key: curve for key in keys if (curve := self._curves.get(key))}
        missing = {key: task for key, task in zip(keys, tasks, strict=True) if key not in found}
        for key, curve in zip(missing, work_out(list(missing.values())), strict=True):
            found[key] = curve
            self._remember(key, curve)
        return [found[key] for key in keys]

    def _remember(self, key: bytes, curve: Curve) -> None:
        with self._lock:
            if self._curves.setdefault(key, curve) is curve:
                self._points += curve.accounts.revenue.size
            while self._points > self.share * REMEMBERED_GRID_POINTS:
                self._points -= self._curves.pop(next(iter(self._curves))).accounts.revenue.size
