"""How a result shows itself in Python: one line at the prompt, and a table too in a notebook."""

import html
from abc import ABC, abstractmethod
from dataclasses import fields
from typing import Any

import pandas as pd

from .labels import figure, figure_label

MOST_ROWS = 30


class Overview(ABC):
    """The base of every result. A dataclass that derives from it needs `repr=False`, to keep this `__repr__`."""

    @abstractmethod
    def _headline(self) -> str: ...

    @abstractmethod
    def _overview(self) -> pd.DataFrame: ...

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self._headline()}>"

    def _repr_html_(self) -> str:
        table = self._overview().to_html(index=False, max_rows=MOST_ROWS, na_rep="-", escape=True)
        notes = "".join(f"<p>{html.escape(note)}</p>" for note in getattr(self, "notes", ()))
        # The classes keep notebooks from reading a dollar sign as mathematics.
        return f'<div class="tex2jax_ignore mathjax_ignore"><p>{html.escape(self._headline())}</p>{table}{notes}</div>'


def plain_fields(result: Any) -> dict[str, Any]:
    """Return the fields of a result that go into its JSON document: all but those declared with `repr=False`."""
    return {entry.name: getattr(result, entry.name) for entry in fields(result) if entry.repr}


def figures_table(figures: object, names: list[str], currency: str) -> pd.DataFrame:
    rows = [(figure_label(name, currency), figure(name, getattr(figures, name))) for name in names]
    return pd.DataFrame(rows, columns=["figure", "value"])
