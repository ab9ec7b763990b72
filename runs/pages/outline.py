"""What a report says besides its figures, and the tables and sentences that all kinds of report share."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence, Sized
from dataclasses import dataclass
from typing import Any
from xml.etree.ElementTree import Element

import pandas as pd

from ...market.tolerances import MONEY_TOLERANCE
from ..equilibria.result import EquilibriaResult
from ..games.result import RunResult
from ..labels import accuracy_sentence, money, number, span, value_label
from ..options.game import GAME_OPTIONS, GameOptions
from ..options.invest import STUDY_OPTIONS, StudyOptions
from ..options.parsing import flag, listed
from ..printed import Printed
from ..sweeps.words import option_label
from ..terms import OPTIONS, PARAMETERS, RULES, TERMS, Term, text
from .markup import element, table

MOST_ROWS = 300
LEADING = ("consumer_payment", "producer_surplus", "congestion_rent", "true_cost")

Column = str | tuple[str, Term]  # a name in `TERMS`, or a name and its own words


@dataclass(frozen=True)
class Section:
    title: str
    introduction: str
    content: Sequence[Element]


@dataclass(frozen=True)
class Outline:
    title: str
    answer: Sequence[str]  # paragraphs
    findings: Sequence[Section]  # above the figures
    details: Sequence[Section]  # below them


def paragraphs(*sentences: Iterable[str]) -> list[str]:
    return [paragraph for own in sentences if (paragraph := " ".join(filter(None, own)))]


def listing(rows: pd.DataFrame, columns: Iterable[Column], currency: str, *, keys: int = 1) -> list[Element]:
    """Return a table and a glossary of its headers. Columns that are absent or empty are left out.

    Give the columns of text first. The first `keys` columns identify a row, and repeat if the table is split.
    """
    named = ((column, TERMS[column]) if isinstance(column, str) else column for column in columns)
    terms = {name: term for name, term in named if name in rows and rows[name].notna().any()}
    records = rows[list(terms)].head(MOST_ROWS).to_dict("records")
    cells = [[term.cell(row[name]) for name, term in terms.items()] for row in records]
    headers = [term.header(currency) for term in terms.values()]
    texts = max((at for at, term in enumerate(terms.values(), 1) if term.decimals is None), default=keys)
    return [table(headers, cells, text_columns=texts, key_columns=keys), *glossary(terms.values())]


def leading_first(names: Iterable[str]) -> list[str]:
    """Put the figures that say who pays what before the others."""
    return sorted(names, key=lambda name: (*LEADING, name).index(name))


def beside_the_truthful_market(
    heading: str,
    own: Mapping[str, float],
    truthful: Mapping[str, Any],
    currency: str,
    intervals: Mapping[str, Sequence[float]] | None = None,
) -> tuple[Printed, list[Term]]:
    """Return a table of figures, and the term of each row. `truthful` is empty if that market was not stored."""
    terms = {name: TERMS[name] for name in leading_first(own) if not math.isnan(own[name])}
    columns = {
        "Figure": [term.header(currency) for term in terms.values()],
        heading: [term.cell(own[name]) for name, term in terms.items()],
    }
    if intervals:
        columns["95 % interval"] = [span(name, *intervals.get(name, (None, None))) for name in terms]
    if truthful:
        columns["Truthful market"] = [term.cell(truthful[name]) for name, term in terms.items()]
        columns["Difference"] = [
            _signed(term.cell(own[name] - (truthful[name] or 0.0))) for name, term in terms.items()
        ]
    return Printed(list(columns), list(zip(*columns.values(), strict=True))), list(terms.values())


def _signed(cell: str) -> str:
    return cell if cell.startswith("-") or not cell.strip("0.") else f"+{cell}"


def glossary(terms: Iterable[Term]) -> list[Element]:
    meanings = {term.label: term.meaning for term in terms if term.meaning}
    entries = [element("div", [element("dt", label), element("dd", meanings[label])]) for label in meanings]
    return [element("dl", entries)] if entries else []


def rule_terms(role: str, names: Iterable[Any]) -> list[Term]:
    return [text(f"{OPTIONS[role].label} “{name}”", RULES[role].get(name, "")) for name in names]


def settings(options: Mapping[str, Any], currency: str, always: Iterable[str] = ()) -> Element:
    """Return a table of the options that were in use: those that are not at their default, and `always`."""
    defaults = vars(GameOptions()) | vars(StudyOptions())
    changed = (name for name, value in options.items() if value != defaults.get(name) and value is not False)
    names = [
        name
        for name in dict.fromkeys([*always, *changed])
        if any(each is not None for each in listed(options.get(name)))
    ]
    rows = []
    for name in names:
        role = name.removesuffix("_option")
        if role in RULES and isinstance(options[name], Mapping):
            rows += _parameters(role, options.get(role), options[name])
        else:
            rows.append(_setting(name, options[name], currency))
    return table(["Setting", "Value", "Meaning", "Option"], rows, text_columns=4)


def _parameters(role: str, rule: Any, values: Mapping[str, Any]) -> list[list[str]]:
    meanings = PARAMETERS if isinstance(rule, str) and rule in RULES[role] else {}
    return [
        [f"{OPTIONS[role].label}: {key}", value_label(value), meanings.get(key, ""), flag(f"{role}_option")]
        for key, value in values.items()
    ]


def _setting(name: str, value: Any, currency: str) -> list[str]:
    option = name.partition(".")[0]
    term, declared = OPTIONS.get(name, text(option_label(name)[0])), (GAME_OPTIONS | STUDY_OPTIONS).get(option)
    values = [value] if isinstance(value, Mapping) else [each for each in listed(value) if each is not None]
    meaning = term.meaning or (declared.help.removesuffix(" Repeatable.") if declared else "")
    if name in RULES:
        meaning = RULES[name].get(value, "Your own rule.") if isinstance(value, str) else "Each of these in turn."
    shown = ", ".join("yes" if each is True else value_label(each) for each in values)
    return [term.header(currency), shown, meaning, flag(option)]


def how_it_was_made(introduction: str, options: Mapping[str, Any], currency: str, always: Iterable[str]) -> Section:
    introduction += " Other options had their defaults."
    return Section("How it was made", introduction.strip(), [settings(options, currency, always)])


def engine_words(result: RunResult | EquilibriaResult) -> str:
    return f"The market was cleared by the engine “{result.engine}”, because {result.engine_reason}."


def recovery_words(options: Mapping[str, Any]) -> str:
    """Say what a built-in recovery mechanism does."""
    meaning = RULES["recovery"].get(options["recovery"])
    under = "Without recovery" if options["recovery"] == "none" else "Under that recovery mechanism"
    return f"{under}, {meaning[0].lower()}{meaning[1:]}" if meaning else ""


def nash_gap_words(amount: float, accuracy: str, currency: str) -> str:
    """Return, for instance, `could still gain at least 1,200 EUR in all`."""
    bound = {"exact": "", "lower bound": "at least ", "approximate": "about "}[accuracy]
    return f"could still gain {bound}{money(amount, currency)} in all"


def cut_note(rows: Sized, file: str) -> str:
    return f" These are the first {MOST_ROWS} of {len(rows):,} rows; {file} has all." if len(rows) > MOST_ROWS else ""


def exactness(gap: float | None) -> str:
    return "Every clearing is exact: no schedule costs less as offered." if gap == 0 else accuracy_sentence(gap)


def against(value: float, other: float, currency: str) -> str:
    """Return, for instance, `1,200 EUR (3.1 %) more than`."""
    if abs(change := value - other) < MONEY_TOLERANCE:
        return "the same as"
    share = abs(change) / other if other > 0 else None
    percent = "" if share is None else f" ({number(100 * share, 1 if share >= 0.001 else 3)} %)"
    return f"{money(abs(change), currency)}{percent} {'more' if change > 0 else 'less'} than"


def design_words(options: Mapping[str, Any]) -> str:
    """Return, for instance, `“regulated” recovery with ε = 10 and “fixed” pricing`."""
    return " and ".join(", ".join(_rules_in_words(options)).rsplit(", ", 1))


def _rules_in_words(options: Mapping[str, Any]) -> Iterator[str]:
    for role in ("recovery", "pricing", "mitigation"):
        name = options.get(role)
        if name is None or (role, name) == ("mitigation", "none"):
            continue
        numbers = [key for key in ("alpha", "epsilon") if role == "recovery" and options.get(key) is not None]
        parameters = "".join(f" with {OPTIONS[key].label} = {value_label(options[key])}" for key in numbers)
        yield f"no {role}" if name == "none" else f"“{name}” {role}{parameters}"
