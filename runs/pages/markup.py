"""HTML as a tree of elements, in which text can never become markup."""

import base64
from collections.abc import Iterable, Sequence
from importlib import resources
from xml.etree.ElementTree import Element, tostring

from matplotlib.figure import Figure

from ..plots.style import render

PIXELS_PER_INCH = 100  # on the page. The picture itself is finer.
# The browser itself refuses scripts and every request, whatever a page holds.
POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"


def element(tag: str, content: str | Iterable[Element] = (), /, **attributes: str) -> Element:
    made = Element(tag, {name.rstrip("_").replace("_", "-"): value for name, value in attributes.items()})
    if isinstance(content, str):
        made.text = content
    else:
        made.extend(list(content))
    return made


def table(headers: Sequence[str], rows: Iterable[Sequence[str]], *, text_columns: int = 1) -> Element:
    """Return a table with text in its first columns and numbers in the others."""

    def row(tag: str, cells: Sequence[str]) -> Element:
        kinds = ["text"] * text_columns + ["number"] * len(cells)
        return element("tr", (element(tag, cell, class_=kind) for cell, kind in zip(cells, kinds, strict=False)))

    parts = [element("thead", [row("th", headers)]), element("tbody", (row("td", cells) for cells in rows))]
    return element("div", [element("table", parts)], class_="table")


def picture(figure: Figure, description: str) -> Element:
    source = "data:image/png;base64," + base64.b64encode(render(figure, "png")).decode()
    width, height = (str(round(PIXELS_PER_INCH * inches)) for inches in figure.get_size_inches())
    return element("img", src=source, alt=description, width=width, height=height)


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
