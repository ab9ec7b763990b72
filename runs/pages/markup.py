"""HTML as a tree of elements, in which text can never become markup."""

import base64
from collections.abc import Iterable, Sequence
from importlib import resources
from xml.etree.ElementTree import Element, tostring

from matplotlib.figure import Figure

from ..plots.style import render

PIXELS_PER_INCH = 100  # on the page. The picture itself is finer.
A4_LETTERS, PHONE_LETTERS, TEXT_LETTERS = 98, 46, 20  # what fits across, and the least that a column of text gets
PHONE = "screen and (max-width: 560px)"
# The browser itself refuses scripts and every request, whatever a page holds.
POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"


def element(tag: str, content: str | Iterable[Element] = (), /, **attributes: str) -> Element:
    made = Element(tag, {name.rstrip("_").replace("_", "-"): value for name, value in attributes.items()})
    if isinstance(content, str):
        made.text = content
    else:
        made.extend(list(content))
    return made


def table(
    headers: Sequence[str], rows: Iterable[Sequence[str]], *, text_columns: int = 1, key_columns: int = 1
) -> Element:
    """Return a table with text in its first columns and numbers in the others.

    One that is too wide for A4 comes in parts, each with the key columns. On a phone, a row of a wide one is a card.
    """
    lines = [list(cells) for cells in rows]
    kinds = ["text" if at < text_columns else "number" for at in range(len(headers))]
    widths = [_letters(header, [line[at] for line in lines], kinds[at]) for at, header in enumerate(headers)]
    keys = list(range(min(key_columns, len(headers))))
    parts = [keys.copy()]
    for at in range(len(keys), len(headers)):
        if parts[-1] != keys and sum(widths[column] for column in [*parts[-1], at]) > A4_LETTERS:
            parts.append(keys.copy())
        parts[-1].append(at)

    def cell(tag: str, words: str, at: int) -> Element:
        is_long = kinds[at] == "text" and len(words) > TEXT_LETTERS
        is_unbroken = max(map(len, words.split()), default=0) > TEXT_LETTERS
        classes = " ".join([kinds[at], *["long"] * is_long, *["unbroken"] * is_unbroken])
        return element(tag, words, class_=classes, **({"data_label": headers[at]} if tag == "td" else {}))

    def part(columns: list[int]) -> Element:
        head = element("thead", [element("tr", (cell("th", headers[at], at) for at in columns))])
        body = element("tbody", (element("tr", (cell("td", line[at], at) for at in columns)) for line in lines))
        return element("table", [head, body], class_="wide" * (sum(widths[at] for at in columns) > PHONE_LETTERS))

    return element("div", map(part, parts), class_="table")


def _letters(header: str, cells: Sequence[str], kind: str) -> int:
    """Return the least width of a column, with its padding. Headers and text can wrap, and numbers cannot."""
    widest = max(map(len, cells), default=0)
    word = min(max(map(len, header.split()), default=0), TEXT_LETTERS)
    return 2 + max(word, min(widest, TEXT_LETTERS) if kind == "text" else widest)


def picture(figure: Figure, description: str, narrow: Figure | None = None) -> Element:
    """`narrow` is the same figure as a phone shows it."""
    image = element("img", alt=description, **_image(figure, "src"))
    if narrow is None:
        return image
    return element("picture", [element("source", media=PHONE, **_image(narrow, "srcset")), image])


def _image(figure: Figure, attribute: str) -> dict[str, str]:
    source = "data:image/png;base64," + base64.b64encode(render(figure, "png")).decode()
    width, height = (str(round(PIXELS_PER_INCH * inches)) for inches in figure.get_size_inches())
    return {attribute: source, "width": width, "height": height}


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
