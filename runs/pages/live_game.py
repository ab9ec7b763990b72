"""A game that is watched while it is played."""

import threading
from dataclasses import dataclass, replace
from typing import Any

from ...market.case import Case
from ...market.errors import BidgameError
from ...mechanisms.outlook import Outlook
from ..games.play import build_game, result_of
from ..labels import outcome_label
from ..options.game import RECOVERY_PARAMETERS, GameOptions
from ..options.rules import ROLES, option_applies, rule_name, rule_settings
from ..plots.catalog import run_charts
from ..plots.style import render

# Each browser tab has threads of its own, but the auction, the solver and Matplotlib take one at a time.
ONE_AT_A_TIME = threading.RLock()


@dataclass(frozen=True, eq=False)
class Setup:
    """What the app was started with. Its games differ only in recovery, so they share the auctions."""

    case: Case
    options: GameOptions
    outlook: Outlook

    @property
    def mechanisms(self) -> list[str]:
        return list(dict.fromkeys([*ROLES["recovery"].built_in, rule_name(self.options, "recovery")]))

    def options_for(self, mechanism: str, parameters: dict[str, float]) -> GameOptions:
        """Return the options under this mechanism, with those of the parameters that it has."""
        options = self.options
        if mechanism != rule_name(options, "recovery"):
            unset: dict[str, Any] = dict.fromkeys(RECOVERY_PARAMETERS)
            options = replace(options, recovery=mechanism, **unset)
        taken: dict[str, Any] = {name: value for name, value in parameters.items() if option_applies(name, options)}
        return replace(options, **taken)


def adjustable(options: GameOptions, name: str) -> float | None:
    """Return a parameter's value, if the mechanism has it and can be made with another."""
    return rule_settings(options, "recovery")[name] if option_applies(name, options) else None


class LiveGame:
    """Has the `step` and `running` that Mesa's controls need. It opens with round 1 played."""

    def __init__(self, setup: Setup, options: GameOptions) -> None:
        self.setup, self.options = setup, options
        self.game = build_game(setup.case, options, setup.outlook)
        self.running = True
        self.error = ""
        self.step()

    def step(self) -> None:
        with ONE_AT_A_TIME:
            if not self.running:
                return
            try:
                self.game.step()
            except BidgameError as error:
                self.error = str(error)
            self.running = self.running and self.game.running and not self.error

    def stop(self) -> None:
        self.running = False

    def view(self, figure: str) -> tuple[str, bytes | None]:
        """Return where the game stands, and a figure of its rounds so far as a PNG file, if there is one yet."""
        with ONE_AT_A_TIME:
            if not self.game.history:
                return "No round", None
            result = result_of(self.game, self.setup.case, self.options)
            status = f"Round {result.rounds_played:,}" + ("" if self.game.running else f": {outcome_label(result)}")
            chart = run_charts(result, result.rounds_played).get(figure)
            return status, render(chart.draw(), "png") if chart else None
