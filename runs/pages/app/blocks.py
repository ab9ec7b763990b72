"""What a view is made of: plain data, which static/blocks.js draws. Text is never read as markup."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from ...printed import Printed

Block = dict[str, Any]


def answer(words: str) -> Block:
    return {"type": "answer", "text": words}


def heading(words: str) -> Block:
    return {"type": "heading", "text": words}


def text(*sentences: str) -> Block:
    return {"type": "text", "text": " ".join(sentences)}


def note(*sentences: str) -> Block:
    return {"type": "note", "text": " ".join(filter(None, sentences))}


def table(printed: Printed, explained: Sequence[str] = ()) -> Block:
    """Return a table. `explained` can have a sentence for each row, which is shown below the row's name."""
    headers = [header.replace("\n", " ") for header in printed.headers]
    return {"type": "table", "headers": headers, "rows": printed.rows, "note": printed.note, "explained": explained}


def columns_table(columns: Mapping[str, Sequence[str]], remark: str = "") -> Block:
    return table(Printed(list(columns), list(zip(*columns.values(), strict=True)), remark))


def series(name: str, values: Any, style: str = "line") -> Block:
    """Return one series of a chart. Its style is `line`, `reference` (a dashed line) or `bar`. Bars are stacked."""
    return {"name": name, "values": np.round(np.asarray(values, float), 6), "style": style}


def chart(title: str, x_label: str, x: Any, lines: Iterable[Block], **more: Any) -> Block:
    """Return a chart of lines and bars.

    `more` can hold `decimals`, a `mark` at one x, and a shaded `band`. With `opensRound`, a click opens that round.
    With `isStepped`, each value is drawn flat across its period.
    """
    return {"type": "chart", "title": title, "xLabel": x_label, "x": np.asarray(x), "series": list(lines), **more}


def panels(charts: Iterable[Block], *, small: bool = False) -> Block:
    return {"type": "panels", "charts": list(charts), "small": small}
