"""The width that figures are drawn at. Letters keep their size, so a narrow figure has fewer panels to a row."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from ...market.errors import InputError
from ..options.parsing import parse_number

NARROWEST_IN, NARROW_IN, WIDEST_IN = 3.25, 5.0, 20.0
PER_INCH = {"mm": 25.4, "cm": 2.54, "pt": 72.27, "in": 1.0}

_asked_in: ContextVar[float | None] = ContextVar("width", default=None)


def parse_width(width: float | str) -> float:
    """Return the inches of a number of inches, or of a length such as 88mm."""
    text = str(width).strip()
    unit = text[-2:] if text[-2:] in PER_INCH else "in"
    inches = parse_number("--width", text.removesuffix(unit)) / PER_INCH[unit]
    if not NARROWEST_IN <= inches <= WIDEST_IN:
        raise InputError(f"--width must be from {NARROWEST_IN:g} to {WIDEST_IN:g} inches, as 3.5 or 88mm, not {text}.")
    return inches


@contextmanager
def drawing_at(width_in: float | None) -> Iterator[None]:
    token = _asked_in.set(width_in)
    try:
        yield
    finally:
        _asked_in.reset(token)


def figure_width_in(usual_in: float) -> float:
    return _asked_in.get() or usual_in


def is_narrow() -> bool:
    return figure_width_in(WIDEST_IN) < NARROW_IN


def even_grid(panels: int, most_columns: int) -> tuple[int, int]:
    """Return rows and columns. Four panels with room for three in a row stand two by two."""
    rows = math.ceil(panels / most_columns)
    return rows, math.ceil(panels / rows)


def columns_that_fit(usual: int, each_in: float, beside_in: float = 0.0) -> int:
    asked_in = _asked_in.get()
    return usual if asked_in is None else max(1, min(usual, int((asked_in - beside_in) / each_in)))
