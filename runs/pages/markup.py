"""HTML as a tree of elements, in which text can never become markup."""

import base64
import re
from collections.abc import Iterable, Sequence
from importlib import resources
from xml.etree.ElementTree import Element, tostring

import numpy as np
from matplotlib.figure import Figure

from ..plots.style import render

PIXELS_PER_INCH = 100  # on the page. The picture itself is finer.
A4_LETTERS, PHONE_LETTERS = 100, 46  # how many letters fit across
TEXT_LETTERS = 20  # longer text may wrap
# The browser itself refuses scripts and every request, whatever a page holds.
POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
FLAG = re.compile(r"(--[a-z][a-z-]{1,20})")


def element(tag: str, content: str | Iterable[Element] = (), /, **attributes: str) -> Element:
    made = Element(tag, {name.rstrip("_").replace("_", "-"): value for name, value in attributes.items()})
    if isinstance(content, str):
        made.text = content
    else:
        made.extend(list(content))
    return made


def paragraph(words: str, **attributes: str) -> Element:
    """Return a paragraph in which no line breaks inside a flag such as `--rounds`."""
    first, *rest = FLAG.split(words)
    made = element("p", first, **attributes)
    for flag, after in zip(rest[::2], rest[1::2], strict=True):
        made.append(element("kbd", flag))
        made[-1].tail = after
    return made


def table(
    headers: Sequence[str], rows: Iterable[Sequence[str]], *, text_columns: int = 1, key_columns: int = 1
) -> Element:
    """Return a table with text in its first columns and numbers in the others.

    A table that is too wide for A4 is split into parts, and each part repeats the key columns. On a phone, each row of
    a wide table is shown as a card.
    """
    lines = [list(cells) for cells in rows]
    kinds = ["text" if at < text_columns else "number" for at in range(len(headers))]
    widths = [_letters(header, [line[at] for line in lines], kinds[at]) for at, header in enumerate(headers)]
    keys = list(range(min(key_columns, len(headers))))
    parts = _parts(widths, keys)

    def cell(tag: str, words: str, at: int) -> Element:
        is_long = kinds[at] == "text" and len(words) > TEXT_LETTERS
        is_unbroken = max(map(len, words.split()), default=0) > TEXT_LETTERS
        classes = " ".join([kinds[at], *["long"] * is_long, *["unbroken"] * is_unbroken])
        words = words.replace(" to ", "\N{NO-BREAK SPACE}to ") if kinds[at] == "number" else words
        return element(tag, words, class_=classes, **({"data_label": headers[at]} if tag == "td" else {}))

    def part(columns: list[int]) -> Element:
        head = element("thead", [element("tr", (cell("th", headers[at], at) for at in columns))])
        body = element("tbody", (element("tr", (cell("td", line[at], at) for at in columns)) for line in lines))
        return element("table", [head, body], class_="wide" * (sum(widths[at] for at in columns) > PHONE_LETTERS))

    return element("div", map(part, parts), class_="table")


def _parts(widths: Sequence[int], keys: list[int]) -> list[list[int]]:
    """Return the columns of the fewest parts that fit, with about as many in each."""
    others = range(len(keys), len(widths))
    for count in range(1, len(others) + 1):
        parts = [keys + columns.tolist() for columns in np.array_split(others, count)]
        if all(sum(widths[at] for at in part) <= A4_LETTERS for part in parts):
            return parts
    return [[*keys, at] for at in others] or [keys]


def _letters(header: str, cells: Sequence[str], kind: str) -> int:
    """Return the least width of a column, with its padding. Headers, text and ranges can wrap."""
    pieces = cells if kind == "text" else [end for cell in cells for end in cell.replace(" to ", " to\n").split("\n")]
    widest = max(map(len, pieces), default=0)
    word = min(max(map(len, header.split()), default=0), TEXT_LETTERS)
    return 2 + max(word, min(widest, TEXT_LETTERS) if kind == "text" else widest)


def picture(figure: Figure, description: str, shown_on: str) -> Element:
    """Return a figure as an embedded image. `shown_on` is `page` or `phone`, and the other of the two hides it."""
    source = "data:image/png;base64," + base64.b64encode(render(figure, "png")).decode()
    width, height = (str(round(PIXELS_PER_INCH * inches)) for inches in figure.get_size_inches())
    return element("img", src=source, alt=description, width=width, height=height, class_=shown_on)


def document(title: str, body: Iterable[Element]) -> str:
    head = [
        element("meta", charset="utf-8"),
        element("meta", http_equiv="Content-Security-Policy", content=POLICY),
        element("meta", name="viewport", content="width=device-width, initial-scale=1"),
        element("title", title),
        element("link", rel="icon", href="data:,"),
        element("style", (resources.files(__package__) / "report.css").read_text("utf-8")),
    ]
    page = element("html", [element("head", head), element("body", body)], lang="en")
    return f"<!DOCTYPE html>\n{tostring(page, 'unicode', method='html')}\n"
