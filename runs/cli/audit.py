"""`bidgame audit`."""

from textwrap import shorten
from typing import TYPE_CHECKING, Any

from ..labels import accuracy_sentence, count, number, with_unit
from ..options.game import AUDIT_OPTIONS
from .flags import CaseArgument, as_command
from .terminal import say, show_options, show_table

if TYPE_CHECKING:
    from ..audits.result import AuditResult

OFFER_LETTERS = 70


def show(result: "AuditResult") -> None:
    players = count(result.table["player"].nunique(), "player")
    say(f"{result.case.name}: the most that each lever adds to any of {players}, if its rivals offer the truth.")
    show_options(result.options, result.case)
    for design, worst in result.worst.groupby("design", sort=False):
        plain, *others = worst.to_dict("records")
        rows = [_cells(plain, plain["gain"]), *(_cells(row, row["gain_beyond_markup"]) for row in others)]
        gain = with_unit("Gain", "{money}", result.case.currency)
        show_table([str(design), "Player", gain, "Beyond a\nmarkup", "Offer"], rows)
    say()
    for note in result.notes:
        say(note if note in result.failure_notes else f"* {note}")
    if closed := int(result.table["closed_choices"].sum()):
        say(f"{count(closed, 'choice')} would have left a day without a schedule, and could not be made.")
    say(accuracy_sentence(result.gap))
    say(f"Every player, in audit.csv and for `bidgame plot`: {result.folder}")


def _cells(row: dict[Any, Any], added: float) -> list[str]:
    lever = row["lever"].replace("_", "-") + "*" * (row["response"] == "local")
    if not added:
        return [lever, "nobody", "", "", ""]
    offer = shorten(row["offer"], OFFER_LETTERS, placeholder=" …")
    return [lever, row["player"], number(row["gain"]), number(row["gain_beyond_markup"]), offer]


@as_command(show, options=AUDIT_OPTIONS, reads_case=True, long_running="audit")
def command(case: CaseArgument, **options: Any) -> "AuditResult":
    """Find how each design can be gamed, and by whom.

    Rules and their parameters take lists, as in --recovery bid,regulated. The levers that are named are audited, or else all.
    """  # noqa: E501 (Typer keeps line breaks)
    from ..commands.audit import audit

    return audit(case, **options)
