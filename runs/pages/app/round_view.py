"""One round: what each unit offered and earned, and the prices and dispatch of its hours."""

import numpy as np

from ....agents.levers.base import Dial
from ....agents.rounds import Round
from ....market.case import Case
from ....market.stack import Floats
from ....mechanisms.outlook import Part
from ....mechanisms.pricing.base import pays_by_ticket
from ....mechanisms.settlement import Settlement
from ...games.scenarios import day_label
from ...labels import accuracy_sentence, figure_names, money, number, unit_label, with_unit
from ...terms import TRUTHFUL_MARKET
from ..outline import against, beside_the_truthful_market
from .blocks import Block, answer, chart, columns_table, heading, note, panels, series, table
from .game_views import units_note
from .live_game import Snapshot

MOST_SERIES = 12
MOST_PLACES = 6  # buses or lines in a chart


def round_view(game: Snapshot, played: Round, scenario: int) -> list[Block]:
    part, truthful = played.parts[scenario], game.contexts[played.number - 1].truthful_parts[scenario]
    own = {name: getattr(part.settlement.figures, name) for name in figure_names(game.case)}
    base = vars(truthful.settlement.figures)
    figures, terms = beside_the_truthful_market(f"Round {played.number:,}", own, base, game.currency)
    day, paid = day_label(played.number, part.scenario), money(own["consumer_payment"], game.currency)
    compared = against(own["consumer_payment"], base["consumer_payment"], game.currency)
    remarks = [TRUTHFUL_MARKET, accuracy_sentence(played.gap) if played.gap else ""]
    if len(played.parts) > 1:
        remarks.append(f"The same offers went to all scenarios. This one has {100 * part.share:.3g} % of the weight.")
    return [
        answer(f"In {day}, consumers paid {paid}, which is {compared} in the truthful market."),
        note(*remarks),
        panels([*_price_charts(game, part, truthful), *_flows(part)]),
        _dispatch(part),
        heading("Units"),
        columns_table(_units(game, part.case, part.settlement, truthful.settlement), units_note(game)),
        heading("Figures"),
        table(figures, [term.meaning for term in terms]),
    ]


def _units(game: Snapshot, case: Case, settlement: Settlement, truthful: Settlement) -> dict[str, list[str]]:
    day = settlement.day
    prices = {"True cost": [unit.cost_per_mwh for unit in case.units], "Offer": day.submitted.price_per_mwh.tolist()}
    if day.before_mitigation is not None:
        prices["Mitigated"] = day.offers.price_per_mwh.tolist()
    for lever in game.game.conduct.levers:
        if isinstance(lever, Dial):
            prices[lever.label.capitalize()] = list(lever.read(day.submitted))
    amounts = {
        "Energy (MWh)": day.accounts.energy_mwh,
        "Revenue": day.accounts.revenue,
        "Market profit": day.accounts.market_profit,
        "Recovery payment": settlement.recovery_payment,
        "Profit": settlement.profit,
        "Truthful profit": truthful.profit,
    }
    return (
        {"Unit": [unit_label(unit) for unit in case.units]}
        | {name: [number(value, 2) for value in values] for name, values in prices.items()}
        | {name: [number(value) for value in values] for name, values in amounts.items()}
    )


def by_hour(title: str, case: Case, lines: list[Block], decimals: int) -> Block:
    label = "Hour" if case.period_h == 1 else f"Period of {case.period_minutes:g} minutes"
    return chart(title, label, np.arange(1, case.periods + 1), lines, decimals=decimals, isStepped=True)


def _price_charts(game: Snapshot, part: Part, truthful: Part) -> list[Block]:
    if pays_by_ticket(game.game.auction.pricing):
        return []
    case, prices, base = part.case, part.settlement.day.prices, truthful.settlement.day.prices

    def prices_of(label: str, lines: list[Block]) -> Block:
        return by_hour(with_unit(label, "{money}/MWh", game.currency), case, lines, 2)

    def beside_the_truth(label: str, own: Floats, true: Floats) -> Block:
        return prices_of(label, [series("This round", own), series("Truthful market", true, "reference")])

    energy = "Energy price, weighted by demand" if case.lines else "Energy price"
    charts = [beside_the_truth(energy, prices.energy_per_mwh, base.energy_per_mwh)]
    if prices.reserve_per_mwh[0].any() or base.reserve_per_mwh[0].any():
        charts.append(beside_the_truth("Reserve price", prices.reserve_per_mwh[0], base.reserve_per_mwh[0]))
    if case.lines:
        at_buses, half = prices.at_buses(case), MOST_PLACES // 2
        order = np.argsort(at_buses.mean(axis=1), kind="stable").tolist()
        shown = sorted({*order[:half], *order[-half:]})
        label = "Price by bus" if len(shown) == len(order) else "Price at the cheapest and dearest buses"
        charts.append(prices_of(label, [series(case.network.bus_names[bus], at_buses[bus]) for bus in shown]))
    return charts


def _dispatch(part: Part) -> Block:
    case, schedule = part.case, part.settlement.day.schedule
    output_mw = schedule.output_mw
    running = [unit for unit in np.argsort(-output_mw.sum(axis=1), kind="stable").tolist() if output_mw[unit].any()]
    named = running if len(running) <= MOST_SERIES else running[: MOST_SERIES - 1]
    bars = [series(case.unit_names[unit], output_mw[unit], "bar") for unit in sorted(named)]
    if others := running[len(named) :]:
        bars.append(series(f"{len(others):,} other units", output_mw[others].sum(axis=0), "bar"))
    if schedule.charge_mw.any():
        bars.append(series("Charging", -schedule.charge_mw.sum(axis=0), "bar"))
    demand = series("Demand", case.arrays.total_demand_mw, "reference")
    return by_hour("Output (MW), cheapest unit at the bottom", case, [*bars, demand], 0)


def _flows(part: Part) -> list[Block]:
    if not part.case.lines:
        return []
    network, flow_mw = part.case.network, part.settlement.day.schedule.flow_mw
    limit_mw = np.where(flow_mw >= 0, network.limit_mw, network.reverse_limit_mw)
    loading_pct = np.divide(100 * np.abs(flow_mw), limit_mw, out=np.zeros_like(flow_mw), where=limit_mw > 0)
    fullest = [line for line in np.argsort(-loading_pct.max(axis=1), kind="stable") if loading_pct[line].any()]
    lines = [series(network.line_names[line], loading_pct[line]) for line in fullest[:MOST_PLACES]]
    return [by_hour("Flow on the fullest lines (% of the limit)", part.case, lines, 1)] if lines else []
