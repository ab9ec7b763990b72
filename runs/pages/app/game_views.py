"""A whole game: what it comes to, and how it went from round to round."""

import math
from dataclasses import replace

import numpy as np

from ...labels import (
    figure,
    figure_label,
    figure_names,
    money,
    netting_notes,
    number,
    with_unit,
)
from ...plots.marks import largest
from ...printed import NASH_GAP_NOTES, Printed, conduct_sentences, engine_sentences, game_tables, means_heading
from ...terms import LEVERS, TERMS, TRUTHFUL_MARKET
from ..outline import against, beside_the_truthful_market, exactness
from ..run_answer import firmness
from ..run_outline import network_note
from .blocks import Block, answer, chart, heading, note, panels, series, table, text
from .command import command_note, command_of
from .live_game import LiveGame, Snapshot

MOST_POINTS, MOST_PANELS = 1000, 24
BY_ROUND = ("consumer_payment", "producer_surplus", "total_uplift_per_mwh", "cost_increase_pct")
TRUTHFUL_PROFIT = "Truthful profit is the profit in the truthful market."
PIVOTAL = "An owner is pivotal if the market cannot do without it."


def result_view(game: Snapshot) -> list[Block]:
    result = game.result
    remarks = [TRUTHFUL_MARKET, _firmness(game), exactness(result.gap), *netting_notes(result.options, result.case)]
    blocks = [answer(_answer(game)), note(*remarks), _figures(game)]
    for title, printed in game_tables(result).items():
        explained = replace(printed, note=f"{network_note(title, game.currency)} {printed.note}".strip())
        blocks += [heading(title), table(_beside_the_truth(game, printed) if title == "Units" else explained)]
    engine = engine_sentences(result.engine, result.engine_reason, result.milp_clearings, result.gap)
    blocks += [heading("Market power and accuracy"), text(*conduct_sentences(result))]
    blocks += [note(*map(_defined, ("nash_gap", "lerner_index", "hhi")), PIVOTAL), text(*engine)]
    blocks += [heading("Keep this game"), command(game.live)]
    return [
        *blocks,
        downloads([game.live]) if game.is_final else note("To download a game, play it to the end or end it now."),
    ]


def command(live: LiveGame) -> Block:
    label = f"This command repeats game {live.number}. {command_note(live.setting)}".strip()
    return {"type": "command", "label": label, "text": command_of(live.setting)}


def downloads(games: list[LiveGame]) -> Block:
    return {"type": "downloads", "games": [live.number for live in games]}


def _defined(name: str) -> str:
    return f"{TERMS[name].label}: {TERMS[name].meaning}"


def _answer(game: Snapshot) -> str:
    def compared(name: str) -> str:
        own, truthful = getattr(game.result, name), game.result.truthful_market[name]
        return f"{money(own, game.currency)}, which is {against(own, truthful, game.currency)}"

    return (
        f"{'Consumers pay' if game.is_final else 'So far, consumers pay'} {compared('consumer_payment')} in the "
        f"truthful market. Producers make a profit of {compared('producer_surplus')} there."
    )


def _firmness(game: Snapshot) -> str:
    if game.is_final:
        return " ".join(firmness(game.result))
    if len(game.rounds) == 1 and not game.result.options["start"]:
        return (
            "In round 1 all units offer their true costs, so only the recovery mechanism can make a difference. "
            "The bidders begin to respond to each other in round 2."
        )
    return "The game has not ended, so these means may still move."


def _figures(game: Snapshot) -> Block:
    result = game.result
    own = {name: getattr(result, name) for name in figure_names(game.case)}
    shown, terms = beside_the_truthful_market(
        means_heading(result), own, result.truthful_market, game.currency, result.intervals
    )
    return table(shown, [term.meaning for term in terms])


def _beside_the_truth(game: Snapshot, units: Printed) -> Printed:
    at, profits = list(units.headers).index("Mean profit"), game.result.truthful_market["profit"].values()
    rows = [[*row[:at], number(profit), *row[at:]] for row, profit in zip(units.rows, profits, strict=True)]
    remark = units_note(game)
    if game.result.incentive_to_lie:
        remark += " The incentive to lie is the most that a player could gain if all the others offered true costs."
    return Printed([*units.headers[:at], "Truthful profit", *units.headers[at:]], rows, remark)


def units_note(game: Snapshot) -> str:
    currency = game.currency
    words = f"Costs and offers are in {currency}/MWh, and profits in {currency}." if currency else "Offers are per MWh."
    levers = (LEVERS[lever.option] for lever in game.game.conduct.levers if lever.option in LEVERS)
    return " ".join([words, TRUTHFUL_PROFIT, *(f"{term.label}: {term.meaning}" for term in levers)])


def spaced(rounds: int) -> tuple[range, str]:
    """Return the positions of the rounds that a chart has room for, and a sentence if that is not all."""
    step = math.ceil(rounds / MOST_POINTS)
    return range((rounds - 1) % step, rounds, step), f"The charts show one round in {step:,}." if step > 1 else ""


def rounds_view(game: Snapshot) -> list[Block]:
    (positions, thinned), cycle = spaced(len(game.rounds)), game.game.cycle
    rounds, truthful = [game.rounds[at] for at in positions], [game.contexts[at].truthful for at in positions]
    band = cycle and {"from": cycle.first_round - 0.5, "to": len(game.rounds) + 0.5}

    def by_round(title: str, lines: list[Block], decimals: int) -> Block:
        numbers = [played.number for played in rounds]
        return chart(title, "Round", numbers, lines, decimals=decimals, band=band, opensRound=True)

    figures = []
    for name in (*BY_ROUND, *(["congestion_rent"] if game.case.lines else [])):
        own = series("This game", [getattr(played.settlement.figures, name) for played in rounds])
        base = series("Truthful market", [getattr(day.figures, name) for day in truthful], "reference")
        if np.isfinite(own["values"]).any():
            decimals = len(figure(name, 0).partition(".")[2])
            figures.append(by_round(figure_label(name, game.currency), [own, base], decimals))
    gaps = [series("This game", [played.nash_gap for played in rounds])]
    gaps.append(series("Equilibrium", np.zeros(len(rounds)), "reference"))
    figures.append(by_round(figure_label("nash_gap", game.currency), gaps, 0))
    shaded = "The shaded rounds repeat for ever." if cycle else ""

    units, left_out = largest([unit for unit in game.case.units if unit.strategic], MOST_PANELS)
    offers = [by_round(unit.name, offer_series(game, positions, game.case.units.index(unit)), 2) for unit in units]
    return [
        note("Point at a chart to read its values, and click to open that round.", shaded, thinned),
        panels(figures),
        note(_defined("nash_gap") + NASH_GAP_NOTES[game.result.nash_gap_accuracy]),
        heading(with_unit("Offers", "{money}/MWh", game.currency)),
        note("Each strategic unit's offer, against its true cost.", left_out.strip()),
        panels(offers, small=True),
    ]


def offer_series(game: Snapshot, positions: range, unit: int) -> list[Block]:
    days = [game.rounds[at].settlement.day for at in positions]
    lines = [series("Offer", [day.submitted.price_per_mwh[unit] for day in days])]
    if game.game.auction.mitigation:
        lines.append(series("Mitigated", [day.offers.price_per_mwh[unit] for day in days]))
    costs = [game.contexts[at].truthful.day.submitted.price_per_mwh[unit] for at in positions]
    return [*lines, series("True cost", costs, "reference")]
