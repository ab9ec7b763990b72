"""A case's scenarios as days in a row, each of which begins as the one before ended."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from ..market.case import Case
from ..market.errors import BidgameError, InfeasibleError, notify
from ..market.faults import shown
from ..market.horizon import carried_over, state_of
from ..market.scenarios import scenario_case
from ..market.scenarios.blocking import state_in_the_way
from ..market.stack import Floats
from .auction import Auction, Day
from .outlook import Outlook, Part
from .recovery.base import Recovery


class SequenceDay(Outlook):
    """One day of a sequence. It knows how the same day would begin had all offers so far been truthful."""

    is_sequence = True

    def __init__(
        self, days: Outlook, number: int = 1, auction: Auction | None = None, truthful: Auction | None = None
    ) -> None:
        position = (number - 1) % len(days)
        super().__init__(auction or days.first, name=days.names[position])
        self.days, self.number, self._truthful = days, number, truthful or self.first
        self.rounds_per_lap = len(days)
        self.state = (position, state_of(self.first.case), state_of(self._truthful.case))

    def periods(self, round_number: int, position: int) -> int:
        return self.days.periods(1, (round_number - 1) % len(self.days))

    def demand_mw(self, round_number: int) -> Floats:
        case = self.first.case if round_number == self.number else self._as_given(round_number)
        demand_mw: Floats = case.arrays.total_demand_mw
        return demand_mw

    def truthful(self, position: int) -> Auction:
        return self._truthful

    def following(self, parts: Sequence[Part]) -> "SequenceDay":
        (part,), case = parts, self._as_given(self.number + 1)
        auction = truthful = self.on(carried_over(case, part.case, part.settlement.day.schedule))
        if part.truthful is not part.settlement.day:
            on_path = carried_over(case, self._truthful.case, part.truthful.schedule)
            truthful = auction if state_of(on_path) == state_of(auction.case) else self.on(on_path)
        return SequenceDay(self.days, self.number + 1, auction, truthful)

    def settled(self, position: int, recovery: Recovery, day: Day) -> Part:
        if self._truthful is not self.first:
            with self._explaining(self._truthful, " on the truthful path, which the cost increase needs"):
                self._truthful.truthful_cost  # noqa: B018 (it clears that day)
        return super().settled(position, recovery, day)

    @contextmanager
    def naming(self, position: int) -> Iterator[None]:
        with self._explaining(self.first, ""):
            yield

    @contextmanager
    def _explaining(self, auction: Auction, path: str) -> Iterator[None]:
        title = f"Day {self.number} of the sequence"
        try:
            yield
        except BidgameError as error:
            if str(error).startswith(title):
                raise
            cause = ""
            if isinstance(error, InfeasibleError) and self.number > 1:
                cause = state_in_the_way(auction.market, self._as_given(self.number))
            scenario = "" if self.names[0] is None else f" (scenario {shown(self.names[0])})"
            error.args = (f"{title}{scenario}{path}: {error}{cause}",)
            raise

    def _as_given(self, number: int) -> Case:
        whole = self.days.whole
        return scenario_case(whole, whole.scenarios[(number - 1) % len(self.days)].name) if whole.scenarios else whole


def notify_of_unused_weights(days: Outlook) -> None:
    if len(set(days.shares)) > 1:
        notify("In a sequence every day counts once. The scenarios' weights are not used.")
