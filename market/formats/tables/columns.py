"""The columns of a table, and the ways in which people spell their titles."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import MISSING, dataclass, field, fields, replace
from functools import lru_cache
from typing import Any

from ..text.measures import ENERGY, POWER, QUANTITIES, Measure, Quantity, plain, split_measure

_COMMON_CURRENCY = r"[€$£¥]|\b(?:eur|euros?|usd|gbp|chf|brl|r\$)(?![a-z])"
_BRACKET = re.compile(r"[(\[].*", re.DOTALL)
_NUMBER = re.compile(r"[0-9.,: +-]*")  # most cells that are tried as titles are numbers, and need no search
ALIASES = {
    "name": ("unit", "unit_name", "line", "bus"),
    "unit": ("name", "unit_name"),
    "hour": ("period", "timestamp", "datetime", "time", "snapshot"),
    "demand_mw": ("load_mw",),
    "bus": ("zone", "node"),
    "from_bus": ("from", "from_zone", "from_node"),
    "to_bus": ("to", "to_zone", "to_node"),
    "x": ("longitude", "lon", "lng"),
    "y": ("latitude", "lat"),
}
# A title made of these words alone, such as "Hour Ending" or "delivery_date", heads times or dates.
_TIME = "hour|he|hr|period|time|stamp|interval|snapshot|mtu|zeit|uhrzeit|stunde|heure|hora"
_DATE = "date|day|datum|fecha"
_ABOUT_TIME = (
    "start(?:ing)?|end(?:ing)?|begin(?:ning)?|from|to|of|and|per|half|quarter|step|number|no|index|id|local|"
    "delivery|settlement|trading|operating|opr|market|utc|gmt|[cew]es?t|[cemp][sdp]t"
)
_TIME_TITLE = re.compile(f"(?:({_TIME})|({_DATE})|{_ABOUT_TIME})+")
KINDS: dict[Any, type] = {float: float, float | None: float, int: float, bool: bool, str: str, str | None: str}


@dataclass(frozen=True)
class Column:
    name: str
    kind: type = float  # float, bool or str; `object` keeps cells as they are
    required: bool = False
    # The fields below say how one particular table gives the column.
    title: str = field(default="", compare=False)
    scale: float = field(default=1.0, compare=False)
    currency: str = field(default="", compare=False)
    is_energy: bool = field(default=False, compare=False)  # MWh in each period, in place of MW

    @property
    def _ending(self) -> str:
        return next(filter(self.name.partition(":")[0].endswith, QUANTITIES), "")

    @property
    def quantity(self) -> Quantity | None:
        return ENERGY if self.is_energy else QUANTITIES.get(self._ending)

    @property
    def stem(self) -> str:
        """The name without its unit."""
        return self.name.removesuffix(self._ending) if self._ending.startswith("_") else self.name

    def measured_in(self, measure: Measure, *, named: bool = False) -> "Column | None":
        """Return the column with the scale for this unit, or None if the unit does not fit it."""
        scale = self.quantity and self.quantity.scale(measure, named=named)
        return replace(self, scale=scale, currency=measure.currency) if scale else None

    def agrees_with(self, measure: Measure) -> bool:
        """Whether a unit that is written in or above the cells is the same as the unit of the title."""
        stated = self.measured_in(measure, named=measure == Measure(currency=measure.currency))
        return stated is not None and (stated.scale == self.scale or measure == Measure(currency=measure.currency))


def columns_of(row_class: Any) -> list[Column]:
    """Return a column for each field that holds one number, flag or text. A field with no default is required."""
    return [
        Column(entry.name, KINDS[entry.type], entry.default is MISSING)
        for entry in fields(row_class)
        if entry.type in KINDS
    ]


@lru_cache(maxsize=1024)
def spelling(text: str) -> str:
    """Reduce a name to what matters in it: "Cost (€/MWh)" and "cost_per_mwh" are both "costpermwh"."""
    return re.sub(r"[^\w%]|_", "", re.sub(_COMMON_CURRENCY, "", plain(text)).replace("/", "per"))


def without_bracket(title: str) -> str:
    return _BRACKET.sub("", title)


class Header:
    """Finds the column that a header cell means."""

    def __init__(self, columns: Iterable[Column], series: Iterable[str] = ()) -> None:
        """`series` are the fields that can have a column for each owner, such as `available_mw:Wind`."""
        self.columns = list(columns)
        self.series = list(series)
        self._by_name = {column.name: column for column in self.columns}
        self._names = _Names((column.name, column) for column in self.columns)
        self._series = _Names((word, Column(name)) for name in self.series for word in (name, *ALIASES.get(name, ())))
        self._aliases = [_Names([(alias, column)]) for column in self.columns for alias in ALIASES.get(column.name, ())]
        self.is_timed = "hour" in self._by_name

    def column(self, cell: object) -> Column | None:
        """Return the column that has this name, in any spelling and unit."""
        return next((column for rank, column in self._meanings(cell) if rank < 2), None)

    def match(self, cells: list[Any]) -> list[Column | None]:
        """Return the column of each title, or None.

        If several titles can mean one column, the closest to its name gets it. Two titles both get a column only if
        both are its own name, which the caller reports as a duplicate.
        """
        found: list[Column | None] = [None] * len(cells)
        ranks: dict[str, int] = {}
        meanings = [(rank, index, column) for index, cell in enumerate(cells) for rank, column in self._meanings(cell)]
        for rank, index, column in sorted(meanings, key=lambda meaning: meaning[:2]):
            if found[index] is None and (column.name not in ranks or ranks[column.name] == rank < 2):
                found[index], ranks[column.name] = replace(column, title=cells[index]), rank
        if "date" in ranks and "hour" not in ranks:
            return [replace(self._by_name["hour"], title=c.title) if c and c.name == "date" else c for c in found]
        return found

    def _meanings(self, cell: object) -> Iterator[tuple[int, Column]]:
        """Yield the columns that a title can mean, each with a rank: 0 or 1 for its own name, and more for an alias."""
        if not isinstance(cell, str) or len(cell) > 300 or _NUMBER.fullmatch(cell):
            return
        name, colon, owner = cell.partition(":")
        if colon and (series := self._series.find(name, by_period=True)):
            yield series[0], replace(series[1], name=f"{series[1].name}:{owner.strip()}")
            return
        if own := self._names.find(cell, by_period=self.is_timed):
            yield own
            return
        for rank, names in enumerate(self._aliases, 2):
            if alias := names.find(cell, by_period=self.is_timed):
                yield rank, alias[1]
        if (
            self.is_timed
            and not cell.startswith("#")
            and (words := _TIME_TITLE.fullmatch(spelling(without_bracket(cell))[:40]))
        ):
            last = 2 + len(self._aliases)
            if words[1]:
                yield last, self._by_name["hour"]
            if words[1] or words[2]:  # a second column of times may tell how long numbered periods are
                yield last + 1 + bool(words[1]), self._by_name["date"]


class _Names:
    """Columns by their names, with and without their units."""

    def __init__(self, named: Iterable[tuple[str, Column]]) -> None:
        named = list(named)
        self.full = {spelling(name): column for name, column in named}
        self.stems = {spelling(Column(name).stem): column for name, column in named}

    def find(self, title: str, *, by_period: bool) -> tuple[int, Column] | None:
        """Return 0 and the column for its own name, or 1 and the column for a name with a unit or a remark."""
        splits = split_measure(title)
        column = self.full.get(spelling(title))
        if title.startswith("#") and not (column and column.required):  # NumPy begins a whole header with #
            return None
        if column:
            return 0, replace(column, currency=next((m.currency for _, m in splits if m.currency), ""))
        for name, measure in splits:
            for names, named in ((self.stems, False), (self.full, True)):
                if (column := names.get(spelling(name))) is None:
                    continue
                if measured := column.measured_in(measure, named=named):
                    return 1, measured
                may_be_energy = by_period and not named and column.quantity is POWER
                if may_be_energy and (measured := replace(column, is_energy=True).measured_in(measure)):
                    return 1, measured
        column = self.full.get(spelling(without_bracket(title)))
        return (1, column) if column and column.kind in (bool, object) else None
