"""What stands between the market and a pricing rule that is a user's own."""

from dataclasses import fields
from functools import lru_cache, partial

import numpy as np

from ...market.case import Case
from ...market.clearing import Market
from ...market.errors import InputError, blaming
from ...market.offers import Offers
from ...market.schedule import Prices, Schedule
from ...market.stack import Floats
from .base import Pricer, Pricing

FURTHER_METHODS = ("least_cost", "ranges")  # of a `DualPricer`


def checked_pricer(pricing: Pricing, market: Market) -> Pricer:
    """Return a pricer for any offers. Where they declare another case, the rule is given the market of that case."""
    plain = _guarded(pricing, market)
    pricer_of = lru_cache(market.kept_declared)(partial(_guarded, pricing))

    def price(offers: Offers, schedules: Schedule) -> Prices:
        if not offers.declares:
            return plain(offers, schedules)
        if offers.declare_alike:
            return as_declared(offers, schedules)
        return Prices.stack([as_declared(o.stacked(), s.stacked())[0] for o, s in zip(offers, schedules, strict=True)])

    def as_declared(offers: Offers, schedules: Schedule) -> Prices:
        return pricer_of(market.under(offers[0]))(offers.undeclared(), schedules)

    def further(method: str, offers: Offers, schedule: Schedule) -> object:
        pricer = pricer_of(market.under(offers)) if offers.declares else plain
        return getattr(pricer, method)(offers.undeclared(), schedule)

    vars(price).update({method: partial(further, method) for method in FURTHER_METHODS if hasattr(plain, method)})
    return price


def _guarded(pricing: Pricing, market: Market) -> Pricer:
    """Return a rule's pricer. Unless it is built in, it cannot write to its input, and its prices are checked."""
    if type(pricing).__module__.startswith(f"{__package__}."):
        return pricing.pricer(market)
    name = type(pricing).__name__
    with blaming(f"{name}.pricer"):
        pricer = pricing.pricer(market)

    def price(offers: Offers, schedules: Schedule) -> Prices:
        with blaming(f"The pricing rule {name}"):
            prices = pricer(offers.read_only(), schedules.read_only())
        return _checked(name, prices, market.case, len(offers))

    vars(price).update({method: getattr(pricer, method) for method in FURTHER_METHODS if hasattr(pricer, method)})
    return price


def _checked(name: str, prices: object, case: Case, points: int) -> Prices:
    if not all(hasattr(prices, field.name) for field in fields(Prices) if field.name != "congestion_per_mwh"):
        raise InputError(
            f"The pricing rule {name} must return prices as marginal_prices does, not {type(prices).__name__}."
        )

    def array(field: str, *shape: int) -> Floats:
        with blaming(f"Reading the {field} of {name}"):
            values = np.array(getattr(prices, field), float)
        if values.shape not in ((points, *shape), (1, *shape)):
            raise InputError(
                f"The pricing rule {name} must give {field} the shape {(points, *shape)}, not {values.shape}."
            )
        if not np.isfinite(values).all():
            raise InputError(f"The pricing rule {name} returned a value of {field} that is not a finite number.")
        return np.broadcast_to(values, (points, *shape))

    is_locational = np.size(getattr(prices, "congestion_per_mwh", ())) > 0
    buses = case.network.buses, case.periods
    return Prices(
        congestion_per_mwh=array("congestion_per_mwh", *buses) if is_locational else np.empty(0),
        energy_per_mwh=array("energy_per_mwh", case.periods),
        reserve_per_mwh=array("reserve_per_mwh", len(case.reserve_products), case.periods),
        ticket=array("ticket", len(case.units)),
    )
