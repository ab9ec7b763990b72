"""Unknown columns, keys and files. One that may be meant for a missing one is a fault; the rest get a notice."""

import re
from collections.abc import Collection, Iterable

from ...faults import nearest
from ..text.measures import Measure, plain, split_measure
from .columns import Column, Header, spelling, without_bracket

MISSPELLING_LIKENESS = 0.75
# Words that mean the same in a title.
_SYNONYMS = {
    "min": "min minimum minimal lower lowest",
    "max": "max maximum nom nominal installed rated upper highest",
    "power": "power p pg mw kw gw output load loading generation gen production capacity level pu limit stable %",
    "cost": "cost costs price charge fee",
    "start": "start starts startup starting su",
    "stop": "stop shutdown sd",
    "up": "up on run running runtime online",
    "down": "down off offline dn",
    "time": "time hours hour hrs h duration",
    "ramp": "ramp ramping gradient",
    "initial": "initial init ini t0",
    "state": "state status",
    "reserve": "reserve reserves spinning",
    "demand": "demand load consumption",
    "idle": "idle standby commitment",
    "period": "period step interval",
}
# Phrases that suggest a column or key. One that begins with "=" must be the whole title, apart from words for power.
_MEANINGS = {
    "min_mw": "min power, =min, =stable, =msg, turndown",
    "max_mw": "max power, =max, =capacity",
    "no_load_cost": "no load, idle cost, =fixed cost",
    "start_cost": "start cost",
    "stop_cost": "stop cost",
    "reserve_cost_per_mwh": "reserve cost",
    "cost_per_mwh": "marginal cost, variable cost, =cost, =mc, =srmc",
    "min_up_h": "min up, up time, =mut",
    "min_down_h": "min down, down time, =mdt",
    "start_ramp_mw": "start ramp, start ramp power, start power",
    "stop_ramp_mw": "stop ramp, stop ramp power, stop power",
    "ramp_up_mw_per_h": "ramp up, ramp up power, ramp up time, =ru",
    "ramp_down_mw_per_h": "ramp down, ramp down power, ramp down time, =rd",
    "ramp_mw_per_h": "ramp, ramp power, ramp max power, ramp min power",
    "initial_output_mw": "initial power",
    "initial_state_h": "initial state, initial time, initial up, initial down, initial up time, initial down time",
    "must_run": "must run",
    "reserve_max_mw": "reserve power, reserve max power, reserve max, =reserve",
    "reserve_mw": "reserve power, reserve requirement, reserve margin, =reserve",
    "demand_mw": "demand",
    "min_mwh": "min",
    "final_mwh": "final, end, terminal",
    "water_value_per_mwh": "water value",
    "inflow_mw": "inflow, inflows",
    "charge_efficiency": "efficiency",
    "charge_max_mw": "pump, pumping, charging, charge power, charge max",
    "direction": "=type",
    "limit_mw": "limit, capacity, rating, rate, max power, =max, =mw, ntc, atc",
    "reverse_limit_mw": "reverse, backward, reverse power, backward power, reverse max power",
    "reactance": "=x, reactance, impedance, susceptance",
    "shift_mw": "shift",
    "demand_share": "share, weight, demand, participation",
    "price_cap": "price cap, offer cap, bid cap, max price, =cap, ceiling",
    "price_step": "tick",
    "value_of_lost_load": "voll, lost load, unserved, shedding",
    "period_minutes": "resolution, period length, period time, =minutes",
}
_SOMETHING_ELSE = {"reactive", "mvar", "co2", "emission", "emissions", "year", "date", "temperature"}
_COMMON_WORDS = ("demand_mw", "limit_mw", "reverse_limit_mw")  # series that a user's own title may hold by chance
_SIGNS = [(name, sign.strip()) for name, signs in _MEANINGS.items() for sign in signs.split(",")]
_WORDS = {word for text in (*_SYNONYMS.values(), *_MEANINGS.values()) for word in re.findall(r"\w+", text)}
_VOCABULARY = "|".join(sorted(_WORDS | {"rate"}, key=lambda word: (-len(word), word)))


def name_problem(name: str, known: Iterable[str], present: Collection[str]) -> str | None:
    """Say what to do about an unknown file or sheet that looks like an absent one."""
    meant, likeness = nearest(name, known)
    # A short name, such as buses.csv, owes much of its likeness to its ending.
    stem_likeness = nearest(name.partition(".")[0], [meant.partition(".")[0]])[1]
    is_misspelt = likeness >= MISSPELLING_LIKENESS and stem_likeness > 0.6 and meant not in present
    return f"Did you mean {meant}? Rename it, or remove it." if is_misspelt else None


def _stands_for(name: str, known: Iterable[str], present: Collection[str]) -> str | None:
    """Return the absent name that this one looks like, or says in other words."""
    known = list(known)
    similar, likeness = nearest(name, known)
    meant = _meaning(name, known)
    if meant == "ramp_mw_per_h" and {"ramp_up_mw_per_h", "ramp_down_mw_per_h"} <= set(present):
        meant = None
    candidates = (meant, similar if likeness >= MISSPELLING_LIKENESS else None)
    return next((candidate for candidate in candidates if candidate and candidate not in present), None)


def column_problem(title: str, header: Header, present: Collection[str]) -> str | None:
    """Say what to do about an unknown column or key that may matter."""
    absent = {column.name: column for column in header.columns if column.name not in present}
    bare = spelling(without_bracket(title))
    for column in absent.values():
        if column.quantity and without_bracket(title) != title and bare in map(spelling, (column.name, column.stem)):
            return f"Its unit cannot be converted to {column.quantity.unit}. {_convert(column)}"
    meant = _stands_for(title, (column.name for column in header.columns), present)
    series = _series_in(title, header.series)
    if meant == "reactance" and "suscept" in title.lower():
        return "Flows follow the reactance, which is 1 over this. Give that in a column reactance, or remove it."
    if meant == "demand_mw" and any(name.startswith("demand_mw:") for name in present):
        meant, series = None, "demand_mw"
    if meant and (not series or (meant == "reserve_mw" and ":" not in title)):
        return _advice(title, absent[meant], header)
    return _advice(title.partition(":")[0], Column(series), header, ":NAME") if series else None


def _advice(title: str, column: Column, header: Header, owner: str = "") -> str:
    """Suggest the column that was meant. If the title has another unit, say how to keep or convert the numbers."""
    question = f"Did you mean {column.name}{owner}?"
    splits = [(name, m) for name, m in split_measure(title) if m.power or m.currency or m.percent or name[-1] in "(["]
    has_other_unit = not splits and without_bracket(title) != title
    if column.quantity and splits and not column.agrees_with(splits[-1][1]):
        better = f"{column.stem} ({title[len(splits[-1][0]) :].strip(' )]')}){owner}"
        if header.column(better):
            return f"{question} To keep its unit, rename it to {better!r}. Or remove it."
        has_other_unit = True
    if column.quantity and has_other_unit:
        return f"{question} Its numbers must then be in {column.quantity.unit}. {_convert(column, owner)}"
    return f"{question} Rename it, or remove it."


def _convert(column: Column, owner: str = "") -> str:
    return f"Convert them and head the column {column.name}{owner}, or remove it."


def _series_in(title: str, series: list[str]) -> str | None:
    """Return the series that a title seems to mean, as "Wind available_mw" means available_mw."""
    stem, likeness = nearest(title.partition(":")[0], series)
    telling = [name for name in series if ":" in title or name not in _COMMON_WORDS]
    held = (name for name in telling if name.partition("_")[0][:6] in spelling(title))
    return next(held, stem if ":" in title and likeness > 0.5 else None)


def _meaning(title: str, known: Collection[str]) -> str | None:
    """Return the known name whose phrase in `_MEANINGS` matches the most words of the title."""
    words, best, most = _words(title), None, 0
    for name, sign in _SIGNS if _SOMETHING_ELSE.isdisjoint(words) else ():
        terms = [set(_SYNONYMS.get(term, term).split()) for term in sign.lstrip("=").split()]
        too_many = sign.startswith("=") and words.difference(*terms, _SYNONYMS["power"].split())
        if name in known and len(terms) > most and all(term & words for term in terms) and not too_many:
            best, most = name, len(terms)
    return None if best and "ramp" in best and "cost" in words else best


def _words(title: str) -> set[str]:
    """Split a title such as "MinUpTime" or "pmin" into words. A unit becomes "power", "time" or "cost"."""
    name, measure = title[:100], Measure()
    if splits := [(text, m) for text, m in split_measure(name) if m.power or m.currency or text[-1] in "(["]:
        name, measure = splits[-1]
    name = re.sub(r"(start|shut)[\W_]*(up|down)", r"\1\2 ", plain(re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", name)))
    words = set()
    for word in re.findall(r"[^\W_]+|%", name):
        pieces = re.findall(_VOCABULARY, word)
        words |= set(pieces) if "".join(pieces) == word else {word}
    if measure.currency:
        return words | {"cost"}
    return words | ({"power"} if measure.power or measure.percent else {"time"} if measure.hours else set())
