"""Each call's keywords, for editors and type checkers. `make keywords` writes this file: do not edit it."""

# ruff: noqa
# fmt: off

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal, TypedDict

if TYPE_CHECKING:
    from ...agents.strategies.base import Strategy
    from ...mechanisms.mitigation.base import Mitigation
    from ...mechanisms.pricing.base import Pricing
    from ...mechanisms.recovery.base import Recovery


class CaseKeywords(TypedDict, total=False):
    strategic: str | float | Iterable[Any] | None
    """The units that play: names with commas, all, none, flexible or largest:N."""
    day: str | float | Iterable[Any] | None
    """The day to take from RTS-GMLC, as 2020-07-06; or days, with commas or as FIRST:LAST."""
    drop: str | float | Iterable[Any] | None
    """Features to leave out, by the names that a refusal gives them."""
    encoding: str | None
    """The code page of files that are not Unicode, such as cp1253."""
    decimal: str | None
    """The decimal mark, where a file's numbers do not show it."""
    split_days: bool | None
    """Make a scenario of each date, or of each 24 hours."""
    demand_noise: float | None
    """Make scenarios by drawing demand with this relative deviation."""
    draws: int | None
    """How many scenarios --demand-noise draws; 20 if unset."""
    noise_seed: int | None
    """The seed of --demand-noise; 0 if unset."""
    sample: int | None
    """Keep this many scenarios, weighted to stand for all."""


class ImportKeywords(CaseKeywords, total=False):
    price_cap: float | None
    """The highest offer per MWh, in place of the case's."""
    price_step: float | None
    """The step between offers, in place of the case's."""
    demand_scale: float | None
    """Multiply demand and demand bids, but not reserve, by this."""
    scenario: str | None
    """The one scenario to take; if unset, the same offers go to all of them."""
    set: Mapping[str, Any] | Iterable[str] | None
    """Change a number of a unit, line or reservoir, as U1.cost_per_mwh=48. NAME may be a firm, or *. Repeatable."""


class CheckKeywords(ImportKeywords, total=False):
    engine: str | None
    """auto, fast, milp, or pool (approximate responses, for large fleets)."""
    time_limit: float | None
    """The seconds that each MILP may take."""
    solver: str | None
    """The MILP solver, by its name in Pyomo."""
    extend: str | Callable[..., Any] | None
    """A function that adds to the Pyomo model, as my_rows.py:add_rows."""


class PricesKeywords(CaseKeywords, total=False):
    recovery: str | Recovery | type | None
    """none, cost, variable-cost, bid, regulated, capped, lost-opportunity, or your own as my_rule.py:MyRule."""
    alpha: float | None
    """The margin on variable cost under variable-cost recovery; 0.05 if unset."""
    epsilon: float | None
    """The largest markup that regulated or capped recovery honours; 10 if unset."""
    recovery_option: Mapping[str, Any] | Iterable[str] | None
    """Any parameter of the recovery mechanism. Repeatable."""
    netting: Literal["horizon", "day", "run", "period"] | None
    """The stretch over which recovery nets a unit's account: horizon, day, run or period."""
    demand_scale: float | None
    """Multiply demand and demand bids, but not reserve, by this."""
    set: Mapping[str, Any] | Iterable[str] | None
    """Change a number of a unit, line or reservoir, as U1.cost_per_mwh=48. NAME may be a firm, or *. Repeatable."""
    scenario: str | None
    """The one scenario to take; if unset, the same offers go to all of them."""
    engine: str | None
    """auto, fast, milp, or pool (approximate responses, for large fleets)."""
    gap: float | None
    """The relative MIP gap at which a clearing may stop; 0 is exact."""
    time_limit: float | None
    """The seconds that each MILP may take."""
    solver: str | None
    """The MILP solver, by its name in Pyomo."""
    extend: str | Callable[..., Any] | None
    """A function that adds to the Pyomo model, as my_rows.py:add_rows."""


class DayKeywords(PricesKeywords, total=False):
    pricing: str | Pricing | type | None
    """The pricing rule, or your own as my_rule.py:MyRule."""
    pricing_option: Mapping[str, Any] | Iterable[str] | None
    """A parameter of the pricing rule. Repeatable."""
    mitigation: str | Mitigation | type | None
    """none, conduct-impact, pivotal, or your own as my_rule.py:MyRule."""
    mitigation_option: Mapping[str, Any] | Iterable[str] | None
    """A parameter of the mitigation rule. Repeatable."""


class SearchKeywords(DayKeywords, total=False):
    anticipated: bool | None
    """Under cost recovery, maximise profit after recovery, not market profit."""
    update: Literal["simultaneous", "sequential", "random"] | None
    """simultaneous; sequential, in order of true cost; or random, in a new order each round."""
    inertia: float | None
    """The chance that a player keeps its offer in a round."""
    firms: Literal["common", "by-unit", "ignore"] | None
    """A firm sets one common markup, or goes by-unit; with ignore, every unit plays for itself."""
    rounds: int | None
    """Stop after this many rounds, if no cycle comes first."""
    price_cap: float | None
    """The highest offer per MWh, in place of the case's."""
    price_step: float | None
    """The step between offers, in place of the case's."""
    seed: int | None
    """The seed of every random choice."""
    overstate: str | float | Iterable[Any] | None
    """Factors open to players on start and no-load costs, as 0+1.5+2. With 0 a unit commits itself."""
    withhold: str | float | Iterable[Any] | None
    """Shares of its maximum that a player may leave out of its offer, as 0.1+0.3."""
    raise_minimum: str | float | Iterable[Any] | None
    """Shares of the way to its maximum by which a player may raise its declared minimum, as 0.5+1."""
    min_up: str | float | Iterable[Any] | None
    """Longer minimum up times that a player may declare, as 8+24."""
    reserve_markups: str | float | Iterable[Any] | None
    """Markups that a player may add to its reserve offers, as 2+5."""
    blocks: str | float | Iterable[Any] | None
    """Blocks of periods that each get a markup of their own, as 1-7+8-22+23-24, or hourly."""
    min_markup: float | None
    """Let players offer below cost, down to this markup, as --min-markup=-20."""


class GameKeywords(SearchKeywords, total=False):
    strategy: str | Strategy | type | None
    """best-response, truthful, fixed-markup, fictitious-play, regret-matching, q-learning, or mine.py:MyStrategy."""
    strategy_of: Mapping[str, Any] | Iterable[str] | None
    """Another strategy for one unit or firm. Repeatable."""
    strategy_option: Mapping[str, Any] | Iterable[str] | None
    """A parameter of the strategies, as markup=5, or of one player's, as U2.markup=5. Repeatable."""
    disclose_offers: bool | None
    """Let your own strategies read their rivals' last offers."""
    burn_in: int | None
    """Rounds left out of the means; half, if play is random or learns."""
    nash_rounds: str | float | Iterable[Any] | None
    """Where to measure the Nash gap, besides the first and last round: all, or as 10+50+100:1000:100."""
    sequence: bool | None
    """Play the scenarios as days in a row, each from the state that the last one left."""
    start: int | None
    """The opening offers: 0 is the truthful ones, and k the k-th random ones."""


class SweepKeywords(CaseKeywords, total=False):
    recovery: str | Recovery | type | Iterable[Any] | None
    """none, cost, variable-cost, bid, regulated, capped, lost-opportunity, or your own as my_rule.py:MyRule."""
    alpha: float | str | Iterable[Any] | None
    """The margin on variable cost under variable-cost recovery; 0.05 if unset."""
    epsilon: float | str | Iterable[Any] | None
    """The largest markup that regulated or capped recovery honours; 10 if unset."""
    anticipated: bool | str | Iterable[Any] | None
    """Under cost recovery, maximise profit after recovery, not market profit."""
    recovery_option: Mapping[str, Any] | Iterable[str] | str | Iterable[Any] | None
    """Any parameter of the recovery mechanism. Repeatable."""
    netting: Literal["horizon", "day", "run", "period"] | str | Iterable[Any] | None
    """The stretch over which recovery nets a unit's account: horizon, day, run or period."""
    pricing: str | Pricing | type | Iterable[Any] | None
    """The pricing rule, or your own as my_rule.py:MyRule."""
    pricing_option: Mapping[str, Any] | Iterable[str] | str | Iterable[Any] | None
    """A parameter of the pricing rule. Repeatable."""
    mitigation: str | Mitigation | type | Iterable[Any] | None
    """none, conduct-impact, pivotal, or your own as my_rule.py:MyRule."""
    mitigation_option: Mapping[str, Any] | Iterable[str] | str | Iterable[Any] | None
    """A parameter of the mitigation rule. Repeatable."""
    strategy: str | Strategy | type | Iterable[Any] | None
    """best-response, truthful, fixed-markup, fictitious-play, regret-matching, q-learning, or mine.py:MyStrategy."""
    strategy_of: Mapping[str, Any] | Iterable[str] | str | Iterable[Any] | None
    """Another strategy for one unit or firm. Repeatable."""
    strategy_option: Mapping[str, Any] | Iterable[str] | str | Iterable[Any] | None
    """A parameter of the strategies, as markup=5, or of one player's, as U2.markup=5. Repeatable."""
    disclose_offers: bool | str | Iterable[Any] | None
    """Let your own strategies read their rivals' last offers."""
    update: Literal["simultaneous", "sequential", "random"] | str | Iterable[Any] | None
    """simultaneous; sequential, in order of true cost; or random, in a new order each round."""
    inertia: float | str | Iterable[Any] | None
    """The chance that a player keeps its offer in a round."""
    firms: Literal["common", "by-unit", "ignore"] | str | Iterable[Any] | None
    """A firm sets one common markup, or goes by-unit; with ignore, every unit plays for itself."""
    rounds: int | str | Iterable[Any] | None
    """Stop after this many rounds, if no cycle comes first."""
    burn_in: int | str | Iterable[Any] | None
    """Rounds left out of the means; half, if play is random or learns."""
    nash_rounds: str | float | Iterable[Any] | None
    """Where to measure the Nash gap, besides the first and last round: all, or as 10+50+100:1000:100."""
    price_cap: float | str | Iterable[Any] | None
    """The highest offer per MWh, in place of the case's."""
    price_step: float | str | Iterable[Any] | None
    """The step between offers, in place of the case's."""
    demand_scale: float | str | Iterable[Any] | None
    """Multiply demand and demand bids, but not reserve, by this."""
    set: Mapping[str, Any] | Iterable[str] | str | Iterable[Any] | None
    """Change a number of a unit, line or reservoir, as U1.cost_per_mwh=48. NAME may be a firm, or *. Repeatable."""
    scenario: str | Iterable[Any] | None
    """The one scenario to take; if unset, the same offers go to all of them."""
    sequence: bool | str | Iterable[Any] | None
    """Play the scenarios as days in a row, each from the state that the last one left."""
    engine: str | Iterable[Any] | None
    """auto, fast, milp, or pool (approximate responses, for large fleets)."""
    gap: float | str | Iterable[Any] | None
    """The relative MIP gap at which a clearing may stop; 0 is exact."""
    time_limit: float | str | Iterable[Any] | None
    """The seconds that each MILP may take."""
    solver: str | Iterable[Any] | None
    """The MILP solver, by its name in Pyomo."""
    extend: str | Callable[..., Any] | Iterable[Any] | None
    """A function that adds to the Pyomo model, as my_rows.py:add_rows."""
    seed: int | str | Iterable[Any] | None
    """The seed of every random choice."""
    start: int | str | Iterable[Any] | None
    """The opening offers: 0 is the truthful ones, and k the k-th random ones."""
    overstate: str | float | Iterable[Any] | None
    """Factors open to players on start and no-load costs, as 0+1.5+2. With 0 a unit commits itself."""
    withhold: str | float | Iterable[Any] | None
    """Shares of its maximum that a player may leave out of its offer, as 0.1+0.3."""
    raise_minimum: str | float | Iterable[Any] | None
    """Shares of the way to its maximum by which a player may raise its declared minimum, as 0.5+1."""
    min_up: str | float | Iterable[Any] | None
    """Longer minimum up times that a player may declare, as 8+24."""
    reserve_markups: str | float | Iterable[Any] | None
    """Markups that a player may add to its reserve offers, as 2+5."""
    blocks: str | float | Iterable[Any] | None
    """Blocks of periods that each get a markup of their own, as 1-7+8-22+23-24, or hourly."""
    min_markup: float | str | Iterable[Any] | None
    """Let players offer below cost, down to this markup, as --min-markup=-20."""


class AuditKeywords(CaseKeywords, total=False):
    recovery: str | Recovery | type | Iterable[Any] | None
    """none, cost, variable-cost, bid, regulated, capped, lost-opportunity, or your own as my_rule.py:MyRule."""
    alpha: float | str | Iterable[Any] | None
    """The margin on variable cost under variable-cost recovery; 0.05 if unset."""
    epsilon: float | str | Iterable[Any] | None
    """The largest markup that regulated or capped recovery honours; 10 if unset."""
    anticipated: bool | str | Iterable[Any] | None
    """Under cost recovery, maximise profit after recovery, not market profit."""
    recovery_option: Mapping[str, Any] | Iterable[str] | str | Iterable[Any] | None
    """Any parameter of the recovery mechanism. Repeatable."""
    netting: Literal["horizon", "day", "run", "period"] | str | Iterable[Any] | None
    """The stretch over which recovery nets a unit's account: horizon, day, run or period."""
    pricing: str | Pricing | type | Iterable[Any] | None
    """The pricing rule, or your own as my_rule.py:MyRule."""
    pricing_option: Mapping[str, Any] | Iterable[str] | str | Iterable[Any] | None
    """A parameter of the pricing rule. Repeatable."""
    mitigation: str | Mitigation | type | Iterable[Any] | None
    """none, conduct-impact, pivotal, or your own as my_rule.py:MyRule."""
    mitigation_option: Mapping[str, Any] | Iterable[str] | str | Iterable[Any] | None
    """A parameter of the mitigation rule. Repeatable."""
    firms: Literal["common", "by-unit", "ignore"] | str | Iterable[Any] | None
    """A firm sets one common markup, or goes by-unit; with ignore, every unit plays for itself."""
    price_cap: float | str | Iterable[Any] | None
    """The highest offer per MWh, in place of the case's."""
    price_step: float | str | Iterable[Any] | None
    """The step between offers, in place of the case's."""
    demand_scale: float | str | Iterable[Any] | None
    """Multiply demand and demand bids, but not reserve, by this."""
    set: Mapping[str, Any] | Iterable[str] | str | Iterable[Any] | None
    """Change a number of a unit, line or reservoir, as U1.cost_per_mwh=48. NAME may be a firm, or *. Repeatable."""
    scenario: str | Iterable[Any] | None
    """The one scenario to take; if unset, the same offers go to all of them."""
    engine: str | Iterable[Any] | None
    """auto, fast, milp, or pool (approximate responses, for large fleets)."""
    gap: float | str | Iterable[Any] | None
    """The relative MIP gap at which a clearing may stop; 0 is exact."""
    time_limit: float | str | Iterable[Any] | None
    """The seconds that each MILP may take."""
    solver: str | Iterable[Any] | None
    """The MILP solver, by its name in Pyomo."""
    extend: str | Callable[..., Any] | Iterable[Any] | None
    """A function that adds to the Pyomo model, as my_rows.py:add_rows."""
    overstate: str | float | Iterable[Any] | None
    """Factors open to players on start and no-load costs, as 0+1.5+2. With 0 a unit commits itself."""
    withhold: str | float | Iterable[Any] | None
    """Shares of its maximum that a player may leave out of its offer, as 0.1+0.3."""
    raise_minimum: str | float | Iterable[Any] | None
    """Shares of the way to its maximum by which a player may raise its declared minimum, as 0.5+1."""
    min_up: str | float | Iterable[Any] | None
    """Longer minimum up times that a player may declare, as 8+24."""
    reserve_markups: str | float | Iterable[Any] | None
    """Markups that a player may add to its reserve offers, as 2+5."""
    blocks: str | float | Iterable[Any] | None
    """Blocks of periods that each get a markup of their own, as 1-7+8-22+23-24, or hourly."""
    min_markup: float | str | Iterable[Any] | None
    """Let players offer below cost, down to this markup, as --min-markup=-20."""


class InvestKeywords(TypedDict, total=False):
    method: Literal["screening", "planner", "score", "search", "entry-exit", "spread", "sweep"] | None
    """screening, planner, score, search, entry-exit, spread, sweep."""
    model: Literal["continuous", "clustered", "units"] | None
    """The planner's model: continuous, clustered or units."""
    mix: Mapping[str, Any] | Iterable[str] | None
    """The units to score, or to begin entry and exit with, as CCGT=6,OCGT=2; the planner's if unset."""
    make_whole: Literal["day", "horizon"] | None
    """Net gains and losses by day, or over the horizon."""
    box: int | None
    """How many units around its answer a search looks for others; at most 2 if unset."""
    within: float | None
    """A search gives up at this share above the planner's cost."""
    max_mixes: int | None
    """A search gives up after about this many mixes."""
    band: float | None
    """The profit share, up or down, that makes no unit enter or exit."""
    commitments: int | None
    """How many near-optimal commitments a spread looks for."""
    tolerance: float | None
    """The share above the least operating cost that they may cost."""
    days: str | float | Iterable[Any] | None
    """Days to score with strategic bidders, as 14,200 or peak:3."""
    bidder_share: float | None
    """The share of a strategic technology that bids, as one firm."""
    by: Literal["search", "entry-exit"] | None
    """How a sweep finds each mix: search or entry-exit."""
    renewable_mw: str | float | Iterable[Any] | None
    """Scale all renewables to this capacity; in a sweep, a list or first:last:step."""
    elastic: float | None
    """Turn this share of load into 200 bids, up to the value of lost load."""
    fold_no_load: bool | None
    """Move no-load costs into energy costs."""
    hours: int | None
    """Take only the study's first hours."""
    year_hours: float | None
    """The length of the year that the hours stand for; 8760 if unset."""
    rts_gmlc: str | None
    """Take the shapes of load, PV and wind from RTS-GMLC."""
    rts_load: Literal["flattened", "scaled"] | None
    """flattened keeps the study's peak and mean load; scaled, only its peak."""
    pricing: str | Pricing | type | Iterable[Any] | None
    """The pricing rule, or your own as my_rule.py:MyRule."""
    pricing_option: Mapping[str, Any] | Iterable[str] | None
    """A parameter of the pricing rule. Repeatable."""
    recovery: str | Recovery | type | None
    """none, cost, variable-cost, bid, regulated, capped, lost-opportunity, or your own as my_rule.py:MyRule."""
    alpha: float | None
    """The margin on variable cost under variable-cost recovery; 0.05 if unset."""
    epsilon: float | None
    """The largest markup that regulated or capped recovery honours; 10 if unset."""
    recovery_option: Mapping[str, Any] | Iterable[str] | None
    """Any parameter of the recovery mechanism. Repeatable."""
    demand_scale: float | None
    """Multiply demand and demand bids, but not reserve, by this."""
    set: Mapping[str, Any] | Iterable[str] | None
    """Change a number of a unit, line or reservoir, as U1.cost_per_mwh=48. NAME may be a firm, or *. Repeatable."""
    engine: str | None
    """auto, fast, milp, or pool (approximate responses, for large fleets)."""
    gap: float | None
    """The relative MIP gap at which a clearing may stop; 0 is exact."""
    time_limit: float | None
    """The seconds that each MILP may take."""
    seed: int | None
    """The seed of every random choice."""
    rounds: int | None
    """Stop after this many rounds, if no cycle comes first."""
    anticipated: bool | None
    """Under cost recovery, maximise profit after recovery, not market profit."""
    strategy: str | Strategy | type | None
    """best-response, truthful, fixed-markup, fictitious-play, regret-matching, q-learning, or mine.py:MyStrategy."""
    strategy_option: Mapping[str, Any] | Iterable[str] | None
    """A parameter of the strategies, as markup=5, or of one player's, as U2.markup=5. Repeatable."""
    update: Literal["simultaneous", "sequential", "random"] | None
    """simultaneous; sequential, in order of true cost; or random, in a new order each round."""
    firms: Literal["common", "by-unit", "ignore"] | None
    """A firm sets one common markup, or goes by-unit; with ignore, every unit plays for itself."""
    overstate: str | float | Iterable[Any] | None
    """Factors open to players on start and no-load costs, as 0+1.5+2. With 0 a unit commits itself."""
    price_cap: float | None
    """The highest offer per MWh, in place of the case's."""
    price_step: float | None
    """The step between offers, in place of the case's."""
    encoding: str | None
    """The code page of files that are not Unicode, such as cp1253."""
    decimal: str | None
    """The decimal mark, where a file's numbers do not show it."""
