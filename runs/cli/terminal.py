"""Lines and tables for people. Nothing printed here is read as markup."""

from __future__ import annotations

import re
import shutil
import textwrap
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from ..labels import figure, figure_label, figure_names, mechanism_label, netting_notes, number, quoted, unusual_options
from ..options.game import mechanism_of
from ..options.parsing import flag
from ..printed import Printed, engine_sentences

if TYPE_CHECKING:
    from ...market.case import Case
    from ..days.result import Cleared
    from ..equilibria.result import EquilibriaResult
    from ..games.result import RunResult

SAME_PRICE = 1e-6


def price_text(price: float, low: float, high: float) -> str:
    """Return a price, followed by its range where the rule could have chosen another."""
    return number(price, 2) + (f" ({low:z,.6g} to {high:z,.6g})".replace("inf", "∞") if high - low > SAME_PRICE else "")


def printable(text: str) -> str:
    """Replace the control characters, with which a name could steer the terminal."""
    return re.sub(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]", "?", text)


def say(text: str = "") -> None:
    width = shutil.get_terminal_size().columns
    print(textwrap.fill(printable(text), width, break_long_words=False, break_on_hyphens=False))


def show_table(headers: Sequence[str], rows: Iterable[Sequence[str]], *, faint: Sequence[int] = ()) -> None:
    """Print names in the first column and numbers in the others. The rows at the positions `faint` are dimmed."""
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for position, header in enumerate(headers):
        table.add_column(Text(printable(header)), justify="right" if position else "left", overflow="fold")
    for position, row in enumerate(rows):
        table.add_row(*(Text(printable(cell)) for cell in row), style="dim" if position in faint else None)
    console = Console()
    with console.capture() as captured:  # Rich would exit on a broken pipe by itself
        console.print(table)
    print("\n" + captured.get(), end="")


def show_prices(headers: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    """Print a table whose cells come from `price_text`, and explain its brackets if it has any."""
    show_table(headers, rows)
    if any("(" in text for row in rows for text in row[1:]):
        say("In brackets: the range of prices that the rule could equally have chosen.")


def show_printed(*tables: Printed) -> None:
    for table in tables:
        if table.rows:
            show_table(table.headers, table.rows)
        if table.note:
            say(table.note)


def show_figures(result: RunResult | Cleared, heading: str) -> None:
    names, currency = figure_names(result.case), result.case.currency
    rows = [(figure_label(name, currency), figure(name, getattr(result, name))) for name in names]
    show_table([heading, ""], rows)


def show_heading(case: Case, options: Mapping[str, Any], what: str) -> None:
    say(f"{case.name}, recovery {mechanism_label(mechanism_of(options))}: {what}.")
    show_options(options, case)


def show_options(options: Mapping[str, Any], case: Case) -> None:
    if unusual := unusual_options(options, case):
        say(f"Options: {' '.join(_as_flags(name, value) for name, value in unusual.items())}")
    for note in netting_notes(options, case):
        say(note)


def _as_flags(name: str, value: Any) -> str:
    if isinstance(value, Mapping):
        return " ".join(f"{flag(name)} {quoted(f'{key}={item}')}" for key, item in value.items())
    return f"{flag(name)} {value:g}" if isinstance(value, float) else f"{flag(name)} {quoted(value)}"


def show_engine(*results: RunResult | Cleared | EquilibriaResult) -> None:
    """Say which engine cleared these results, and whether they are all exact."""
    milp_clearings, gap = sum(result.milp_clearings for result in results), max(result.gap for result in results)
    say()
    for sentence in engine_sentences(results[0].engine, results[0].engine_reason, milp_clearings, gap):
        say(sentence)
