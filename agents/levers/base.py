"""What a lever is."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, ClassVar

from ...market.errors import InputError

if TYPE_CHECKING:
    from ...market.case import Case, Unit
    from ...market.offers import Offers

MOST_VALUES = 1000


@dataclass(frozen=True)
class Freedom:
    """All that some units may choose together."""

    blocks: tuple[range, ...]  # of periods, from 0; each has a markup
    least_markup_per_mwh: float = 0.0
    dials: tuple[tuple[Dial, tuple[float, ...]], ...] = ()  # with their values, from the truth outwards


class Lever:
    """It is made from the value of its option, as text, a number or a list."""

    option: ClassVar[str]
    metavar: ClassVar[str]
    help: ClassVar[str]
    kind: ClassVar[type] = str
    by_period: ClassVar[bool] = False  # whether it lets prices differ between periods
    value: str | float  # of its option, in one spelling; false if it adds no choice

    def __init__(self, given: Any) -> None:
        raise NotImplementedError

    @classmethod
    def usual(cls, case: Case) -> Any:
        """Return the value that an audit tries if it is given none."""
        raise NotImplementedError

    def widen(self, freedom: Freedom, case: Case, units: list[int]) -> Freedom:
        """Add this lever's choices for units that bid together. Their number must not depend on any series."""
        raise NotImplementedError

    @property
    def flag(self) -> str:
        return "--" + self.option.replace("_", "-")

    def items(self, given: Any) -> list[str]:
        """Split a list at commas or plus signs. A sweep needs the plus, as its commas separate games."""
        text = "+".join(map(str, given)) if isinstance(given, Iterable) and not isinstance(given, str) else str(given)
        return [item.strip() for item in re.split(r"(?<![eE])\+|,", text)] if text else []

    def number(self, noun: str, item: str, least: float, most: float) -> float:
        try:
            number = float(item)
        except ValueError:
            number = math.nan
        if not math.isfinite(number):
            raise InputError(f"{noun} of {self.flag} must be a finite number, not {item!r}.")
        if not least <= number <= most:
            limits = f"at least {least:g}" if most == math.inf else f"from {least:g} to {most:g}"
            limits = f"at most {most:g}" if least == -math.inf else limits
            raise InputError(f"{noun} of {self.flag} must be {limits}, not {number:g}.")
        return number + 0.0


class Dial(Lever):
    """A lever that sets one number for a unit, out of a list."""

    noun: ClassVar[str]  # for one value
    column: ClassVar[str]  # in tables
    label: ClassVar[str]  # in headings and plots
    unit: ClassVar[str] = ""  # {money} stands for the currency
    truth: ClassVar[float] = 0.0
    most: ClassVar[float] = math.inf
    usual_values: ClassVar[tuple[float, ...]]

    def __init__(self, given: Any) -> None:
        values = {self.number(f"Each {self.noun}", item, 0, self.most) for item in self.items(given)} - {self.truth}
        if len(values) > MOST_VALUES:
            raise InputError(f"{self.flag} takes at most {MOST_VALUES:,} values, not {len(values):,}.")
        self.values = sorted(values, key=lambda value: (round(abs(value - self.truth), 12), -value))
        self.value = "+".join(f"{value:.15g}" for value in sorted(values))

    @classmethod
    def usual(cls, case: Case) -> Any:
        return cls.usual_values

    def widen(self, freedom: Freedom, case: Case, units: list[int]) -> Freedom:
        values = [value for value in self.values if any(self.matters(case, case.units[u], value) for u in units)]
        return replace(freedom, dials=(*freedom.dials, (self, (self.truth, *values)))) if values else freedom

    def short(self, value: float) -> str:
        """In plain ASCII."""
        return f"{self.label} {value:.15g}"

    def matters(self, case: Case, unit: Unit, value: float) -> bool:
        """Whether the value can change anything for this unit."""
        raise NotImplementedError

    def write(self, offers: Offers, units: list[int], value: float) -> None:
        raise NotImplementedError

    def read(self, offers: Offers) -> list[float]:
        """Return each unit's value."""
        raise NotImplementedError


class Limit(Dial):
    """A dial that declares a narrower limit than the true one."""

    stage: ClassVar[int] = 0  # a limit of a later stage builds on those of the earlier ones

    @staticmethod
    def declare(case: Case, unit: Unit, value: float) -> Unit:
        raise NotImplementedError

    def write(self, offers: Offers, units: list[int], value: float) -> None:
        for unit in units:
            kept = [declared for declared in offers.declarations[unit] if declared.limit is not type(self)]
            own = [Declared(type(self), value)] * (value != self.truth)
            offers.declarations[unit] = tuple(sorted(kept + own, key=lambda it: (it.limit.stage, it.limit.option)))

    def read(self, offers: Offers) -> list[float]:
        return [next((it.value for it in own if it.limit is type(self)), self.truth) for own in offers.declarations]


@dataclass(frozen=True)
class Declared:
    limit: type[Limit]
    value: float

    def of(self, case: Case, unit: Unit) -> Unit:
        return self.limit.declare(case, unit, self.value)


def output_range_mw(case: Case, unit: Unit) -> list[tuple[float, float]]:
    """Return the least and the most that a unit makes when on, by period. In an outage the most is the lesser."""
    floor_mw, available_mw = unit.floor_mw or [0.0] * case.periods, unit.available_mw or [unit.max_mw] * case.periods
    return [(max(low, unit.min_mw), min(high, unit.max_mw)) for low, high in zip(floor_mw, available_mw, strict=True)]
