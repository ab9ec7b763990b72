"""Who gains and who loses when one design replaces another."""

import numpy as np
import pandas as pd

from ...market.stack import Floats
from .columns import TRUTHFUL_PREFIX, option_columns
from .comparison import CONSUMER_COST, RENT, Comparison, slack

CONSUMERS, FIRM, UNIT, NETWORK = "consumers", "firm", "unit", "network"  # the kinds of party
GAIN_COLUMNS = ("gain", "gain_min", "gain_max", "gain_low", "gain_high", "cost_saved")


def gains_table(grid: Comparison, by_unit: pd.DataFrame, baseline: int | None, order: list[int]) -> pd.DataFrame:
    """Return a row for each party under each of these designs. The index is the design's number.

    Consumers gain what they no longer pay, and the value of further demand served. Producers gain profit after
    recovery, and the network congestion rent. The sum is the true cost saved. `None` is the truthful market.
    """
    columns = ["design", *grid.design_options, "baseline", "party", "kind", *GAIN_COLUMNS]
    if grid.is_empty or not (grid.has_truthful if baseline is None else grid.has_result[baseline]):
        return pd.DataFrame(columns=columns)
    parties, money = _money(grid, by_unit, "")
    cost = grid.values("true_cost")
    if baseline is None:
        old_money = _money(grid, by_unit, TRUTHFUL_PREFIX)[1][grid.truthful_design]
        old_cost = grid.truthful("true_cost")
    else:
        old_money, old_cost = money[baseline], cost[baseline]
    gains = money[order] - old_money
    gains[np.abs(gains) <= slack(cost) / 1000] = 0.0
    low, high = grid.interval(gains)
    saved = np.repeat(grid.mean(old_cost - cost[order]), len(parties))
    found = (grid.mean(gains), gains.min(axis=-1), gains.max(axis=-1), low, high, saved)
    table = grid.designs.assign(design=grid.names).iloc[np.repeat(order, len(parties))]
    return table.assign(
        baseline=grid.truthful_name if baseline is None else grid.names[baseline],
        party=[name for _ in order for _, name in parties],
        kind=[kind for _ in order for kind, _ in parties],
        **{name: values.ravel() for name, values in zip(GAIN_COLUMNS, found, strict=True)},
    )[columns]


def _money(grid: Comparison, by_unit: pd.DataFrame, prefix: str) -> tuple[list[tuple[str, str]], Floats]:
    """Return the parties by kind and name, and what each has, by design, party and condition."""
    options = option_columns(grid.table)
    units = by_unit.merge(grid.table[options].reset_index(names="game"), on=options)
    firm = units["firm"] if "firm" in units else pd.Series(None, units.index, object)
    owners = firm.where(firm.notna(), units["unit"])  # a unit without a firm belongs to any firm of its own name
    firms = sorted(set(firm.dropna()))
    kinds = dict.fromkeys(firms, FIRM) | {name: UNIT for name in owners.unique() if name not in firms}
    numbers = {name: number for number, name in enumerate(kinds)}
    profits = np.zeros((len(grid.table), len(numbers)))
    profit = units[f"{prefix}profit" if prefix else "mean_profit"].to_numpy(float)
    np.add.at(profits, (units["game"].to_numpy(), np.array([numbers[owner] for owner in owners])), profit)

    def figure(name: str) -> Floats:
        return grid.of_games(grid.column(name, prefix))[:, None, :]

    parties = [(CONSUMERS, CONSUMERS), *((kind, name) for name, kind in kinds.items())]
    money = [-figure(CONSUMER_COST), grid.of_games(profits).swapaxes(1, 2)]
    if any(case.lines for case in grid.cases):
        parties, money = [*parties, (NETWORK, NETWORK)], [*money, figure(RENT)]
    return parties, np.concatenate(money, axis=1)
