"""Who is pivotal behind which line, as a table and in words."""

from collections.abc import Iterable, Mapping

import pandas as pd

from ..market.case import Case
from ..market.pockets import pivotal_behind_lines

PIVOTAL_COLUMNS = ("owner", "line", "hour", "unit_names", "short_mw")
PIVOTAL_TABLES = {"pivotal": PIVOTAL_COLUMNS}
HEADERS = ("Pivotal owner", "Behind line", "With", "In hours", "Short by up to (MW)")
MOST_SPANS = 8


def pivotal_table(cases: Mapping[str | None, Case]) -> pd.DataFrame:
    """Return a row for each owner, line and hour. `cases` are by scenario, which is a column if there are several."""
    rows = [
        (scenario, row.owner, row.line, row.period + 1, ", ".join(row.units), row.short_mw)
        for scenario, case in cases.items()
        for row in pivotal_behind_lines(case)
    ]
    table = pd.DataFrame(rows, columns=["scenario", *PIVOTAL_COLUMNS])
    return table if len(cases) > 1 else table.drop(columns="scenario")


def pivotal_rows(table: pd.DataFrame) -> list[list[str]]:
    """Return the cells under `HEADERS`, the largest shortage first. The hours are those of any scenario."""
    groups = sorted(table.groupby(["owner", "line"], sort=False), key=lambda group: -group[1]["short_mw"].max())
    return [
        [
            *map(str, names),
            max(rows["unit_names"].fillna(""), key=len),
            spans(rows["hour"]),
            f"{rows['short_mw'].max():,.1f}",
        ]
        for names, rows in groups
    ]


def spans(hours: Iterable[int]) -> str:
    """Write 1, 2, 3 and 7 as 1–3, 7."""
    every = set(hours)
    firsts, lasts = (sorted(hour for hour in every if hour + step not in every) for step in (-1, 1))
    words = [f"{first}–{last}" if last > first else str(first) for first, last in zip(firsts, lasts, strict=True)]
    return ", ".join(words[:MOST_SPANS]) + (f", … ({len(every):,} in all)" if words[MOST_SPANS:] else "")
