"""`parallel_env`: the game for learning agents from outside."""

from collections.abc import Iterable
from importlib.util import find_spec
from typing import TYPE_CHECKING, Unpack

from ...market.errors import InputError
from ..calls import CaseSource, read_call
from ..options.game import GAME_OPTIONS
from ..options.keywords import GameKeywords
from ..options.parsing import listed
from ..options.signatures import showing_keywords

if TYPE_CHECKING:
    from ..games.environment import BiddingEnv


@showing_keywords()
def parallel_env(
    case: CaseSource, *, players: str | Iterable[str] | None = None, **options: Unpack[GameKeywords]
) -> "BiddingEnv":
    """Return the game of `run` as a PettingZoo parallel environment, whose episodes have `rounds` steps.

    Its agents are `players`, by default all. The others follow `strategy`.
    """
    if find_spec("pettingzoo") is None:
        raise InputError('parallel_env needs PettingZoo. Install it with: pip install "bidgame[pettingzoo]"')
    from ..games.environment import BiddingEnv

    return BiddingEnv(*read_call(case, options, GAME_OPTIONS), None if players is None else listed(players))
