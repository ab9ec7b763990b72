"""The options of a game, of a day and of reading a case. Flags, keywords and stored options all derive from these.

`--help` reads this file, so it imports nothing heavy.
"""

# ruff: noqa: RUF009 (`option` returns a dataclass field)

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Self

from ...agents.levers import LEVERS
from ...market.errors import InputError
from .levers import levers_of, with_lever_options
from .parsing import Option, declared_in, flag, option, parse_fields, parse_rounds

if TYPE_CHECKING:
    from ...agents.strategies.base import Strategy
    from ...mechanisms.mitigation.base import Mitigation
    from ...mechanisms.pricing.base import Pricing
    from ...mechanisms.recovery.base import Recovery


@dataclass(frozen=True, kw_only=True)
@with_lever_options
class GameOptions:
    """How a game is played. Values may be given as text. `None` leaves the choice to the case or the rule."""

    recovery: str | Recovery = option(
        "none",
        object,
        "none, cost, variable-cost, bid, regulated, capped, lost-opportunity, or your own as my_rule.py:MyRule.",
        metavar="RULE",
        design=True,
    )
    alpha: float | None = option(
        None, float, "The margin on variable cost under variable-cost recovery; 0.05 if unset.", parameter_of="recovery"
    )
    epsilon: float | None = option(
        None,
        float,
        "The largest markup that regulated or capped recovery honours; 10 if unset.",
        parameter_of="recovery",
    )
    anticipated: bool | None = option(
        None,
        bool,
        "Under cost recovery, maximise profit after recovery, not market profit.",
        parameter_of="recovery",
        game_only=True,
    )
    recovery_option: Mapping[str, Any] | None = option(
        None, dict, "Any parameter of the recovery mechanism. Repeatable.", metavar="KEY=VALUE", parameter_of="recovery"
    )
    netting: str = option(
        "horizon",
        str,
        "The stretch over which recovery nets a unit's account: horizon, day, run or period.",
        choices=("horizon", "day", "run", "period"),
        design=True,
    )
    pricing: str | Pricing = option(
        "fixed", object, "The pricing rule, or your own as my_rule.py:MyRule.", metavar="RULE", design=True
    )
    pricing_option: Mapping[str, Any] | None = option(
        None, dict, "A parameter of the pricing rule. Repeatable.", metavar="KEY=VALUE", parameter_of="pricing"
    )
    mitigation: str | Mitigation = option(
        "none", object, "none, conduct-impact, pivotal, or your own as my_rule.py:MyRule.", metavar="RULE", design=True
    )
    mitigation_option: Mapping[str, Any] | None = option(
        None, dict, "A parameter of the mitigation rule. Repeatable.", metavar="KEY=VALUE", parameter_of="mitigation"
    )
    strategy: str | Strategy = option(
        "best-response",
        object,
        "best-response, truthful, fixed-markup, fictitious-play, regret-matching, q-learning, or mine.py:MyStrategy.",
        metavar="RULE",
        game_only=True,
    )
    strategy_of: Mapping[str, Any] | None = option(
        None, dict, "Another strategy for one unit or firm. Repeatable.", metavar="PLAYER=RULE", game_only=True
    )
    strategy_option: Mapping[str, Any] | None = option(
        None,
        dict,
        "A parameter of the strategies, as markup=5, or of one player's, as U2.markup=5. Repeatable.",
        metavar="KEY=VALUE",
        parameter_of="strategy",
        game_only=True,
    )
    disclose_offers: bool = option(
        False, bool, "Let your own strategies read their rivals' last offers.", game_only=True, design=True
    )
    update: str = option(
        "simultaneous",
        str,
        "simultaneous; sequential, in order of true cost; or random, in a new order each round.",
        choices=("simultaneous", "sequential", "random"),
        game_only=True,
    )
    inertia: float = option(0.0, float, "The chance that a player keeps its offer in a round.", game_only=True, least=0)
    firms: str = option(
        "common",
        str,
        "A firm sets one common markup, or goes by-unit; with ignore, every unit plays for itself.",
        choices=("common", "by-unit", "ignore"),
        game_only=True,
    )
    rounds: int = option(
        1000, int, "Stop after this many rounds, if no cycle comes first.", game_only=True, least=1, most=10**9
    )
    burn_in: int | None = option(
        None, int, "Rounds left out of the means; half, if play is random or learns.", game_only=True, least=0
    )
    nash_rounds: str | None = option(
        None,
        str,
        "Where to measure the Nash gap, besides the first and last round: all, or as 10+50+100:1000:100.",
        metavar="ROUNDS",
        game_only=True,
    )
    price_cap: float | None = option(
        None, float, "The highest offer per MWh, in place of the case's.", game_only=True, design=True
    )
    price_step: float | None = option(None, float, "The step between offers, in place of the case's.", game_only=True)
    demand_scale: float = option(1.0, float, "Multiply demand and demand bids, but not reserve, by this.", least=0)
    set: Mapping[str, Any] | None = option(
        None,
        dict,
        "Change a number of a unit, line or reservoir, as U1.cost_per_mwh=48. NAME may be a firm, or *. Repeatable.",
        metavar="NAME.FIELD=VALUE",
    )
    scenario: str | None = option(None, str, "The one scenario to take; if unset, the same offers go to all of them.")
    sequence: bool = option(
        False, bool, "Play the scenarios as days in a row, each from the state that the last one left.", game_only=True
    )
    engine: str = option("auto", str, "auto, fast, milp, or pool (approximate responses, for large fleets).")
    gap: float = option(0.0, float, "The relative MIP gap at which a clearing may stop; 0 is exact.")
    time_limit: float | None = option(None, float, "The seconds that each MILP may take.")
    solver: str = option("highs", str, "The MILP solver, by its name in Pyomo.")
    extend: str | Callable[..., Any] | None = option(
        None, object, "A function that adds to the Pyomo model, as my_rows.py:add_rows.", metavar="FUNCTION"
    )
    seed: int = option(0, int, "The seed of every random choice.", game_only=True, least=0)
    start: int = option(
        0, int, "The opening offers: 0 is the truthful ones, and k the k-th random ones.", game_only=True, least=0
    )

    def __post_init__(self) -> None:
        parse_fields(self)
        self._move_to_own_flags()
        if self.mitigation_option and self.mitigation == "none":
            raise InputError(f"{flag('mitigation_option')} needs a rule. Name one with {flag('mitigation')}.")
        if self.price_step is not None and self.price_step <= 0:
            raise InputError(f"{flag('price_step')} must be above 0, not {self.price_step:g}.")
        if self.inertia >= 1:
            raise InputError(f"{flag('inertia')} must be below 1, or nobody ever moves; it is {self.inertia:g}.")
        if self.burn_in is not None and self.burn_in >= self.rounds:
            raise InputError(f"{flag('burn_in')} {self.burn_in} leaves none of the {self.rounds} rounds to count.")
        in_use = {lever.option: lever.value for lever in levers_of(vars(self))}
        for name in LEVERS:
            object.__setattr__(self, name, in_use.get(name))
        parse_rounds(self.nash_rounds, self.rounds)

    def _move_to_own_flags(self) -> None:
        """`--recovery-option epsilon=5` is `--epsilon 5`, so that equal games have equal options."""
        others = dict(self.recovery_option or {})
        for name in [name for name in others if name in FLAGGED_PARAMETERS]:
            if getattr(self, name) is not None:
                raise InputError(f"Give {flag(name)} or {flag('recovery_option')} {name}=…, not both.")
            object.__setattr__(self, name, GAME_OPTIONS[name].parse(name, others.pop(name)))
        object.__setattr__(self, "recovery_option", others or None)

    @classmethod
    def from_stored(cls, stored: Mapping[str, Any]) -> Self:
        """Read the options of a folder. Those that it is too old to have take their defaults."""
        return cls(**{name: value for name, value in stored.items() if name in GAME_OPTIONS})


GAME_OPTIONS = declared_in(GameOptions)
RECOVERY_PARAMETERS = tuple(name for name, declared in GAME_OPTIONS.items() if declared.parameter_of == "recovery")
FLAGGED_PARAMETERS = tuple(name for name in RECOVERY_PARAMETERS if GAME_OPTIONS[name].kind is not dict)

# The options that the commands other than `run` take.
DAY_OPTIONS = tuple(name for name, declared in GAME_OPTIONS.items() if not declared.game_only)
IMPORT_OPTIONS = ("price_cap", "price_step", "demand_scale", "scenario", "set")
CHECK_OPTIONS = (*IMPORT_OPTIONS, "engine", "time_limit", "solver", "extend")
_NOT_SEARCHED = "strategy strategy_of strategy_option disclose_offers burn_in nash_rounds start sequence"
SEARCH_OPTIONS = tuple(name for name in GAME_OPTIONS if name not in _NOT_SEARCHED.split())
AUDIT_OPTIONS = tuple(name for name in SEARCH_OPTIONS if name not in ("update", "inertia", "rounds", "seed"))


SCENARIO_OPTIONS = {
    "split_days": Option(bool, "Make a scenario of each date, or of each 24 hours."),
    "demand_noise": Option(float, "Make scenarios by drawing demand with this relative deviation.", least=0, most=1),
    "draws": Option(int, "How many scenarios --demand-noise draws; 20 if unset.", least=1),
    "noise_seed": Option(int, "The seed of --demand-noise; 0 if unset.", least=0),
    "sample": Option(int, "Keep this many scenarios, weighted to stand for all.", least=1),
}
# The options of every command that takes CASE. There is one for each field of `ImportOptions`.
CASE_OPTIONS = {
    "strategic": Option(list, "The units that play: names with commas, all, none, flexible or largest:N.", "UNITS"),
    "day": Option(str, "The day to take from RTS-GMLC, as 2020-07-06; or days, with commas or as FIRST:LAST.", "DATES"),
    "drop": Option(list, "Features to leave out, by the names that a refusal gives them.", "FEATURES"),
    "encoding": Option(str, "The code page of files that are not Unicode, such as cp1253."),
    "decimal": Option(str, "The decimal mark, where a file's numbers do not show it.", "MARK"),
    **SCENARIO_OPTIONS,
}


def mechanism_of(options: Mapping[str, Any]) -> dict[str, Any]:
    """Return the name of the recovery mechanism, and those of its parameters that are set."""
    names = ("recovery", *RECOVERY_PARAMETERS)
    return {name: value for name in names if (value := options.get(name)) is not None and value is not False}
