"""The one table of words: each figure, column, option and rule, with its unit and what it means."""

import math
from dataclasses import dataclass, replace
from typing import Any

from .labels import number, result_label, value_label, with_unit

MONEY, PRICE = "{money}", "{money}/MWh"
MOST_DECIMALS = 6


@dataclass(frozen=True)
class Term:
    label: str
    unit: str = ""
    meaning: str = ""
    decimals: int | None = 0  # None for text
    factor: float = 1.0  # 100 shows a share in percent
    edge: float | None = None  # a value near this gets more decimals, so that a small loss never reads as 100 %

    def header(self, currency: str) -> str:
        return with_unit(self.label, self.unit, currency)

    def cell(self, value: Any) -> str:
        if value is None or (isinstance(value, float) and math.isnan(value)):
            return "-"
        if self.decimals is None or isinstance(value, str):
            return ("yes" if value else "no") if isinstance(value, bool) else value_label(value)
        shown = self.factor * value
        if self.unit == MONEY and abs(shown) < 10 and round(shown, 2) % 1:
            return number(shown, 2)
        enough = (places for places in range(self.decimals, MOST_DECIMALS + 1) if round(shown, places) != self.edge)
        return number(shown, next(enough, self.decimals))

    def named(self, label: str) -> "Term":
        return replace(self, label=label)


def text(label: str, meaning: str = "") -> Term:
    return Term(label, meaning=meaning, decimals=None)


def percent(label: str, meaning: str = "", decimals: int = 1, edge: float | None = None) -> Term:
    """Return the term of a share that is stored as a fraction, and shown in percent."""
    return Term(label, "%", meaning, decimals, 100, edge)


def _figures(**meanings: str) -> dict[str, Term]:
    """Return the terms of a game's figures, with the labels that they have in the terminal and the plots."""
    terms = {}
    for name, meaning in meanings.items():
        label, unit = result_label(name)
        decimals = 2 if unit == "%" else 3 if unit == PRICE or name == "lerner_index" else 0
        terms[name] = percent(label, meaning, 2) if name.endswith("_share") else Term(label, unit, meaning, decimals)
    return terms


FIGURES = _figures(
    consumer_payment="What consumers pay for energy, reserve and all side payments.",
    consumer_cost="What consumers pay, plus the value of the demand that is not served.",
    producer_surplus="The profit of all units on their true costs, after side payments.",
    total_uplift_per_mwh="What consumers pay beyond the energy price: reserve and side payments.",
    reserve_uplift_per_mwh="The part of the uplift that pays for reserve.",
    cost_increase_pct="How much more the schedule truly costs than the one that truthful offers lead to.",
    surplus_over_cost_pct="Producers' profit as a share of the true cost.",
    true_cost="What the schedule costs to run, plus the value of any demand that is not served.",
    offered_cost="What the schedule would cost if the offers were true.",
    congestion_rent="What consumers pay and no unit gets, because full lines give the buses different prices.",
    nash_gap="What all players together could still gain by changing their offers, each on its own. 0 is an "
    "equilibrium.",
    mean_markup_per_mwh="How far above their true costs the strategic units offer.",
    lerner_index="The share of the energy price that truthful offers would take away.",
    hhi="The Herfindahl-Hirschman index of concentration: the sum of the owners' squared shares. A monopoly has "
    "10,000.",
    outside_band_share="The strategic offers that are not within ε of the true cost.",
    loss_share="How often a unit ends a day at a loss, after recovery.",
    mitigated_share="The strategic offers that the mitigation rule replaced.",
    cycle_period="The number of rounds after which the offers repeat.",
)
ACCOUNTS = {
    "unit": text("Unit"),
    "firm": text("Firm"),
    "scenario": text("Scenario"),
    "strategic": text("Strategic", "Whether the unit chooses its offer. The others always offer their cost."),
    "cost_per_mwh": Term("True cost", PRICE, "The cost of a MWh in the unit's first step of output.", 2),
    "offer": Term("Offer", PRICE, "The price that the unit asks for that MWh.", 2),
    "mitigated_offer": Term("After mitigation", PRICE, "The offer that the auction cleared.", 2),
    "incentive_to_lie": Term("Incentive to lie", MONEY, "What a player gains if it alone leaves its truthful offer."),
    "energy_mwh": Term("Energy", "MWh"),
    "revenue": Term("Revenue", MONEY, "What the market pays for energy and reserve, before recovery."),
    "running_cost": Term("Running cost", MONEY, "The true cost of output, starts, stops and no-load hours."),
    "recovery_payment": Term("Recovery payment", MONEY, "The side payment of the recovery mechanism."),
    "profit": Term("Profit", MONEY, "Revenue and recovery payment, less running cost."),
    "gain_over_truthful": Term("Gain", MONEY, "That profit, less the profit in the truthful market."),
    "capacity_share": percent("Share of capacity"),
    "pivotal_hours": Term("Pivotal", "h", "The hours in which demand and reserve cannot be met without this owner.", 1),
}
LEVERS = {
    "markup": text("Markup", "Offering energy above its true cost."),
    "blocks": text("Markups by hour", "Choosing a markup for each block of hours."),
    "min_markup": text("Offers below cost", "Offering energy below its true cost."),
    "overstate": text("Fixed costs", "Declaring start and no-load costs as a multiple, or factor, of the true ones."),
    "reserve_markups": text("Reserve markup", "Offering reserve above its true cost."),
    "withhold": text("Withholding", "Leaving a share of the unit's capacity out of its offer."),
    "raise_minimum": text("Raised minimum", "Declaring a minimum output that is a share of the way to the maximum."),
    "min_up": text("Minimum up time", "Declaring more hours than the unit must really stay on."),
    "all": text("All levers", "All of these at once."),
}
PRICING = {
    "pricing": text("Pricing rule"),
    "mean_energy_price": Term("Mean price", PRICE, "The energy price, weighted by the demand served.", 2),
    "side_payments": Term(
        "Side payments", MONEY, "What units are paid outside the prices, less what they are charged."
    ),
    "total_make_whole": Term(
        "Make-whole", MONEY, "The units' losses on their offered costs at these prices, whether or not they are paid."
    ),
    "total_lost_opportunity": Term(
        "Lost opportunity", MONEY, "What all parties would gain by choosing their own schedules at these prices."
    ),
}
INVESTMENT = {
    "technology": text("Technology"),
    "capacity_mw": Term("Capacity", "MW"),
    "renewable_mw": Term("Renewables", "MW"),
    "total_cost": Term(
        "Total cost", MONEY, "A year's annuities and operating cost, plus the value of unserved demand."
    ),
    "planner_cost": Term("The planner's total cost", MONEY, "That of the cheapest mix, whatever its units earn."),
    "cost_gap_pct": Term("Cost gap", "%", "How much more the mix costs than the planner's.", 3, edge=0),
    "annuities": Term("Annuities", MONEY, "The yearly cost of building the units."),
    "operating_cost": Term("Operating cost", MONEY, "The cost of output, starts, stops and no-load hours."),
    "unserved_mwh": Term("Unserved energy", "MWh", "The demand that goes unmet in a year.", edge=0),
    "peak_shed_mw": Term(
        "Load shed at the peak", "MW", "It is cheaper to leave this unserved than to build for it.", 1
    ),
    "average_cost_per_mwh": Term("Cost to consumers", PRICE, "All payments, for each MWh served.", 2),
    "profit_after_annuities": Term("Profit", MONEY, "What all its units earn beyond operating cost and annuities."),
    "recovery_ratio": percent(
        "Annuity earned", "What the worst unit earns towards its annuity. Below 100 % it makes a loss.", 2, edge=100
    ),
    "strategic_recovery_ratio": percent("Annuity earned with bidders", "The same, with strategic days.", 2, edge=100),
    "lowest_profit_share": percent("Lowest profit", "Of any unit in any commitment, over its costs.", 2, edge=0),
    "highest_profit_share": percent("Highest profit", decimals=2, edge=0),
    "extra_profit": Term("Profit added by bidders", MONEY, "Against truthful offers."),
    "extra_cost": Term("Cost added by bidders", MONEY),
    "extra_consumer_payment": Term("Payment added by bidders", MONEY),
}
TERMS = FIGURES | ACCOUNTS | PRICING | INVESTMENT

# An option that is not here is explained by its line of `--help`.
OPTIONS = LEVERS | {
    "recovery": text("Recovery mechanism"),
    "pricing": text("Pricing rule"),
    "mitigation": text("Mitigation rule"),
    "strategy": text("Bidders"),
    "epsilon": Term("ε", PRICE, "The largest markup that the recovery mechanism honours."),
    "alpha": text("α", "The margin on variable cost that the recovery mechanism pays, as a share."),
    "price_cap": Term("Price cap", PRICE, "The highest offer allowed."),
    "price_step": Term("Price step", PRICE, "The step between the offers that a player can make."),
    "rounds": text("Round limit", "The most rounds that a game can last."),
    "start": text("Opening offers", "0 opens with truthful offers, and any other number with a random draw."),
    "starts": text("Random openings", "How many random opening offers were played."),
    "update": text("Order of moves", "Whether players move at once, in order of true cost, or in random order."),
    "gap": text("MIP gap"),
    "burn_in": text("Burn-in"),
    "set": text("Changes to the case"),
    "method": text("Method"),
    "by": text("Mixes found by", "The method that finds the mix under each pricing rule."),
    "renewable_mw": Term("Renewables", "MW", "The capacity to which all renewables together are scaled."),
    "year_hours": Term("Length of the year", "h", "The year that the study's hours stand for."),
}

RULES = {
    "recovery": {
        "none": "A unit keeps its market profit, or its loss.",
        "cost": "A unit that ends the day at a loss is paid that loss.",
        "variable-cost": "Fixed costs are refunded. A unit short of its variable cost gets that and a margin α.",
        "bid": "A unit that earns less than it asked for is paid the difference.",
        "regulated": "A unit is paid what it asked for, but only if its offer is within ε of its true cost.",
        "capped": "A unit is paid what it asked for, with its markup counted only up to ε.",
        "lost-opportunity": "A unit is paid what it could have gained by choosing its own schedule.",
    },
    "pricing": {
        "fixed": "The cost of one more MWh from the running units. Start and no-load costs never reach the price.",
        "ip": "Marginal prices, and a payment or charge that leaves each committed unit what it asked for.",
        "ip:positive": "As ip, but units are only paid and never charged.",
        "convex-hull": "The prices at which units would gain least by choosing their own schedules.",
        "relaxed": "Marginal prices if units could be partly on. A unit that is off can set the price.",
        "relaxed:loose": "As relaxed, but a unit that is partly on keeps its full steps and ramps.",
        "scalable": "Marginal prices if a unit that is partly on were a smaller unit in every respect.",
        "partial-hull": "As relaxed, but only running units can set the price.",
        "relaxed-min": "Marginal prices if running units had no minimum output.",
        "aic": "Average incremental cost: prices that also cover the running units' fixed costs.",
        "adder": "All prices rise by the same amount until no unit makes a loss.",
        "limited": "Prices rise as little as it takes to keep make-whole payments small.",
        "limited:l2": "As limited, with the rise spread over more hours.",
        "dual-pricing": "Prices rise in the hours where that saves most make-whole payments.",
        "sem": "The Irish uplift: prices rise until every run of every unit covers its cost.",
        "pay-as-bid": "There is no market price. Each unit is paid its own bid.",
        "vcg": "Each owner is paid its bid, plus what the market would cost more without it.",
    },
    "mitigation": {
        "none": "Offers are cleared as they were made.",
        "conduct-impact": "High offers are lowered before the auction, but only if they move the market.",
        "pivotal": "Owners that the market cannot do without may add only a little to their costs.",
    },
    "strategy": {
        "best-response": "Each makes the offer that would have paid best against the others' latest offers.",
        "truthful": "All offer their true costs.",
        "fixed-markup": "All add the same markup to their costs in every round.",
        "fictitious-play": "Each makes the offer that would have paid best over all the rounds so far.",
        "regret-matching": "Each draws an offer, and favours those that it regrets not having made.",
        "q-learning": "Each learns by trial and error, and sees only its own profit.",
    },
    "method": {
        "screening": "Each layer of demand goes to the technology that is cheapest for the hours that it runs.",
        "planner": "A planner builds the mix of least total cost, whatever its units earn.",
        "score": "One mix is run for a year, priced and settled.",
        "search": "A search finds the cheapest mix that breaks even: no unit would leave it, and none would enter.",
        "entry-exit": "Units enter and leave one at a time, by the profit that they make.",
        "spread": "One mix is settled under several commitments of nearly the least cost.",
        "sweep": "The mix that each pricing rule sustains is set beside that of a planner, who seeks the least cost.",
    },
}
# The parameters of the built-in rules.
PARAMETERS = {
    "base": "The rule whose prices are raised.",
    "max_iterations": "A day that needs more than this is an error.",
    "value_of_lost_load": "What a MWh of unserved demand costs. Needed if an owner cannot be done without.",
    "conduct": "An offer is suspect if it is this much above its reference, per MWh.",
    "impact": "Suspect offers are lowered if they raise a price by more than this, per MWh.",
    "conduct_pct": "The conduct threshold in per cent. The lesser of the two applies.",
    "impact_pct": "The impact threshold in per cent. The lesser of the two applies.",
    "uplift_impact": "Also mitigate if side payments rise by more than this.",
    "suppliers": "How many owners are taken out of the market together in the test.",
    "adder_pct": "What a pivotal owner may add to its costs, in per cent.",
    "markup": "Per MWh, a multiple of the price step.",
    "learning_rate": "The weight of the latest profit in what a bidder believes.",
    "exploration": "The higher it is, the longer bidders try random offers.",
}
TRUTHFUL_MARKET = "In the truthful market every unit offers its cost, and losses are refunded."
