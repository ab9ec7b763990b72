"""What a player may choose besides one markup, one lever a file. Each gives the game an option of its own.

`--help` reads these files, so they import nothing heavy. Their order is that of the tie rule.
"""

from .base import Lever
from .below_cost import BelowCost
from .blocks import Blocks
from .fixed_costs import FixedCosts
from .min_up import MinUp
from .raise_minimum import RaiseMinimum
from .reserve_markups import ReserveMarkups
from .withhold import Withhold

LEVERS: dict[str, type[Lever]] = {
    lever.option: lever for lever in (FixedCosts, Withhold, RaiseMinimum, MinUp, ReserveMarkups, Blocks, BelowCost)
}
