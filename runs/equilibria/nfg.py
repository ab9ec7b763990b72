"""A payoff table in Gambit's .nfg format."""

import re
from itertools import product

import numpy as np

from ...agents.normal_form import NormalForm
from ...agents.players import Menu

NOTE = "Payoffs within 0.001 of a best deviation are written as equal to it, since Gambit compares exactly."


def to_nfg(table: NormalForm, title: str) -> str:
    stage = table.stage
    # Gambit numbers players and strategies before it names them, and refuses a name that is one of those numbers.
    players = " ".join(_quoted(f"#{p.name}" if p.name.isdecimal() else p.name) for p in stage.players)
    strategies = []
    for player in stage.players:
        labels = [_labels(stage.menus[position]) for position in player.menus]
        combined = ("offer " + ", ".join(reversed(parts)) for parts in product(*reversed(labels)))  # first is fastest
        strategies.append("{ " + " ".join(map(_quoted, combined)) + " }")
    payoffs = np.where(table.gains == 0, table.best_payoffs, table.payoffs)
    rows = (" ".join(f"{value:z.6f}".rstrip("0").rstrip(".") for value in row) for row in payoffs.tolist())
    return "\n".join([f"NFG 1 R {_quoted(title)} {{ {players} }}", "{", *strategies, "}", _quoted(NOTE), "", *rows, ""])


def _labels(menu: Menu) -> list[str]:
    """Name each choice by its units' offers, and by its factor on fixed costs if it overstates them."""
    return [
        "/".join(f"{price:.15g}" for price in prices) + ("" if factor == 1 else f" x{factor:.15g}")
        for prices, factor in zip(menu.prices_per_mwh, menu.fixed_cost_factors, strict=True)
    ]


def _quoted(text: str) -> str:
    """Gambit takes printable ASCII with single inner spaces. Anything else is written as its code, as in U+03B1."""
    return '"' + re.sub(r'[^ -~]|["\\]|^ | $| (?= )', lambda found: f"U+{ord(found[0]):04X}", text) + '"'
