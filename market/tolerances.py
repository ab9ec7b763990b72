"""Ties and tolerances. They decide which path a game takes, so they are part of the model."""

MONEY_TOLERANCE = 1e-3
POWER_TOLERANCE_MW = 1e-6
PRICE_TOLERANCE = 1e-9
PRICE_DECIMALS = 9

# Unit number `rank` of n, by true cost and then name, clears with its offer raised by this much × rank / n.
TIE_NUDGE_PER_MWH = 1e-4
