"""One day, and then one game, on the Greek case."""

import bidgame

day = bidgame.clear("greece", offers={"U2": 59})
print(day.settlements[["unit", "offer", "energy_mwh", "profit"]])

game = bidgame.run("greece", recovery="regulated", epsilon=10)
print(game.cycle, f"with a producer surplus of {game.producer_surplus:,.0f} EUR a day")
print(game.offers.pivot(index="round", columns="unit", values="offer"))

bidgame.plot(game).figures["trajectories"].savefig("trajectories.png")
