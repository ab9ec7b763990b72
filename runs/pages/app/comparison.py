"""Finished games side by side."""

from collections.abc import Sequence

import pandas as pd

from ...labels import (
    accuracy,
    comparison_notes,
    figure,
    figure_label,
    figure_names,
    money,
    number,
    outcome_label,
    with_unit,
)
from ...printed import Printed
from ...sweeps.words import in_a_list
from ...terms import MONEY, TERMS, TRUTHFUL_MARKET
from ..outline import leading_first
from .blocks import Block, answer, heading, note, table
from .command import command_of
from .game_views import command, downloads
from .live_game import LiveGame, Snapshot

CHARTED = ("consumer_payment", "producer_surplus", "cost_increase_pct")


class Comparison:
    def __init__(self, games: Sequence[LiveGame]) -> None:
        self.games = [Snapshot(live) for live in games]
        self.names = [f"Game {live.number}" for live in games]
        self.figures = list(dict.fromkeys(name for game in self.games for name in figure_names(game.case)))
        currencies = {game.currency for game in self.games}
        self.currency = self.games[0].currency if len(currencies) == 1 else "each case's currency"
        self.has_one_case = all(_market(game) == _market(self.games[0]) for game in self.games)

    @property
    def answer(self) -> str:
        if len(self.games) == 1:
            return "One game has ended. Change a choice and play again, and the two will stand side by side."
        if not self.has_one_case:
            return "These games differ in their case or demand. Compare each with its own truthful market."
        truthful = {money(game.result.truthful_market["consumer_payment"], self.currency) for game in self.games}
        yardstick = f" In the truthful market they pay {truthful.pop()}." if len(truthful) == 1 else ""
        paid = [round(game.result.consumer_payment, 3) for game in self.games]
        if min(paid) == max(paid):
            return f"Consumers pay the same in all these games: {money(paid[0], self.currency)}.{yardstick}"

        def paying(amount: float) -> str:
            return " and in ".join(
                f"game {game.live.number} ({game.live.title})"
                for game, own in zip(self.games, paid, strict=True)
                if own == amount
            )

        return (
            f"Consumers pay least in {paying(min(paid))}: {money(min(paid), self.currency)}. "
            f"They pay {money(max(paid) - min(paid), self.currency)} more in {paying(max(paid))}.{yardstick}"
        )

    @property
    def caveats(self) -> list[str]:
        results = [game.result for game in self.games]
        notes = ["Other opening offers may give another order. bidgame sweep with --starts shows how firm it is."]
        if cut := [str(game.live.number) for game in self.games if not game.result.cycle]:
            notes.append(f"More rounds could move the means of {'games' if cut[1:] else 'game'} {in_a_list(cut)}.")
        notes += [f"{name} is {accuracy(own.gap)}." for name, own in zip(self.names, results, strict=True) if own.gap]
        return [*notes, *comparison_notes(result.mechanism for result in results)]

    @property
    def key(self) -> Printed:
        rows = [
            [f"{name}: {game.live.title}", outcome_label(game.result), "approximate" if game.result.gap else "exact"]
            for name, game in zip(self.names, self.games, strict=True)
        ]
        return Printed(["Game", "Ending", "Clearing"], rows)

    @property
    def means(self) -> Printed:
        rows = [
            [figure_label(name, self.currency), *(figure(name, getattr(game.result, name)) for game in self.games)]
            for name in leading_first(self.figures)
        ]
        truthful = (number(game.result.truthful_market["consumer_payment"]) for game in self.games)
        rows.append([with_unit("Consumer payment in the truthful market", MONEY, self.currency), *truthful])
        return Printed(["Figure", *self.names], rows)

    @property
    def profits(self) -> Printed:
        profits = [game.result.mean_profit for game in self.games]
        units = dict.fromkeys(unit for own in profits for unit in own)
        rows = [[unit, *(number(own.get(unit)) for own in profits)] for unit in units]
        return Printed(["Unit", *self.names], rows, f"After recovery, in {self.currency or 'money'}.")

    @property
    def frame(self) -> pd.DataFrame:
        """The table to download. It has a row for each game, and nothing is rounded."""
        return pd.DataFrame(
            {"game": game.live.number, "title": game.live.title, "case": game.case.name, "currency": game.currency}
            | {
                name: getattr(game.result, name)
                for name in ("ended", "rounds_played", *self.figures, "nash_gap", "gap")
            }
            | {"nash_gap_accuracy": game.result.nash_gap_accuracy}
            | {f"truthful_{name}": game.result.truthful_market.get(name, 0.0) for name in self.figures}
            | {"command": command_of(game.live.setting)}
            for game in self.games
        )


def _market(game: Snapshot) -> tuple[object, ...]:
    """Return what two games must share, if their consumer payments are to be compared."""
    options = game.live.setting.options
    return game.live.setting.case, options.scenario, options.demand_scale, options.sequence


def comparison_view(games: Sequence[LiveGame]) -> list[Block]:
    finished = [live for live in games if live.result]
    if not finished:
        return [note("No game has ended yet. Play one to the end, change a choice and play again to compare them.")]
    comparison, others = Comparison(finished), [str(live.number) for live in games if live not in finished]
    meanings = [TERMS[name].meaning for name in leading_first(comparison.figures)]
    return [
        answer(comparison.answer),
        note(*comparison.caveats, f"Left out, as they have not ended: {', '.join(others)}." if others else ""),
        table(comparison.key) | {"isText": True},
        {"type": "panels", "small": True, "charts": [_bars(comparison, name) for name in CHARTED]},
        heading("Figures"),
        table(comparison.means, [*meanings, TRUTHFUL_MARKET]),
        heading("Mean profit of each unit"),
        table(comparison.profits),
        heading("Keep these games"),
        *map(command, finished),
        downloads(finished),
    ]


def _bars(comparison: Comparison, name: str) -> Block:
    values = [getattr(game.result, name) for game in comparison.games]
    bars = [
        {"name": label, "title": game.live.title, "value": value, "text": figure(name, value)}
        for label, game, value in zip(comparison.names, comparison.games, values, strict=True)
    ]
    return {"type": "bars", "title": figure_label(name, comparison.currency), "bars": bars}
