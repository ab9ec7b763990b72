"""The same offers cleared in every scenario of a case: each on its own, or in sequence."""

from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Any, Self

import pandas as pd

from ...market.errors import BidgameError
from ...market.faults import listing
from ...market.offers import Offers
from ...mechanisms.outlook import Outlook, Part, mean_settlement
from ...mechanisms.recovery.base import Recovery
from ...mechanisms.sequence import SequenceDay
from ..folders.documents import plain
from ..labels import accuracy, count, money
from ..progress import Advance
from ..workers import Workers
from .result import Cleared
from .tables import figures_by_scenario, part_table


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class ClearedScenarios(Cleared):
    """What `clear` returns for several scenarios. Amounts are weighted means, and ratios are those of the means."""

    sequence: bool
    parts: tuple[Part, ...] = field(repr=False)

    @classmethod
    def of(cls, outlook: Outlook, parts: list[Part], sequence: bool, options: dict[str, Any]) -> Self:
        schedules = [part.settlement.day.schedule for part in parts]
        return cls(
            case=outlook.whole,
            parts=tuple(parts),
            sequence=sequence,
            engine=outlook.first.market.choice.name,
            engine_reason=outlook.first.market.choice.reason,
            gap=max(float(one.gap) for one in [*schedules, *(part.truthful.schedule for part in parts)]),
            milp_clearings=sum(int(schedule.solved_by_milp) for schedule in schedules),
            options=options,
            **vars(mean_settlement(parts).figures),
        )

    @cached_property
    def scenarios(self) -> pd.DataFrame:
        """The figures of each scenario, and its share in the means."""
        return figures_by_scenario(self.parts)

    @cached_property
    def settlements(self) -> pd.DataFrame:
        return part_table("settlements", self.parts)

    @cached_property
    def prices(self) -> pd.DataFrame:
        return part_table("prices", self.parts)

    @cached_property
    def dispatch(self) -> pd.DataFrame:
        return part_table("dispatch", self.parts)

    @cached_property
    def bus_prices(self) -> pd.DataFrame:
        return part_table("bus_prices", self.parts)

    @cached_property
    def flows(self) -> pd.DataFrame:
        return part_table("flows", self.parts)

    @cached_property
    def mean_settlements(self) -> pd.DataFrame:
        """A row for each unit."""
        mean = replace(self.parts[0], settlement=mean_settlement(self.parts))
        return part_table("settlements", [mean]).drop(columns="scenario")

    @property
    def summary(self) -> dict[str, Any]:
        """The JSON document of `bidgame clear`."""
        scenarios = self.scenarios.set_index("scenario").to_dict("index")
        units = self.mean_settlements.set_index("unit").to_dict("index")
        return plain(self._document() | {"scenarios": scenarios, "units": units})

    def _headline(self) -> str:
        cost = f"mean true cost {money(self.true_cost, self.case.currency)}"
        return f"{self.case.name}, {count(len(self.parts), 'scenario')}, {cost}; {accuracy(self.gap)}"


def in_each_scenario(work: Callable[[Outlook], Any], outlook: Outlook, pool: Workers, advance: Advance) -> list[Any]:
    """Return what `work` gives for each scenario. All are tried, so that one error can name all that fail."""
    results, failures = {}, {}
    with closing(pool.outcomes(partial(_alone, work, outlook), range(len(outlook)))) as outcomes:
        for outcome in outcomes:
            try:
                results[outcome.task] = outcome.result()
            except BidgameError as error:
                failures[outcome.task] = error
            advance()
    errors = [failures[position] for position in sorted(failures)]
    if errors[1:]:
        raise type(errors[0])(listing(outlook.whole.name, [(None, str(error)) for error in errors]))
    if errors:
        raise errors[0]
    return [results[position] for position in range(len(outlook))]


def cleared_apart(outlook: Outlook, recovery: Recovery, offers: Offers, pool: Workers, advance: Advance) -> list[Part]:
    parts = in_each_scenario(partial(_settled, recovery=recovery, offers=offers), outlook, pool, advance)
    return [replace(part, share=share) for part, share in zip(parts, outlook.shares, strict=True)]


def cleared_in_sequence(outlook: Outlook, recovery: Recovery, offers: Offers, advance: Advance) -> list[Part]:
    day, parts = SequenceDay(outlook), list[Part]()
    for _ in outlook.names:
        day = day.following(parts[-1:]) if parts else day
        parts.append(replace(_settled(day, recovery, offers), share=1 / len(outlook)))
        advance()
    return parts


def _alone(work: Callable[[Outlook], Any], outlook: Outlook, position: int) -> Any:
    return work(outlook.alone(position))


def _settled(outlook: Outlook, recovery: Recovery, offers: Offers) -> Part:
    outlook = outlook.under(recovery)
    with outlook.naming(0):
        return outlook.settled(0, recovery, outlook.first.hold(offers))
