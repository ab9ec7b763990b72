"""The app's choices and figures, each in a line for someone who is new to them."""

import inspect
from typing import Any

CASES = {
    "greece": "Ten units on one day in Greece, from the study that bidgame reproduces.",
    "greece-ramped": "The Greek day with made-up limits on how fast units can change their output.",
    "starter": "Five made-up units, three of them strategic. A quick game to begin with.",
    "hydro-thermal": "A made-up day with cost steps, ramps, wind and a lake.",
    "utility-winter": "A made-up system on a winter day: four firms, wind, solar and a battery.",
    "utility-summer": "The made-up utility system on a summer day.",
    "utility-windy": "The made-up utility system on a windy day.",
    "utility-pocket": "The utility's winter day on four buses. A city cannot import all that it needs.",
    "utility-year": "365 days of the utility system. A round clears them all, so take a sample under Scenarios.",
    "pjm5": "One hour on five buses, where full lines give the buses different prices.",
    "scarf": "Scarf's classic hour, in which no single price supports the best schedule.",
    "hogan-ring": "Scarf's example with a third kind of plant.",
    "gribik-hogan-pope": "A textbook hour with two units of two steps each.",
    "hua-baldick-1": "A textbook hour with a cheap block that is too large for the demand.",
    "hua-baldick-2": "Three textbook hours with a ramp.",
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
}
FIGURES = {
    "consumer_payment": "What consumers pay for energy, reserve and all side payments.",
    "producer_surplus": "The profit of all units, after recovery payments.",
    "total_uplift_per_mwh": "What consumers pay beyond the energy price: reserve and side payments.",
    "reserve_uplift_per_mwh": "The part of the uplift that pays for reserve.",
    "cost_increase_pct": "How much more the schedule truly costs than the truthful one.",
    "surplus_over_cost_pct": "Producers' profit as a share of the true cost.",
    "true_cost": "What the schedule costs to run.",
    "offered_cost": "What the schedule would cost if the offers were true.",
    "congestion_rent": "What consumers pay and no unit gets, as full lines part the buses' prices.",
    "nash_gap": "What all players together could still gain by changing their offers, each on its own.",
}


def rule_explanation(role: str, name: str, rule: Any) -> str:
    """A rule that has no line here is explained by the first line of its docstring."""
    return RULES[role].get(name) or (inspect.getdoc(rule) or "Your own rule.").partition("\n")[0]
