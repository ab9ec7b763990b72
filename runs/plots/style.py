"""The look that all figures share. They are plain `Figure` objects: no pyplot, and no global settings changed."""

import io
import textwrap
import unicodedata
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.ticker import FuncFormatter, MaxNLocator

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
LETTERS_PER_INCH = 13  # of a subtitle
UNDATED: dict[str, Any] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}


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


def new_figure(width_in: float, height_in: float) -> Figure:
    return Picture(figsize=(width_in, height_in), facecolor="white")


def titled_figure(width_in: float, height_in: float, title: str, subtitle: str = "") -> Figure:
    """Return a figure with `height_in` of room below its heading, in which axes arrange themselves."""
    lines = textwrap.wrap(subtitle, int(LETTERS_PER_INCH * width_in))
    total_in = height_in + MARGIN_IN + TITLE_IN + LINE_IN * len(lines)
    figure = new_figure(width_in, total_in)
    left, top = MARGIN_IN / width_in, 1 - MARGIN_IN / total_in
    figure.suptitle(title, x=left, y=top, ha="left", fontsize=12, weight="bold", color=INK).set_in_layout(False)
    text = "\n".join(literal(line, len(line)) for line in lines)
    figure.text(left, top - TITLE_IN / total_in, text, va="top", fontsize=9, color=FAINT)
    figure.set_layout_engine(ConstrainedLayoutEngine(rect=(0, 0, 1, height_in / total_in), w_pad=0.1, h_pad=0.06))
    return figure


def style_axes(axes: Axes) -> None:
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(axis="y", color=GRID, linewidth=0.6)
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
