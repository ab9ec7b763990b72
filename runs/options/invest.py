"""The options of `invest`. `--help` reads this file, so it imports nothing heavy."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from ...market.errors import InputError
from .game import CASE_OPTIONS, GAME_OPTIONS
from .parsing import (
    Option,
    comma_items,
    declared_in,
    flag,
    option,
    parse_fields,
    parse_number,
    parse_pairs,
    parse_range,
)

METHODS = ("screening", "planner", "score", "search", "entry-exit", "spread", "sweep")

# What `invest` shares with a game and with reading a case.
GAME_DEFAULTS = {"pricing": "fixed", "recovery": "cost", "rounds": 50}
SHARED_OPTIONS = (
    *("pricing", "pricing_option", "recovery", "alpha", "epsilon", "recovery_option"),
    *("demand_scale", "set", "engine", "gap", "time_limit", "seed"),
    *("rounds", "anticipated", "strategy", "strategy_option", "update", "firms", "overstate"),
    *("price_cap", "price_step"),
)
READING_OPTIONS = ("encoding", "decimal")

# The options that only some methods take. A sweep takes those of the method that `by` names, except `mix`.
ONLY_WITH = {
    "mix": ("score", "entry-exit", "spread"),
    "by": ("sweep",),
    "band": ("entry-exit",),
    **dict.fromkeys(("box", "within", "max_mixes"), ("search",)),
    **dict.fromkeys(("commitments", "tolerance"), ("spread",)),
    **dict.fromkeys(("days", "bidder_share"), ("score",)),
}


def _mix(value: Any) -> dict[str, float]:
    pairs = parse_pairs("mix", value if isinstance(value, Mapping) else comma_items(value))
    return {str(key): parse_number(f"The number of {key} units", count) for key, count in pairs.items()}


def _days(value: Any) -> str:
    return ",".join(comma_items(value))


def _capacities_mw(value: Any) -> tuple[float, ...]:
    texts = (
        text for item in comma_items(value) for text in (parse_range("renewable_mw", item) if ":" in item else [item])
    )
    return tuple(dict.fromkeys(Option(float, least=0).parse("renewable_mw", text) for text in texts))


@dataclass(frozen=True, kw_only=True)
class StudyOptions:
    method: str = option("search", str, f"{', '.join(METHODS)}.", choices=METHODS)
    model: str | None = option(
        None, str, "The planner's model: continuous, clustered or units.", choices=("continuous", "clustered", "units")
    )
    mix: Mapping[str, float] | None = option(
        None,
        dict,
        "The units to score, or to begin entry and exit with, as CCGT=6,OCGT=2; the planner's if unset.",
        metavar="NAME=N",
        reader=_mix,
    )
    make_whole: str = option(
        "day", str, "Net gains and losses by day, or over the horizon.", choices=("day", "horizon")
    )
    box: int | None = option(
        None, int, "How many units around its answer a search looks for others; at most 2 if unset.", least=0, most=1000
    )
    within: float = option(0.1, float, "A search gives up at this share above the planner's cost.", least=0)
    max_mixes: int = option(10_000, int, "A search gives up after about this many mixes.", least=1, most=10**9)
    band: float = option(0.0, float, "The profit share, up or down, that makes no unit enter or exit.", least=0)
    commitments: int = option(20, int, "How many near-optimal commitments a spread looks for.", least=1, most=10_000)
    tolerance: float = option(0.0002, float, "The share above the least operating cost that they may cost.", least=0)
    days: str | None = option(
        None, str, "Days to score with strategic bidders, as 14,200 or peak:3.", metavar="DAYS", reader=_days
    )
    bidder_share: float = option(0.2, float, "The share of a strategic technology that bids, as one firm.", least=0)
    by: str = option(
        "search", str, "How a sweep finds each mix: search or entry-exit.", choices=("search", "entry-exit")
    )
    renewable_mw: tuple[float, ...] = option(
        (),
        list,
        "Scale all renewables to this capacity; in a sweep, a list or first:last:step.",
        metavar="MW",
        reader=_capacities_mw,
    )
    elastic: float = option(0.0, float, "Turn this share of load into 200 bids, up to the value of lost load.", least=0)
    fold_no_load: bool = option(False, bool, "Move no-load costs into energy costs.")
    hours: int | None = option(None, int, "Take only the study's first hours.", least=1)
    year_hours: float | None = option(
        None, float, "The length of the year that the hours stand for; 8760 if unset.", least=1
    )
    rts_gmlc: str | None = option(None, str, "Take the shapes of load, PV and wind from RTS-GMLC.", metavar="DIR")
    rts_load: str = option(
        "flattened",
        str,
        "flattened keeps the study's peak and mean load; scaled, only its peak.",
        choices=("flattened", "scaled"),
    )

    def __post_init__(self) -> None:
        parse_fields(self)

    @property
    def commits_units(self) -> bool:
        return self.method != "screening" and self.model != "continuous"


STUDY_OPTIONS = declared_in(StudyOptions)
INVEST_OPTIONS = STUDY_OPTIONS | {
    name: (GAME_OPTIONS | CASE_OPTIONS)[name] for name in SHARED_OPTIONS + READING_OPTIONS
}


def read_study_options(given: Mapping[str, Any]) -> StudyOptions:
    """Read values, as text or as they are, and refuse those that the method would ignore."""
    options = StudyOptions(**given)
    method = options.method
    for name in filter(ONLY_WITH.__contains__, given):
        suits_sweep = method == "sweep" and options.by in ONLY_WITH[name] and name != "mix"
        if method not in ONLY_WITH[name] and not suits_sweep:
            raise InputError(f"{flag(name)} goes with --method {' or '.join(ONLY_WITH[name])}, not with {method}.")
    if options.model == "continuous" and method != "planner":
        raise InputError(f"--model continuous goes with --method planner, not with {method}.")
    if len(options.renewable_mw) > 1 and method != "sweep":
        raise InputError("Several values of --renewable-mw need --method sweep.")
    for name, needed in (("rts_load", "rts_gmlc"), ("bidder_share", "days")):
        if name in given and needed not in given:
            raise InputError(f"{flag(name)} needs {flag(needed)}.")
    if not 0 < options.bidder_share <= 1:
        raise InputError(f"--bidder-share must be above 0 and at most 1, not {options.bidder_share:g}.")
    return options
