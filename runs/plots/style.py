"""The look that all figures share. They are plain `Figure` objects: no pyplot, and no global settings changed."""

import io
import textwrap
import unicodedata
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any, Literal

import matplotlib
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.ticker import FuncFormatter, MaxNLocator

from .width import figure_width_in, is_narrow

FORMATS = ("png", "svg", "pdf")
DOTS_PER_INCH = 130

# The palette of Okabe and Ito, which colour-blind readers can tell apart.
BLUE, ORANGE, GREEN, VERMILION, PURPLE, SKY, YELLOW = PALETTE = (
    "#0072B2",
    "#E69F00",
    "#009E73",
    "#D55E00",
    "#CC79A7",
    "#56B4E9",
    "#F0E442",
)
INK, FAINT, GRID = "#333333", "#666666", "#E4E4E4"
LEGEND: dict[str, Any] = {"frameon": False, "fontsize": 8.5}

MARGIN_IN, TITLE_IN, LINE_IN = 0.12, 0.26, 0.17
LETTERS_PER_INCH, TITLE_LETTERS_PER_INCH = 13, 9  # of a subtitle, and of a title
KEY_ROW_IN = 0.18
UNDATED: dict[str, Any] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}

_heading: ContextVar[str | None] = ContextVar("heading", default=None)


@dataclass(frozen=True)
class Chart:
    """A figure that is yet to be drawn, and the words that go with it in a report."""

    title: str
    caption: str
    draw: Callable[[], Figure]
    on_request: bool = False  # drawn only when it is named


class Picture(Figure):
    """A figure that a notebook shows without pyplot."""

    def _repr_png_(self) -> bytes:
        return render(self, "png")


@contextmanager
def under_heading(heading: str) -> Iterator[None]:
    """Draw figures for a page that gives them this heading. A title that says more moves into the subtitle."""
    token = _heading.set(heading)
    try:
        yield
    finally:
        _heading.reset(token)


def titled_figure(usual_width_in: float, height_in: float, title: str, subtitle: str = "") -> Figure:
    """Return a figure with `height_in` of room below its heading, in which axes arrange themselves."""
    width_in, points = figure_width_in(usual_width_in), 10 if is_narrow() else 12
    if (heading := _heading.get()) is not None:
        more = "" if title == heading else title.replace(r"\$", "$") + ". "
        title, subtitle = "", more + subtitle
    title = textwrap.fill(title, int(TITLE_LETTERS_PER_INCH * width_in * 12 / points))
    title_in = TITLE_IN + (title.count("\n") - (12 - points) / 12) * 1.25 * points / 72 if title else 0.0
    lines = textwrap.wrap(subtitle, int(LETTERS_PER_INCH * width_in))
    total_in = height_in + MARGIN_IN + title_in + LINE_IN * len(lines)
    figure = Picture(figsize=(width_in, total_in), facecolor="white")
    left, top = MARGIN_IN / width_in, 1 - MARGIN_IN / total_in
    figure.suptitle(title, x=left, y=top, ha="left", fontsize=points, weight="bold", color=INK).set_in_layout(False)
    text = "\n".join(literal(line, len(line)) for line in lines)
    figure.text(left, top - title_in / total_in, text, va="top", fontsize=9, color=FAINT)
    figure.set_layout_engine(ConstrainedLayoutEngine(rect=(0, 0, 1, height_in / total_in), w_pad=0.1, h_pad=0.06))
    return figure


def legend_columns(labels: Sequence[str], width_in: float) -> int:
    """Return the most columns that fit. Each is as wide as its longest label."""
    widths_in = np.array([0.62 + 0.068 * len(label) for label in labels])
    fitting = (n for n in range(len(labels), 1, -1) if sum(map(max, np.array_split(widths_in, n))) <= width_in + 0.1)
    return next(fitting, 1)


def legend_below(figure: Figure, keys: Sequence[Artist]) -> None:
    """Add a legend in as many rows as it needs. The figure grows by those after the first."""
    labels = [str(key.get_label()) for key in keys]
    columns = legend_columns(labels, figure.get_figwidth())
    legend = figure.legend(keys, ["-"] * len(keys), loc="outside lower center", ncols=columns, **LEGEND)
    for text, label in zip(legend.get_texts(), labels, strict=True):  # a legend would skip a leading underscore
        text.set_text(textwrap.fill(label, int(LETTERS_PER_INCH * (figure.get_figwidth() - 0.6))))
    _lengthen(figure, KEY_ROW_IN * ((len(keys) - 1) // columns))


def keys_of(axes: Axes) -> list[Artist]:
    return axes.get_legend_handles_labels()[0]


def _lengthen(figure: Figure, more_in: float) -> None:
    """Give the room below the heading more height, and keep the heading as it is."""
    share, engine = figure.get_figheight() / (figure.get_figheight() + more_in), figure.get_layout_engine()
    figure.set_figheight(figure.get_figheight() + more_in)
    for text in figure.texts:
        text.set_y(1 - share * (1 - text.get_position()[1]))
    if isinstance(engine, ConstrainedLayoutEngine):
        engine.set(rect=(0, 0, 1, 1 - share * (1 - engine.get()["rect"][3])))


def style_axes(axes: Axes, grid: Literal["x", "y"] = "y") -> None:
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(axis=grid, color=GRID, linewidth=0.6)
    axes.set_axisbelow(True)
    axes.tick_params(labelsize=8, colors=INK, length=2.5)
    for axis in (axes.xaxis, axes.yaxis):
        axis.label.set_fontsize(9)


def thousands(axis: Axis) -> None:
    """Write ticks as 2,500, 40k or 1.2M, and never against an offset."""
    axis.set_major_formatter(FuncFormatter(lambda tick, _: short(tick, max(map(abs, axis.get_view_interval())))))


def short(value: float, largest: float, digits: int = 8) -> str:
    """Return a number in the notation that suits the largest of its kind."""
    scale, suffix = (1e6, "M") if largest >= 1e6 else (1e3, "k") if largest >= 2e4 else (1, "")
    rounded = float(f"{round(value / scale, 10):.{digits}g}")
    return f"{rounded:z,.12g}{suffix if rounded else ''}".replace("-", "−")


def round_ticks(axis: Axis, most: int, *, whole: bool = False) -> None:
    axis.set_major_locator(MaxNLocator(most, integer=whole, min_n_ticks=1 if whole else 2, steps=[1, 2, 5, 10]))


def literal(text: str, limit: int = 80) -> str:
    """Return a user's text so that Matplotlib draws it as it is, and not as mathematics, cut to `limit` characters."""
    text = "".join("?" if unicodedata.category(letter) in ("Cc", "Cs") else letter for letter in " ".join(text.split()))
    if len(text) > limit:
        tail = limit // 3  # names often differ only at the end
        text = text[: limit - tail - 1] + "…" + text[len(text) - tail :]
    return text.replace("$", r"\$")


def render(figure: Figure, format: str) -> bytes:
    """Return a figure's file, the same on every call. Publishers refuse the Type 3 fonts of a default PDF."""
    buffer = io.BytesIO()
    with warnings.catch_warnings(), matplotlib.rc_context({"pdf.fonttype": 42, "svg.hashsalt": "bidgame"}):
        warnings.filterwarnings("ignore", "Glyph .* missing from")  # it is drawn as a box
        figure.savefig(buffer, format=format, dpi=DOTS_PER_INCH, metadata=UNDATED.get(format))
    return buffer.getvalue()
