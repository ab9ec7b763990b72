"""One unit in one round: what it offered, what that promised, and what it earned."""

from collections.abc import Callable

import numpy as np

from ....agents.generator import Generator
from ....agents.levers.base import Dial
from ....agents.rounds import Round
from ....agents.stage import Profile
from ....agents.strategies.best_response import BestResponse
from ....market.stack import Floats
from ....market.tolerances import MONEY_TOLERANCE
from ....mechanisms.recovery.base import is_anticipated
from ...labels import accuracy_sentence, money, number, with_unit
from .blocks import Block, answer, chart, heading, note, panels, series, text
from .game_views import offer_series, spaced
from .live_game import Snapshot
from .offer_curves import OfferCurve
from .round_view import by_hour

CurveFinder = Callable[[int, int, Profile], OfferCurve]  # of a round, a menu and a profile


def unit_view(
    game: Snapshot, played: Round, unit: int, generator: Generator | None, find_curve: CurveFinder | None
) -> list[Block]:
    """`generator` is the agent that chooses the offer, or the part of it that is shown. A truthful unit has none."""
    blocks = [answer(_what_happened(game, played, unit))]
    if len(played.parts) > 1:
        blocks.append(note("Amounts are weighted means over the scenarios."))
    if generator is None:
        blocks.append(note("This unit is not strategic. It always offers its true cost."))
    elif find_curve is None:
        blocks.append(note("To see why it made this offer, pause the game or choose a round."))
    else:
        blocks += [heading("Why this offer"), *_why(game, played, unit, generator, find_curve)]
    return [
        *blocks,
        heading("Its hours and its rounds"),
        panels([*_hours(game, played, unit), *_rounds(game, played, unit)]),
    ]


def _what_happened(game: Snapshot, played: Round, unit: int) -> str:
    settlement, currency, own = played.settlement, game.currency, game.case.units[unit]
    day, levers = settlement.day, game.game.conduct.levers
    offer, cleared = day.submitted.price_per_mwh[unit], day.offers.price_per_mwh[unit]
    per_mwh = f"{currency}/MWh" if currency else "per MWh"
    mean = " on average over the hours" if any(lever.by_period for lever in levers) else ""
    sentences = [
        f"In round {played.number:,}, {own.name} offered {number(offer, 2)} {per_mwh}{mean}, "
        f"against a true cost of {number(own.cost_per_mwh, 2)}."
    ]
    dials = ((lever, lever.read(day.submitted)[unit]) for lever in levers if isinstance(lever, Dial))
    sentences += [f"Its {lever.label} was {value:g}." for lever, value in dials if value != lever.truth]
    if cleared != offer:
        sentences.append(f"Mitigation changed the offer to {number(cleared, 2)}.")
    earned = (
        f"It produced {number(day.accounts.energy_mwh[unit])} MWh and earned {money(settlement.profit[unit], currency)}"
    )
    if recovered := settlement.recovery_payment[unit]:
        earned += f": {number(day.accounts.market_profit[unit])} in the market and {number(recovered)} from recovery"
    return " ".join([*sentences, f"{earned}."])


def _why(game: Snapshot, played: Round, unit: int, generator: Generator, find_curve: CurveFinder) -> list[Block]:
    position, player, currency = generator.position, generator.player.name, game.currency
    faced = game.contexts[played.number - 1].faced.get(player)
    actual = find_curve(played.number, position, played.profile)
    menu, choice = actual.menu, played.profile[position]
    curves = {f"Against round {played.number:,}'s offers (what happened)": actual}
    who = player if len(menu.owned) == 1 else f"the firm {player}"

    if faced is None:
        reason = "This is the opening offer, which answers nobody." if played.number == 1 else "It kept its last offer."
        sentences = [reason, f"It paid {who} {money(actual.payoffs[choice], currency)}."]
    else:
        at_once = game.game.conduct.update == "simultaneous"
        seen = f"round {played.number - 1:,}'s offers" if at_once else "the offers at its turn"
        expected = find_curve(played.number, position, faced)
        amount, optimises = money(expected.payoffs[faced[position]], currency), type(generator.strategy) is BestResponse
        curves = {f"Against {seen}" + (" (what it expected)" if optimises else ""): expected} | curves
        promise = (
            f"{who} expected {amount} from this offer" if optimises else f"this offer would have paid {who} {amount}"
        )
        sentences = [
            f"Against {seen}, {promise}.",
            f"Against the offers that the others made in round {played.number:,}, "
            f"it got {money(actual.payoffs[choice], currency)}.",
        ]
        if played.wanted[position] != choice:
            sentences.append("Its declared limits did not fit with the others', and were refused.")
    best = menu.best(actual.payoffs)
    if actual.payoffs[best] > actual.payoffs[choice] + MONEY_TOLERANCE:
        gain = money(actual.payoffs[best], currency)
        sentences.append(f"In hindsight, the best choice was {menu.describe(best)}, which would have paid {gain}.")
    else:
        sentences.append("No other choice here would have paid more.")

    remarks = ["The curves show what each offer would pay while the others' offers stay as they are."]
    if menu.part or len(menu.blocks) > 1 or menu.dials:
        remarks.append("The rest of its own offer stays as it chose it.")
    if not is_anticipated(game.game.recovery):
        remarks.append("These amounts leave out the recovery payment, as bidders do under this mechanism.")
    if gap := max(curve.gap for curve in curves.values()):
        remarks.append(accuracy_sentence(gap))
    title = with_unit(f"Profit of {who}", "{money}", currency)
    return [
        text(*sentences),
        _curve_chart(game, title, curves, choice, unit),
        note(*remarks),
    ]


def _curve_chart(game: Snapshot, title: str, curves: dict[str, OfferCurve], choice: int, unit: int) -> Block:
    """Draw the choices that differ from the chosen one only in the menu's last block, or else in its lever."""
    menu = next(iter(curves.values())).menu
    x: Floats
    if menu.blocks:
        size, x = len(menu.grid_per_mwh), menu.prices_per_mwh[:, menu.units.index(unit)]
        label = with_unit(f"Offer of {game.case.unit_names[unit]}", "{money}/MWh", game.currency)
        if len(block := menu.blocks[-1]) < menu.case.periods:
            hours = f"hours {block.start + 1} to {block.stop}" if len(block) > 1 else f"hour {block.stop}"
            x, label = menu.block_markups_per_mwh[:, -1], with_unit(f"Markup in {hours}", "{money}/MWh", game.currency)
    else:
        dial, values = menu.dials[-1]
        size, x, label = len(values), menu.settings[dial.column], dial.label.capitalize()
    line = choice - choice % size + np.arange(size)
    line = line[np.argsort(x[line], kind="stable")]
    lines = [series(name, curve.payoffs[line]) for name, curve in curves.items()]
    return chart(title, label, x[line], lines, decimals=0, mark={"x": x[choice], "label": "Chosen"})


def _hours(game: Snapshot, played: Round, unit: int) -> list[Block]:
    if len({part.case.periods for part in played.parts}) > 1:
        return []
    case, day, truthful = played.parts[0].case, played.settlement.day, game.contexts[played.number - 1].truthful.day
    output = [
        series(f"Round {played.number:,}", day.schedule.output_mw[unit], "bar"),
        series("Truthful market", truthful.schedule.output_mw[unit], "reference"),
    ]
    charts = [by_hour("Output (MW)", case, output, 0)]
    prices = [series("Offer", day.submitted.over(case.periods).step_price_per_mwh[unit, 0])]
    if day.before_mitigation is not None:
        prices.append(series("Mitigated", day.offers.over(case.periods).step_price_per_mwh[unit, 0]))
    if day.prices.energy_per_mwh.any():
        prices.append(
            series("Energy price", np.broadcast_to(day.prices.at_units(case), day.schedule.output_mw.shape)[unit])
        )
    return [*charts, by_hour(with_unit("Offer and price", "{money}/MWh", game.currency), case, prices, 2)]


def _rounds(game: Snapshot, played: Round, unit: int) -> list[Block]:
    positions, _ = spaced(len(game.rounds))
    profits = [
        series("Profit", [game.rounds[at].settlement.profit[unit] for at in positions]),
        series("Truthful market", [game.contexts[at].truthful.profit[unit] for at in positions], "reference"),
    ]
    numbers, mark = [at + 1 for at in positions], {"x": played.number, "label": ""}
    return [
        chart(
            with_unit(label, measure, game.currency),
            "Round",
            numbers,
            lines,
            decimals=decimals,
            mark=mark,
            opensRound=True,
        )
        for label, measure, lines, decimals in [
            ("Offer by round", "{money}/MWh", offer_series(game, positions, unit), 2),
            ("Profit by round", "{money}", profits, 0),
        ]
    ]
