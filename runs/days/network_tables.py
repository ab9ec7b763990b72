"""A day's tables by bus and by line. For a case without lines they have no rows, and are not stored."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from ...market.case import Case
from ...market.pockets import pivotal_behind_lines
from ...market.stack import Floats
from ...mechanisms.rent import congestion_rents
from ...mechanisms.settlement import Settlement

PIVOTAL_COLUMNS = ("owner", "line", "hour", "unit_names", "short_mw")


def bus_price_columns(case: Case, settlement: Settlement) -> dict[str, Any]:
    network, day = case.network, settlement.day
    series = {
        "price": day.prices.at_buses(case),
        "demand_mw": network.demand_mw,
        "unserved_mw": network.by_bus(day.schedule.unserved_mw, network.bus_of_block),
    }
    return by_hour_and("bus", network.bus_names, series)


def flow_columns(case: Case, settlement: Settlement) -> dict[str, Any]:
    """Return the flows, limits and rents. Where a line has no limit, that column is NaN."""
    network, day = case.network, settlement.day
    limits_mw = {"limit_mw": network.limit_mw, "reverse_limit_mw": network.reverse_limit_mw}
    series = {
        "flow_mw": day.schedule.flow_mw,
        **{name: np.where(np.isinf(limit_mw), np.nan, limit_mw) for name, limit_mw in limits_mw.items()},
        "rent": congestion_rents(case, day.schedule, day.prices),
    }
    return by_hour_and("line", network.line_names, series)


def pivotal_table(cases: Mapping[str | None, Case]) -> pd.DataFrame:
    """Return a row for each owner, line and hour in which that line makes the owner necessary.

    `cases` has the case of each scenario. If there are several, the table has a column `scenario`.
    """
    rows = [
        (scenario, row.owner, row.line, row.period + 1, ", ".join(row.units), row.short_mw)
        for scenario, case in cases.items()
        for row in pivotal_behind_lines(case)
    ]
    table = pd.DataFrame(rows, columns=["scenario", *PIVOTAL_COLUMNS])
    return table if len(cases) > 1 else table.drop(columns="scenario")


def by_hour_and(kind: str, names: tuple[str, ...], series: Mapping[str, Floats]) -> dict[str, Any]:
    """Turn arrays of names × periods into columns, with a row for each hour and name."""
    periods = next(iter(series.values())).shape[-1]
    return {
        "hour": np.repeat(np.arange(1, periods + 1), len(names)),
        kind: np.tile(np.array(names, object), periods),
        **{column: values[: len(names)].T.ravel() for column, values in series.items()},
    }
