"""How a generator chooses its next offer, one strategy a file. A strategy's parameters are those of its constructor.

None imports Mesa at run time, since every command that parses options imports them all.
"""

from collections.abc import Callable

from .base import Strategy
from .best_response import BestResponse
from .fictitious_play import FictitiousPlay
from .fixed_markup import FixedMarkup
from .q_learning import QLearning
from .regret_matching import RegretMatching
from .truthful import Truthful

STRATEGIES: dict[str, Callable[..., Strategy]] = {
    "best-response": BestResponse,
    "truthful": Truthful,
    "fixed-markup": FixedMarkup,
    "fictitious-play": FictitiousPlay,
    "regret-matching": RegretMatching,
    "q-learning": QLearning,
}
