"""What the levers in use add to a game's tables."""

from collections.abc import Sequence

import numpy as np

from ...agents.levers.base import Dial, Lever, Limit
from ...agents.levers.blocks import block_name
from ...agents.menus import Menu
from ...market.case import Case
from ...market.offers import Offers
from ...mechanisms.auction import Day
from ..days.tables import Columns


def dial_columns(levers: Sequence[Lever], offers: Offers) -> Columns:
    """Return a column for each lever that sets a number in the offers, with a value for each unit."""
    return {lever.column: np.array(lever.read(offers), float) for lever in levers if isinstance(lever, Dial)}


def lever_columns(table: str, levers: Sequence[Lever], case: Case, day: Day) -> Columns:
    """Return the columns that levers add to a day's table. Mitigation can change prices, but no declared limit."""
    columns = _offered(table, levers, case, day.submitted)
    if day.before_mitigation is not None:
        prices = [lever for lever in levers if not isinstance(lever, Limit)]
        columns |= {f"mitigated_{name}": values for name, values in _offered(table, prices, case, day.offers).items()}
    return columns


def _offered(table: str, levers: Sequence[Lever], case: Case, offers: Offers) -> Columns:
    if table in ("offers", "settlements"):
        return dial_columns(levers, offers)
    if table == "dispatch" and any(lever.by_period for lever in levers):
        return {"offer": offers.over(case.periods).step_price_per_mwh[:, 0].ravel()}
    return {}


def choice_columns(levers: Sequence[Lever], menu: Menu, others: Offers) -> list[Columns]:
    """Describe every choice of a menu, for each of its units."""
    if not levers:
        return [{"offer": prices} for prices in menu.prices_per_mwh.T]
    lines = menu.alternatives(others)
    prices = np.concatenate([line.offers.price_per_mwh for line in lines])
    dials, lengths = [dial_columns(levers, line.offers[0]) for line in lines], list(map(len, lines))
    shared: Columns = {"varies": menu.part} if menu.part else {}
    if len(menu.blocks) > 1:
        names = (f"markup_{block_name(block)}" for block in menu.blocks)
        shared |= dict(zip(names, menu.block_markups_per_mwh.T, strict=True))
    elif menu.part and menu.blocks:
        shared["markup"] = menu.markups_per_mwh
    return [
        {"offer": prices[:, unit]}
        | {name: np.repeat([values[name][unit] for values in dials], lengths) for name in dials[0]}
        | shared
        for unit in menu.units
    ]
