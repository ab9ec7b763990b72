"""Who moves in a round, in which order, and having seen what."""

from __future__ import annotations

from typing import TYPE_CHECKING

from .players import Player
from .stage import Profile, changed
from .strategies.base import is_informed

if TYPE_CHECKING:
    from .game import BiddingGame


def next_profile(game: BiddingGame) -> tuple[Profile, dict[str, Profile]]:
    """Let all learn from the last round, and then move. Also return each mover's choices among those that it saw."""
    last = profile = game.history[-1].profile
    at_once = game.conduct.update == "simultaneous"
    if at_once:  # as one batch, which workers can share
        informed = [player for player in game.stage.players if is_informed(game.generators[player.menus[0]].strategy)]
        game.stage.payoffs([player.menus[0] for player in informed], last)
    game.agents.do("learn", last)
    faced = {}
    for player in _movers(game):
        seen = answered = last if at_once else profile
        for position in player.menus:
            choice = game.generators[position].choose(seen)
            profile, answered = changed(profile, position, choice), changed(answered, position, choice)
        faced[player.name] = answered
    return profile, faced


def _movers(game: BiddingGame) -> list[Player]:
    players, conduct = game.stage.players, game.conduct
    if conduct.update == "random":
        players = [players[position] for position in game.rng.permutation(len(players))]
    return [player for player in players if not conduct.inertia or game.rng.random() >= conduct.inertia]
