"""`prices`: the pricing rules side by side."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from ...market.case import Case
from ...market.clearing import Market
from ...market.errors import InputError, NoResultError
from ...market.offers import Offers
from ...mechanisms.appraisal import duality_gap
from ...mechanisms.auction import Auction
from ...mechanisms.demand_curve import cost_point, demand_grid_mw
from ...mechanisms.pricing import PRICING_RULES
from ...mechanisms.pricing.base import Pricing
from ..calls import CaseSource, read_call
from ..days.comparison import Comparison
from ..folders.documents import to_json
from ..folders.files import to_csv, write_result
from ..folders.manifest import FORMAT_VERSION, Manifest
from ..folders.output import OutputFolder
from ..games.folder import SUMMARY
from ..options.auction import build_market, recorded_options
from ..options.game import DAY_OPTIONS, GameOptions, parse_option
from ..options.parsing import refuse_unknown
from ..options.rules import build_rule, code_digests, option_applies, rule_name, rule_settings
from ..progress import progress_bar
from .clear import ClearResult, GivenOffers, read_offers

SHARED_OPTIONS = tuple(name for name in DAY_OPTIONS if not name.startswith("pricing"))
SMALL_UNIT_PERIODS = 50  # up to here the cost curve takes seconds, and is traced unasked


def prices(
    case: CaseSource,
    offers: GivenOffers = None,
    *,
    pricing: str | Iterable[str | Pricing] | None = None,
    pricing_option: Mapping[str, Any] | Iterable[str] | None = None,
    hour: int | None = None,
    points: int = 100,
    out: str | Path | None = None,
    overwrite: bool = False,
    format: str = "png",
    progress: bool = False,
    **options: Any,
) -> Comparison:
    """Clear one day, and price it under every rule, or those in `pricing`.

    Each `pricing_option` goes to the rules that have it. The cost curve varies the demand of `hour` over at most
    `points` values; a small case has one for its peak unasked. With `out`, tables and figures are saved.
    """
    source, chosen = read_call(case, options, SHARED_OPTIONS)
    by_rule = _options_by_rule(chosen, pricing, parse_option("pricing_option", pricing_option or {}) or {})
    rules = {name: build_rule(own, "pricing") for name, own in by_rule.items()}
    recovery, offered = build_rule(chosen, "recovery"), read_offers(source, offers)
    market = build_market(source, chosen)
    hour = _curve_hour(market.case, hour, points)
    folder = None
    if out is not None:
        from ..plots.style import FORMATS

        refuse_unknown("format", [format], FORMATS)
        call = {"offers": offered.price_per_mwh, "hour": hour, "points": points}
        folder = OutputFolder(out, _manifest(source, by_rule, call), overwrite=overwrite)

    days, failures = {}, {}
    with progress_bar("rules", len(rules), shown=progress) as advance:
        usual = Auction(market)
        schedule = usual.hold(offered).schedule
        for name, rule in rules.items():
            try:
                auction = Auction(market, rule)
                auction.truthful_cost = usual.truthful_cost  # or every rule would clear that day again
                day = ClearResult.of(auction, recovery, auction.price(offered, schedule), by_rule[name])
                _ = day.price_ranges  # a limit can stop these too
                days[name] = day
            except NoResultError as error:
                failures[name] = str(error)
            advance()
    if not days:
        raise NoResultError("\n".join(f"{name}: {reason}" for name, reason in failures.items()))
    result = Comparison(
        days=days,
        failures=failures,
        duality_gap=duality_gap(market, offered, schedule),
        hour=hour,
        folder=folder.path if folder else None,
        _trace_curve=partial(_cost_curve, market, offered, rules, points, progress),
    )
    if folder:
        _save(folder, result, format)
    return result


def _options_by_rule(chosen: GameOptions, pricing: Any, parameters: Mapping[str, Any]) -> dict[str, GameOptions]:
    if isinstance(pricing, str):
        pricing = [name.strip() for name in pricing.split(",")]
    elif not isinstance(pricing, Iterable):
        pricing = PRICING_RULES if pricing is None else [pricing]
    by_rule, unused = {}, set(parameters)
    for rule in pricing:
        own = replace(chosen, pricing=rule)
        taken = {key: value for key, value in parameters.items() if option_applies(f"pricing_option.{key}", own)}
        if (name := rule_name(own, "pricing")) in by_rule:
            raise InputError(f"--pricing names {name!r} twice.")
        by_rule[name], unused = replace(own, pricing_option=taken), unused - taken.keys()
    if not by_rule:
        raise InputError("--pricing names no rule.")
    known = {key: None for own in by_rule.values() for key in rule_settings(own, "pricing")["pricing_option"] or ()}
    refuse_unknown("pricing parameter", sorted(unused), known)
    return by_rule


def _curve_hour(case: Case, hour: int | None, points: int) -> int | None:
    if points not in range(2, 10_001):
        raise InputError(f"--points must be a whole number from 2 to 10,000, not {points!r}.")
    if hour is None:
        is_small = len(case.units) * case.periods <= SMALL_UNIT_PERIODS
        return case.demand_mw.index(max(case.demand_mw)) + 1 if is_small else None
    if hour not in range(1, case.periods + 1):
        raise InputError(f"--hour must be from 1 to {case.periods}, the case's last, not {hour!r}.")
    return int(hour)


def _cost_curve(
    market: Market, offers: Offers, rules: Mapping[str, Pricing], points: int, progress: bool, hour: int
) -> pd.DataFrame:
    rows, grid_mw = [], demand_grid_mw(market, hour - 1, points)
    with progress_bar("demands", len(grid_mw), shown=progress) as advance:
        for demand_mw in grid_mw:
            point = cost_point(market, offers, rules, hour - 1, demand_mw)
            rows += [(demand_mw, point.least_cost, point.hull_cost, *priced) for priced in point.price_per_mwh.items()]
            advance()
    return pd.DataFrame(rows, columns=["demand_mw", "least_cost", "hull_cost", "pricing", "energy_price"])


def _manifest(case: Case, by_rule: Mapping[str, GameOptions], call: Mapping[str, Any]) -> Manifest:
    records = {name: recorded_options(case, own) for name, own in by_rule.items()}
    shared = {name: next(iter(records.values()))[name] for name in SHARED_OPTIONS}
    rules = {name: record["pricing_option"] for name, record in records.items()}
    code = {f"{name} {role}": digest for name, own in by_rule.items() for role, digest in code_digests(own).items()}
    return Manifest("prices", case, {**shared, "rules": rules, **call}, code)


def _save(folder: OutputFolder, result: Comparison, format: str) -> None:
    """Everything is made first, so that a failure costs no earlier results."""
    from ..plots.style import render

    tables = {name: getattr(result, name) for name in ("rules", "prices", "settlements", "cost_curve")}
    files: dict[str, str | bytes] = {f"{name}.csv": to_csv(rows) for name, rows in tables.items() if rows is not None}
    files |= {f"plots/{name}.{format}": render(figure, format) for name, figure in result.figures.items()}
    summary = {key: value for key, value in result.summary.items() if key != "folder"}
    files[SUMMARY] = to_json(summary | {"format_version": FORMAT_VERSION})
    with folder.writing() as path:
        for name, content in files.items():
            write_result(path, name, content)
