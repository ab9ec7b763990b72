"""What a player would have made with its other choices, in any round that has been played."""

from dataclasses import dataclass
from functools import cached_property, lru_cache, partial

from ....agents.menus import Menu
from ....agents.stage import Profile, StageGame
from ....market.stack import Floats
from ....mechanisms.outlook import Outlook
from ....mechanisms.recovery.base import payoff
from ...options.auction import build_outlook
from .live_game import LiveGame

CURVES_KEPT = 64


@dataclass(frozen=True, eq=False)
class OfferCurve:
    menu: Menu
    payoffs: Floats  # by choice; −∞ where the day could not clear
    gap: float


class OfferCurves:
    """The curves of one game. They come from separate auctions, so that looking at a game never changes its play.

    Only the engine's thread may call `against`.
    """

    def __init__(self, live: LiveGame) -> None:
        self.live = live
        self.against = lru_cache(CURVES_KEPT)(self._against)

    @cached_property
    def _outlook(self) -> Outlook:
        return build_outlook(self.live.setting.case, self.live.setting.options)

    def _against(self, number: int, position: int, profile: Profile) -> OfferCurve:
        """Return the curve of one menu on the day of this round, while the rest of the profile stays."""
        game, outlook = self.live.game, self._outlook
        if game.stage.outlook.is_sequence:
            outlook = Outlook(outlook.on(game.history[number - 1].parts[0].case))
        stage = StageGame(outlook, game.recovery, game.conduct.firms, game.conduct.levers)
        (curves,) = stage.curves([(position, profile)])
        payoffs = curves.expected(partial(payoff, game.recovery)).sum(axis=1)
        return OfferCurve(stage.menus[position], payoffs, curves.gap)
