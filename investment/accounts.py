"""The accounts of every unit of a mix in every make-whole window, drawn up many windows at a time."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby
from typing import Any

import numpy as np

from ..market.offers import Offers
from ..market.schedule import Prices, Schedule
from ..mechanisms.accounts import Accounts
from .operation import Operation
from .prices import HorizonPrices


def window_accounts(operation: Operation, prices: HorizonPrices, windows: list[slice]) -> Accounts:
    """Return truthful accounts of shape windows × units. A start or a stop counts in the window in which it happens."""
    blocks = [
        [_accounts(operation, technology, prices, *run) for technology in range(len(operation.mix))]
        for run in _runs_of_equal_length(windows)
    ]
    joined = {name: np.block([[vars(part)[name] for part in row] for row in blocks]) for name in vars(blocks[0][0])}
    return Accounts(**joined | {"revenue": joined["revenue"] + prices.ticket})


def _runs_of_equal_length(windows: list[slice]) -> Iterator[tuple[slice, int]]:
    for length, equal in groupby(windows, lambda window: window.stop - window.start):
        run = list(equal)
        yield slice(run[0].start, run[-1].stop), length


def _accounts(operation: Operation, technology: int, prices: HorizonPrices, periods: slice, length: int) -> Accounts:
    """Each unit in each window is one day of a stack, in which it takes the place of its technology's unit."""
    case, schedule = operation.study.case, operation.schedule
    units = slice(sum(operation.mix[:technology]), sum(operation.mix[: technology + 1]))
    count = (periods.stop - periods.start) // length

    def windowed(values: Any) -> Any:
        return np.moveaxis(values[..., periods].reshape(*values.shape[:-1], count, length), -2, 0)

    def stacked(values: Any) -> Any:
        by_unit = np.moveaxis(windowed(values[..., units, :]), -2, 1)[..., None, :]
        return np.broadcast_to(by_unit, (*by_unit.shape[:-2], len(case.units), length))

    series = ("on", "output_mw", "reserve_mw", "charge_mw", "stored_mwh")
    days = Schedule(**vars(schedule) | {name: stacked(getattr(schedule, name)) for name in series})
    day_prices = Prices(
        energy_per_mwh=windowed(prices.energy_per_mwh)[:, None],
        reserve_per_mwh=windowed(prices.reserve_per_mwh)[:, None],
        ticket=np.zeros(len(case.units)),
    )
    own = Accounts.of(case, Offers.truthful(case), days, day_prices, slice(technology, technology + 1))
    own = Accounts(**{name: np.broadcast_to(values, own.revenue.shape)[..., 0] for name, values in vars(own).items()})

    # Those accounts begin every window from the case's initial state, and not from the period before.
    arrays, starts = case.arrays, np.arange(periods.start, periods.stop, length)
    assumed, first = arrays.initially_on[technology], schedule.on[units, starts].T
    before = np.where(starts[:, None] > 0, schedule.on[units, starts - 1].T, assumed)
    correction = arrays.start_cost[technology] * (1.0 * (first > before) - (first > assumed))
    correction += arrays.stop_cost[technology] * (1.0 * (first < before) - (first < assumed))
    return replace(own, fixed_cost=own.fixed_cost + correction, bid=own.bid + correction)
