"""A payoff table in Gambit's .nfg format."""

import re
from itertools import product

import numpy as np

from ...agents.menus import Menu
from ...agents.normal_form import NormalForm

NOTE = "Payoffs within 0.001 of a best deviation are written as equal to it, since Gambit compares exactly."
CLOSED_NOTE = "Profiles that cannot clear have the lowest payoff. Ignore any equilibrium that includes one."


def to_nfg(table: NormalForm, title: str) -> str:
    stage = table.stage
    # Gambit numbers players and strategies before it names them, and refuses a name that is one of those numbers.
    players = " ".join(_quoted(f"#{p.name}" if p.name.isdecimal() else p.name) for p in stage.players)
    strategies = []
    for player in stage.players:
        labels = [_labels(stage.menus[position]) for position in player.menus]
        combined = ("offer " + ", ".join(reversed(parts)) for parts in product(*reversed(labels)))  # first is fastest
        strategies.append("{ " + " ".join(map(_quoted, combined)) + " }")
    payoffs, note = np.where(table.gains == 0, table.best_payoffs, table.payoffs), NOTE
    if not (is_open := np.isfinite(payoffs)).all():
        payoffs, note = np.where(is_open, payoffs, payoffs[is_open].min() - 1), f"{NOTE} {CLOSED_NOTE}"
    rows = (" ".join(f"{value:z.6f}".rstrip("0").rstrip(".") for value in row) for row in payoffs.tolist())
    return "\n".join([f"NFG 1 R {_quoted(title)} {{ {players} }}", "{", *strategies, "}", _quoted(note), "", *rows, ""])


def _labels(menu: Menu) -> list[str]:
    """Name each choice by its units' offers, or its blocks' markups, and by what else departs from the truth."""

    def label(choice: int) -> str:
        if len(menu.blocks) > 1 or menu.part:
            return menu.describe(choice)
        prices = "/".join(f"{price:.15g}" for price in menu.prices_per_mwh[choice])
        return " ".join([prices, *(dial.short(value) for dial, value in menu.departures(choice))])

    return [label(choice) for choice in range(len(menu))]


def _quoted(text: str) -> str:
    """Gambit takes printable ASCII with single inner spaces. Anything else is written as its code, as in U+03B1."""
    return '"' + re.sub(r'[^ -~]|["\\]|^ | $| (?= )', lambda found: f"U+{ord(found[0]):04X}", text) + '"'
