"""A Mesa model of your own: generators that move by small steps, and a regulator who tightens the ε band."""

from dataclasses import replace

import mesa

import bidgame


class Cautious(bidgame.Generator):
    """Moves at most three price steps toward its best response."""

    def choose(self):
        return min(max(self.best_response(), self.last_choice - 3), self.last_choice + 3)


class Regulator(mesa.Agent):
    """Narrows the band by 1 after each round in which the uplift is above the limit."""

    name = "regulator"

    def __init__(self, model, limit_per_mwh):
        super().__init__(model)
        self.limit_per_mwh = limit_per_mwh

    def step(self):
        game = self.model
        if game.history[-1].settlement.figures.total_uplift_per_mwh > self.limit_per_mwh:
            game.recovery = replace(game.recovery, epsilon=max(game.recovery.epsilon - 1, 0))


class WatchedMarket(bidgame.BiddingGame):
    generator_class = Cautious

    def __init__(self, limit_per_mwh=2.0, rng=None):
        super().__init__("greece", recovery="regulated", epsilon=10, rounds=30, rng=rng)
        Regulator(self, limit_per_mwh)


if __name__ == "__main__":
    game = WatchedMarket()
    game.run_model()
    print(game.datacollector.get_model_vars_dataframe()[["round", "total_uplift_per_mwh"]].tail())
    print(f"The band ends at {game.recovery.epsilon:g}, with a mean uplift of {game.result().total_uplift_per_mwh:.3f}")
