"""`prices`: the pricing rules side by side."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, Unpack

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
from ..calls import CaseSource, GivenOffers, read_call, read_offers
from ..days.comparison import Comparison
from ..days.result import ClearResult
from ..folders.manifest import Manifest
from ..folders.output import OutputFolder
from ..folders.results import PLOTS, Files, result_files
from ..options.auction import build_market, recorded_options
from ..options.game import DAY_OPTIONS, GameOptions
from ..options.keywords import PricesKeywords
from ..options.parsing import comma_items, listed, parse_count, refuse_unknown
from ..options.rules import build_rule, by_pricing_rule, code_digests_of
from ..options.signatures import showing_keywords
from ..plots.width import drawing_at, parse_width
from ..progress import progress_bar

if TYPE_CHECKING:
    from matplotlib.figure import Figure

SHARED_OPTIONS = tuple(name for name in DAY_OPTIONS if not name.startswith(("pricing", "mitigation")))
MOST_POINTS = 10_000
SMALL_UNIT_PERIODS = 50  # up to this size the cost curve takes only seconds, so it is traced by default


@showing_keywords()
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
    width: float | str | None = None,
    progress: bool = False,
    **options: Unpack[PricesKeywords],
) -> Comparison:
    """Clear one day, and price it under every rule, or those in `pricing`.

    Each `pricing_option` goes to the rules that have it. The cost curve varies the demand of `hour` over at most
    `points` values; for a small case it is drawn for the peak hour by default. With `out`, tables and figures are
    saved. `format` and `width` are those of the figures, as in `plot`.
    """
    case, chosen = read_call(case, options, SHARED_OPTIONS)
    parameters: Any = pricing_option  # parsed with the other options
    by_rule = by_pricing_rule(replace(chosen, pricing_option=parameters), _listed_rules(pricing))
    rules = {name: build_rule(own, "pricing") for name, own in by_rule.items()}
    recovery, offered = build_rule(chosen, "recovery"), read_offers(case, offers)
    market = build_market(case, chosen)
    hour, points = _curve_hour(market.case, hour), parse_count("points", points, least=2, most=MOST_POINTS)
    width_in = None if width is None else parse_width(width)
    if out is not None:
        from ..plots.style import FORMATS

        refuse_unknown("format", [format], FORMATS)
    call = {"offers": offered.price_per_mwh, "hour": hour, "points": points}
    folder = OutputFolder(out, _manifest(case, by_rule, call), overwrite=overwrite)

    days, failures = {}, {}
    with progress_bar("rules", len(rules), shown=progress) as advance:
        schedule = Auction(market).hold(offered).schedule
        for name, rule in rules.items():
            try:
                auction = Auction(market, rule, netting=chosen.netting)
                day = ClearResult.of(auction, recovery, auction.price(offered, schedule), by_rule[name])
                _ = day.price_ranges  # worked out here, since a solver's limit can make this fail too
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
        folder=folder.path,
        _trace_curve=partial(_cost_curve, market, offered, rules, points, progress),
        _draw=partial(_figures, width_in),
    )
    with folder.writing():
        folder.finish(result, partial(_files, format))
    return result


def _listed_rules(pricing: Any) -> Iterable[Any]:
    if isinstance(pricing, str):
        return comma_items(pricing)
    return PRICING_RULES if pricing is None else listed(pricing)


def _curve_hour(case: Case, hour: int | None) -> int | None:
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
    shared = recorded_options(case, next(iter(by_rule.values())), SHARED_OPTIONS)
    rules = {name: recorded_options(case, own)["pricing_option"] for name, own in by_rule.items()}
    return Manifest("prices", case, {**shared, "rules": rules, **call}, code_digests_of(by_rule))


def _figures(width_in: float | None, result: Comparison) -> dict[str, "Figure"]:
    from ..plots.catalog import prices_charts

    with drawing_at(width_in):
        return {name: chart.draw() for name, chart in prices_charts(result.tables).items()}


def _files(format: str, result: Comparison) -> Files:
    from ..plots.style import render

    names = ("rules", "prices", "settlements", "cost_curve", *(("bus_prices", "flows") if result.case.lines else ()))
    tables = {name: getattr(result, name) for name in names}
    plots = {f"{PLOTS}{name}.{format}": render(figure, format) for name, figure in result.figures.items()}
    return result_files(result.summary, {name: rows for name, rows in tables.items() if rows is not None}, plots)
