"""Units of measure as people write them, such as kW or k€/h, and their conversion to the unit of a column."""

import re
import unicodedata
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import chain

from .currencies import is_currency

_PREFIXES = {"": 1e-6, "k": 1e-3, "m": 1.0, "g": 1e3, "t": 1e6}  # of a watt, in MW
_POWER = re.compile(r"([kmgt]?)w(?:(h)r?|el?)?")
_HOURS = {"min mins minute minutes": 1 / 60, "h hr hrs hour hours": 1.0, "d day days": 24.0}
_MULTIPLES = {
    "k t 000 000s 1000 1000s thousand thousands thsd tsd 千": 1e3,
    "万": 1e4,
    "lakh lakhs": 1e5,
    "m mm mn mio mln million millions": 1e6,
    "crore crores": 1e7,
    "bn billion billions": 1e9,
    "c ct cent cents ¢ p pence øre öre ore": 0.01,
}
HOURS_IN, MULTIPLE_OF = (
    {word: x for words, x in table.items() for word in words.split()} for table in (_HOURS, _MULTIPLES)
)
_FILLER = re.compile(r"in|of|x|s|real|(19|20)\d\d")  # as in "thousands of 2020 USD"
_EVENTS = ("start", "startup", "stop", "shutdown")
WORD = re.compile(r"[^\W\d_]+\$?|\d+|[^\w\s()\[\].,'’·*_-]")


@dataclass(frozen=True)
class Measure:
    """`multiple` × `size` × MW^`power` × h^`hours`, perhaps of money."""

    power: int = 0
    hours: int = 0
    size: float = 1.0
    multiple: float = 1.0
    currency: str = ""
    yearly: bool = False
    percent: bool = False

    @property
    def dimension(self) -> tuple[int, int]:
        return self.power, self.hours


@dataclass(frozen=True)
class Quantity:
    """What a column holds."""

    unit: str
    dimensions: tuple[tuple[int, int], ...]
    money: bool = False

    def scale(self, measure: Measure, *, named: bool = False) -> float | None:
        """Return the factor from a unit to this quantity's, or None. `named` says that the title has both units."""
        if measure.percent or self.unit == "share":
            return 0.01 if self.unit == "share" and measure == Measure(percent=True) else None
        if (measure.yearly and self.unit != "¤/MW") or (named and measure.size != 1):
            return None
        if not self.money and (measure.currency or (measure.multiple != 1 and not measure.power)):
            return None
        only_money = self.money and named and measure.dimension == (0, 0)
        return measure.size * measure.multiple if only_money or measure.dimension in self.dimensions else None


POWER = Quantity("MW", ((1, 0),))
ENERGY = Quantity("MWh", ((1, 1),))
# By the ending of a column's name. An ending that begins with _ states the unit.
QUANTITIES = {
    "_mw_per_h": Quantity("MW/h", ((1, -1),)),
    "_per_mwh": Quantity("¤/MWh", ((-1, -1),), money=True),
    "_per_mw": Quantity("¤/MW", ((-1, 0),), money=True),
    "_mwh": ENERGY,
    "_mw": POWER,
    "_h": Quantity("h", ((0, 1),)),
    "no_load_cost": Quantity("¤/h", ((0, -1), (0, 0)), money=True),
    "cost": Quantity("¤", ((0, 0),), money=True),
    "efficiency": Quantity("share", ()),
    "share": Quantity("share", ()),
} | dict.fromkeys(("price_cap", "price_step", "value_of_lost_load"), Quantity("¤/MWh", ((-1, -1), (0, 0)), money=True))


def plain(text: str) -> str:
    return unicodedata.normalize("NFKC", text).casefold()


@lru_cache(maxsize=1024)
def read_measure(text: str) -> Measure | None:
    """Return None unless every word is understood. The words after "per" or a currency are the denominator."""
    measure, per = Measure(), False
    words = [word for word in WORD.findall(plain(text)) if not _FILLER.fullmatch(word)]
    for word in chain.from_iterable(map(_split_multiple, words)):
        sign = -1 if per or measure.currency else 1
        if word in ("/", "per"):
            per = True
        elif power := _POWER.fullmatch(word):
            size, hours = measure.size * _PREFIXES[power[1]] ** sign, measure.hours + sign * bool(power[2])
            measure = replace(measure, power=measure.power + sign, hours=hours, size=size)
        elif word in HOURS_IN:
            measure = replace(measure, hours=measure.hours + sign, size=measure.size * HOURS_IN[word] ** sign)
        elif word == "%":
            measure = replace(measure, percent=True)
        elif per and word in (*_EVENTS, "year", "yr", "a"):
            measure = replace(measure, yearly=word not in _EVENTS)
        elif not per and word in MULTIPLE_OF and measure.multiple == 1:
            measure = replace(measure, multiple=MULTIPLE_OF[word])
        elif not per and is_currency(word) and not measure.currency:
            measure = replace(measure, currency=word.upper())
        else:
            return None
    return measure if words else None


def _split_multiple(word: str) -> tuple[str, ...]:
    """Split kEUR or M$ into a multiple and a currency. KES, C$ and MWh stay whole."""
    if word in ("k$", "m$", "mm$") or not (is_currency(word) or _POWER.fullmatch(word) or word in HOURS_IN):
        for multiple in ("mm", "k", "m", "t", "千", "万"):
            if word.startswith(multiple) and is_currency(word.removeprefix(multiple)):
                return multiple, word.removeprefix(multiple)
    return (word,)


@lru_cache(maxsize=1024)
def split_measure(title: str) -> tuple[tuple[str, Measure], ...]:
    """Return each way to read a title as a name followed by a unit, the longest name first."""
    text = plain(title)
    cuts = [word.start() for word in WORD.finditer(text)][:0:-1][:12]
    return tuple((text[:cut], measure) for cut in cuts if (measure := read_measure(text[cut:])))


def scaled(number: float, scale: float) -> float:
    """Multiply and round off the floating-point error, so that 0.035 per kWh is exactly 35 per MWh."""
    return number if scale == 1 else float(f"{number * scale:.14g}")
