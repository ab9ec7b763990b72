"""Records of arrays that hold one auction, or a stack of alternative ones, its *points*, along a leading axis."""

from collections.abc import Iterator, Sequence
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]


def freeze(record: object) -> None:
    """Make a record's arrays read-only."""
    for values in vars(record).values():
        if isinstance(values, np.ndarray):
            values.flags.writeable = False


class Stackable:
    """Base of dataclasses whose fields are all arrays. A *stack* has one more axis, in front, on every field."""

    @classmethod
    def stack(cls, points: Sequence[Self]) -> Self:
        return cls(**{name: np.stack([vars(point)[name] for point in points]) for name in vars(points[0])})

    def stacked(self) -> Self:
        """Return this one point as a stack of one."""
        return self[np.newaxis]

    def repeated(self, points: int) -> Self:
        """Return a stack of copies of this one point."""
        return type(self)(**{name: values[np.newaxis].repeat(points, axis=0) for name, values in vars(self).items()})

    def read_only(self) -> Self:
        """Return views that cannot be written to, for code that is a user's own."""
        views = self[...]
        freeze(views)
        return views

    def __getitem__(self, index: Any) -> Self:
        return type(self)(**{name: np.asarray(values[index]) for name, values in vars(self).items()})

    def __len__(self) -> int:
        return len(next(iter(vars(self).values())))

    def __iter__(self) -> Iterator[Self]:
        return (self[index] for index in range(len(self)))
