"""A strategy of your own. Run this file, or: bidgame run greece --strategy-of U2=own_strategy.py:HillClimber"""

import bidgame


class HillClimber:
    """Move the offer a few steps each round, and turn around when profit falls, or now and then by chance."""

    def __init__(self, stride=2):
        self.stride = stride
        self.payoff_before = None

    def choose(self, generator):
        fell = self.payoff_before is not None and generator.last_payoff < self.payoff_before
        if fell or generator.rng.random() < 0.1:
            self.stride = -self.stride
        self.payoff_before = generator.last_payoff
        return min(max(generator.last_choice + self.stride, 0), int(generator.markups_per_mwh.argmax()))


if __name__ == "__main__":
    game = bidgame.run("greece", strategy=HillClimber(), strategy_of={"U2": "truthful"}, rounds=200)
    low, high = game.intervals["producer_surplus"]
    print(f"Producer surplus of {low:,.0f} to {high:,.0f} EUR a day, and a Nash gap of {game.nash_gap:,.0f} EUR")
