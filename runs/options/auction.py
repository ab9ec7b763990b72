"""From a case and options to the auction that a day or a game is held in."""

import shlex
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from ...market.case import Case
from ...market.clearing import Market, SolverOptions
from ...market.errors import InputError
from ...mechanisms.auction import Auction
from ...mechanisms.outlook import Outlook
from .game import GAME_OPTIONS, GameOptions
from .rules import ROLES, build_extension, build_rule, rule_name, rule_settings


def build_outlook(case: Case, options: GameOptions) -> Outlook:
    """Return the auctions of all the scenarios that are played. Games that share their rules can share it."""
    if options.scenario is not None or not case.scenarios:
        return Outlook(build_auction(case, options), name=options.scenario)
    first = build_auction(case, replace(options, scenario=case.scenarios[0].name))
    return Outlook(first, adjusted_case(case, options) if case.scenarios[1:] else None, case.scenarios[0].name)


def build_auction(case: Case, options: GameOptions) -> Auction:
    pricing, mitigation = build_rule(options, "pricing"), build_rule(options, "mitigation")
    return Auction(build_market(case, options), pricing, mitigation, options.netting)


def build_market(case: Case, options: GameOptions) -> Market:
    solver = SolverOptions(
        engine=options.engine,
        gap=options.gap,
        time_limit_s=options.time_limit,
        solver=options.solver,
        extend=build_extension(options),
    )
    if (adjusted := adjusted_case(case, options)).scenarios:
        raise InputError(
            f"{case.name} has {len(case.scenarios):,} scenarios, and this command takes one. "
            f"Choose it, as in --scenario {shlex.quote(case.scenarios[0].name)}"
        )
    return Market(adjusted, solver)


def adjusted_case(case: Case, options: GameOptions) -> Case:
    """Apply the options that change the case itself. Reserve requirements do not scale with demand."""
    if options.scenario is not None or len(case.scenarios) == 1:
        case = case.scenario(case.scenarios[0].name if options.scenario is None else options.scenario)

    def scaled(series_mw: tuple[float, ...]) -> tuple[float, ...]:
        return tuple(options.demand_scale * value for value in series_mw)

    return replace(
        case,
        demand_mw=scaled(case.demand_mw),
        buses=tuple(replace(bus, demand_mw=scaled(bus.demand_mw)) for bus in case.buses),
        bids=tuple(replace(bid, size_mw=scaled(bid.size_mw)) for bid in case.bids),
        **_price_grid(case, options),
    )


def recorded_options(case: Case, options: GameOptions, names: Iterable[str] = GAME_OPTIONS) -> dict[str, Any]:
    """Return these options as plain data with every default spelt out, so that equal games have equal records."""
    record = vars(options) | _price_grid(case, options)
    for role in ROLES:
        record |= rule_settings(options, role)
    record["extend"] = None if options.extend is None else rule_name(options, "extend")
    return {name: record[name] for name in names}


def _price_grid(case: Case, options: GameOptions) -> dict[str, Any]:
    return {
        "price_cap": case.price_cap if options.price_cap is None else options.price_cap,
        "price_step": case.price_step if options.price_step is None else options.price_step,
    }
