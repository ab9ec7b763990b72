"""Games small enough to work by hand or by brute force, and payoffs that come from one settled day at a time."""

from dataclasses import replace
from functools import cache
from itertools import product

import numpy as np

from bidgame import Case, Unit
from bidgame.market.clearing import Market
from bidgame.market.offers import Offers
from bidgame.mechanisms.auction import Auction
from bidgame.mechanisms.recovery import RECOVERY_MECHANISMS
from bidgame.mechanisms.settlement import settle

# Both players must run, below the price. With recovery each earns 50 × its markup, whatever the other does.
MUST_RUN = Case(
    units=(
        Unit(name="hydro", max_mw=500, cost_per_mwh=5, strategic=False),
        Unit(name="a", max_mw=50, min_mw=50, cost_per_mwh=10, no_load_cost=100, must_run=True),
        Unit(name="b", max_mw=50, min_mw=50, cost_per_mwh=12, must_run=True),
    ),
    demand_mw=(200,),
    price_cap=19,
)

# Each would undercut the other, until the rest of the demand at the cap pays more. No pure equilibrium is left.
PRICE_WAR = Case(
    units=(
        Unit(name="a", max_mw=100, min_mw=1, cost_per_mwh=10),
        Unit(name="b", max_mw=100, min_mw=1, cost_per_mwh=10),
        Unit(name="c", max_mw=100, cost_per_mwh=45, strategic=False),
    ),
    demand_mw=(60, 90, 130),
    price_cap=40,
    price_step=3,
)


def with_firms(case, **firm_of):
    return replace(case, units=[replace(unit, firm=firm_of.get(unit.name)) for unit in case.units])


class BruteForce:
    """A profile is a (markup, factor) for each strategic unit."""

    def __init__(self, case, recovery="none", firms="common", overstate=None, **parameters):
        self.case, self.auction = case, Auction(Market(case))
        self.recovery = RECOVERY_MECHANISMS[recovery](**parameters)
        self.after_recovery = recovery != "cost" or parameters.get("anticipated")
        self.strategic = [unit for unit in case.units if unit.strategic]
        self.owner = {unit.name: (firms != "ignore" and unit.firm) or unit.name for unit in case.units}
        self.strategies = {}
        for player in dict.fromkeys(self.owner[unit.name] for unit in self.strategic):
            units = [unit for unit in self.strategic if self.owner[unit.name] == player]
            rooms = [case.price_cap - unit.cost_per_mwh for unit in units]
            open_to = [list(product(np.arange(0, r + 1e-9, case.price_step), {1, overstate or 1})) for r in rooms]
            shared = [[(min(markup, room), factor) for room in rooms] for markup, factor in open_to[0]]
            joint = product(*open_to) if firms == "by-unit" else shared
            self.strategies[player] = [dict(zip([unit.name for unit in units], c, strict=True)) for c in joint]
        self.payoffs = cache(self._payoffs)

    def _payoffs(self, profile):
        offers = Offers.truthful(self.case)
        for unit, (markup, factor) in zip(self.strategic, profile, strict=True):
            index = self.case.units.index(unit)
            offers.price_per_mwh[index], offers.fixed_cost_factor[index] = round(unit.cost_per_mwh + markup, 9), factor
        settled = settle(self.auction, self.recovery, self.auction.hold(offers))
        earned = settled.profit if self.after_recovery else settled.day.accounts.market_profit
        owners = np.array(list(self.owner.values()))
        return {player: earned[owners == player].sum() for player in self.strategies}

    def deviated(self, profile, strategy):
        return tuple(strategy.get(unit.name, old) for unit, old in zip(self.strategic, profile, strict=True))

    def deviations(self, player, profile):
        return np.array([self.payoffs(self.deviated(profile, other))[player] for other in self.strategies[player]])

    def gain(self, player, profile):
        return self.deviations(player, profile).max() - self.payoffs(profile)[player]

    def equilibria(self):
        for strategies in product(*self.strategies.values()):
            chosen = {name: choice for strategy in strategies for name, choice in strategy.items()}
            profile = tuple(chosen[unit.name] for unit in self.strategic)
            if all(self.gain(player, profile) <= 1e-3 for player in self.strategies):
                yield profile

    def profiles(self, offers):
        """Read a table of offers, which has every unit in the case's order."""
        strategic = [unit.strategic for unit in self.case.units]
        shape = (-1, len(strategic))
        markups = (offers["offer"].to_numpy().reshape(shape) - self.case.arrays.cost_per_mwh).round(6)[:, strategic]
        factors = np.array(offers.get("fixed_cost_factor", np.ones(len(offers)))).reshape(shape)[:, strategic]
        return [tuple(zip(*row, strict=True)) for row in zip(markups.tolist(), factors.tolist(), strict=True)]
