"""A recovery mechanism of your own. Run this file, or: bidgame run greece --recovery own_mechanism.py:SharedLoss"""

import numpy as np

import bidgame


class SharedLoss:
    """Refund half of a day's loss to the units that offer within epsilon of their cost."""

    def __init__(self, epsilon=5.0):
        self.epsilon = epsilon

    def payment(self, accounts):
        loss = np.maximum(-accounts.market_profit, 0)
        return np.where(accounts.markup_per_mwh <= self.epsilon, loss / 2, 0)


if __name__ == "__main__":
    game = bidgame.run("greece", recovery=SharedLoss(epsilon=3), rounds=30)
    print(f"Uplift of {game.total_uplift_per_mwh:.3f} EUR/MWh, on the {game.engine} engine")
