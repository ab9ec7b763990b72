"""What a game came to, in plain sentences: what was played, who pays, how firm that is, and whether it is exact."""

import math
from collections.abc import Iterator

import pandas as pd

from ...market.tolerances import MONEY_TOLERANCE
from ..games.result import RunResult
from ..games.scenarios import has_scenarios
from ..labels import count, hours_played, money, netting_notes, number, value_label
from ..sweeps.words import in_a_list
from ..terms import LEVERS
from .outline import against, design_words, exactness, nash_gap_words, paragraphs, recovery_words

OWNERS_NAMED = 3
BIDDERS = {
    "best-response": "by best response to the others' latest offers",
    "truthful": "truthfully",
    "fixed-markup": "with a fixed markup",
    "fictitious-play": "by best response to all the rounds so far",
    "regret-matching": "at random, guided by regret",
    "q-learning": "by trial and error",
}


def run_answer(result: RunResult) -> list[str]:
    return paragraphs(_played(result), _who_pays(result), firmness(result), _limits(result))


def means_words(result: RunResult) -> str:
    if result.cycle and result.cycle.period == 1:
        rounds = "those of the last round"
    elif result.cycle:
        rounds = "means over the cycle"
    else:
        rounds = f"means over rounds {result.burn_in + 1:,} to {result.rounds_played:,}"
    is_weighted = has_scenarios(result.case, result.options) and not result.options["sequence"]
    return f"Figures are {rounds}{', weighted over the scenarios' * is_weighted}."


def _played(result: RunResult) -> Iterator[str]:
    case, options = result.case, result.options
    strategic, strategy = sum(unit.strategic for unit in case.units), options["strategy"]
    place = f"{case.name}, a network of {len(case.buses):,} buses," if case.lines else case.name
    yield f"The market of {place} was played for {count(result.rounds_played, 'round')} under {design_words(options)}."
    yield recovery_words(options)
    how = "by different strategies" if options["strategy_of"] else BIDDERS.get(strategy, f"by the strategy {strategy}")
    bid = f"{strategic:,} bid{'s' * (strategic == 1)} {how}"
    yield f"Of the {count(len(case.units), 'unit')}, {bid}." if strategic else "No unit is strategic."
    if options["firms"] != "ignore" and any(unit.firm and unit.strategic for unit in case.units):
        yield "A firm chooses the offers of all its strategic units."
    if result.levers:
        levers = in_a_list([LEVERS[lever.option].label.lower() for lever in result.levers])
        yield f"Besides a markup, players can use {'these levers' if result.levers[1:] else 'one lever'}: {levers}."
    if has_scenarios(case, options):
        way = "follow each other as days in a row" if options["sequence"] else "all get the same offers"
        yield f"The {count(len(case.scenarios), 'scenario')} {way}."
    elif options["scenario"]:
        yield f"The scenario is {options['scenario']}."
    if options["demand_scale"] != 1:
        yield f"Demand is scaled by {options['demand_scale']:g}."
    if options["set"]:
        yield f"The case is changed by {value_label(options['set'])}."


def _who_pays(result: RunResult) -> Iterator[str]:
    currency, truthful, hours = result.case.currency, result.truthful_market, hours_played(result.options, result.case)
    paid = f"{money(result.consumer_payment, currency)} {'a day' if hours == 24 else f'over {hours:,g} h'}"
    made = money(result.producer_surplus, currency)
    if not truthful:
        yield f"Consumers pay {paid}, and producers make a profit of {made}."
        yield f"The schedule truly costs {number(result.cost_increase_pct, 2)} % more than under truthful offers."
        yield "The payments of the truthful market were not kept with this game. A new run has them."
        return

    def compared(name: str) -> str:
        return against(getattr(result, name), truthful[name], currency)

    yield f"Consumers pay {paid}, which is {compared('consumer_payment')} in the truthful market."
    yield "In that market every unit offers its cost, and losses are refunded."
    yield f"Producers make a profit of {made}, which is {compared('producer_surplus')} there."
    yield from _owners(result)
    if result.case.lines:
        rent = money(result.congestion_rent, currency)
        yield f"Congestion rent is {rent}, which is {compared('congestion_rent')} there."
    yield f"The schedule truly costs {compared('true_cost')} the truthful one."
    parts = {"true_cost": 1, "producer_surplus": 1, "congestion_rent": 1, "consumer_payment": -1}
    unserved = sum(sign * (getattr(result, name) - truthful.get(name, 0.0)) for name, sign in parts.items())
    if abs(unserved) >= 1:
        yield f"That counts {money(abs(unserved), currency)} {'more' if unserved > 0 else 'less'} of unserved demand."


def _owners(result: RunResult) -> Iterator[str]:
    gains = pd.Series(
        {unit: profit - result.truthful_market["profit"][unit] for unit, profit in result.mean_profit.items()}
    )
    gains = gains.groupby({unit.name: unit.firm or unit.name for unit in result.case.units}).sum()
    largest = gains[gains.abs() >= MONEY_TOLERANCE].sort_values(key=abs, ascending=False)[:OWNERS_NAMED]
    words = [
        f"{owner} {'gains' if gain > 0 else 'loses'} {money(abs(gain), result.case.currency)}"
        for owner, gain in largest.items()
    ]
    if words:
        yield f"Among them, {in_a_list(words)}."


def firmness(result: RunResult) -> Iterator[str]:
    """Say how the game ended, and how far its figures could still move."""
    cycle, currency = result.cycle, result.case.currency
    if cycle and result.ended == "equilibrium":
        yield (
            f"From round {cycle.first_round:,} the offers stay the same, and "
            + {
                "exact": "no player can gain by changing its own: this is an equilibrium.",
                "lower bound": "no player can gain by changing one unit, block or lever: this is a local equilibrium.",
                "approximate": "no player found a better one in the approximate clearings.",
            }[result.nash_gap_accuracy]
        )
    elif cycle and cycle.period == 1:
        yield f"From round {cycle.first_round:,} the offers stay the same, but they are no equilibrium."
    elif cycle:
        yield f"The offers never settle: from round {cycle.first_round:,} they repeat every {cycle.period:,} rounds."
    elif result.can_cycle:
        yield "The game was cut short before its offers repeated, so the figures may move with more rounds."
    else:
        yield "The bidders learn or choose at random, so the figures may move with more rounds or another seed."
    yield means_words(result)
    payments = result.rounds["consumer_payment"].iloc[result.burn_in :]
    if payments.max() - payments.min() >= 1:
        yield f"In these rounds consumers pay from {number(payments.min())} to {money(payments.max(), currency)}."
    if interval := result.intervals.get("consumer_payment"):
        yield f"The 95 % interval of the mean is {number(interval[0])} to {money(interval[1], currency)}."
    if result.ended != "equilibrium" and not math.isnan(result.nash_gap):
        gain = nash_gap_words(result.nash_gap, result.nash_gap_accuracy, currency)
        yield f"Players {gain} by changing their offers."
        if (measured := result.rounds["nash_gap"].iloc[result.burn_in :].count()) < len(payments):
            yield f"That was measured in only {measured:,} of the {len(payments):,} rounds."


def _limits(result: RunResult) -> Iterator[str]:
    if result.mitigated_share == 0:
        yield "The mitigation rule replaced no offer, though it may have held them down."
    elif result.mitigated_share > 0:
        yield f"The mitigation rule replaced {number(100 * result.mitigated_share, 1)} % of the strategic offers."
    if result.loss_share > 0:
        yield f"After any recovery, units end {number(100 * result.loss_share, 1)} % of their days at a loss."
    yield from netting_notes(result.options, result.case)
    if result.options["strategy"] not in ("truthful", "fixed-markup") and not math.isnan(result.mean_markup_per_mwh):
        yield "This is one game, and other opening offers may lead elsewhere. A sweep with --starts shows how far."
    yield exactness(result.gap)
