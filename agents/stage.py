"""One round as a game in normal form: what each choice would pay, and what a player gains by its best one."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import compress, islice

import numpy as np

from ..market.errors import InputError
from ..market.offers import OfferLine, Offers
from ..market.stack import Flags, Floats
from ..market.tolerances import MONEY_TOLERANCE
from ..mechanisms.accounts import Accounts
from ..mechanisms.auction import Auction
from ..mechanisms.batches import OutlookBatches, ParallelMap
from ..mechanisms.curves import Curve, CurveTask
from ..mechanisms.outlook import Outlook, Part, outlook_of
from ..mechanisms.recovery.base import Recovery, payoff
from .admission import Admission
from .levers.base import Lever, Limit
from .menus import offers_of
from .players import Player, players_of

Profile = tuple[int, ...]  # a choice from each menu
OPEN = -1  # in a profile: the choice that a payoff curve runs over


@dataclass(frozen=True, eq=False)
class PayoffCurve:
    payoffs: Floats  # what the owner maximises, at each choice of one menu; −∞ where it is closed
    gap: float
    milp_clearings: int


@dataclass(frozen=True, eq=False)
class MenuCurves:
    """The accounts of some units at each choice of one menu, in every scenario."""

    outlook: Outlook
    pieces: list[list[Curve]]  # by scenario, over the open choices
    is_open: Flags  # by choice: whether every scenario can clear with it
    units: int

    def expected(self, measure: Callable[[Accounts], Floats]) -> Floats:
        """Measure each scenario on its own, as recovery is not linear, and return the mean by choice and unit."""
        mean = np.full((len(self.is_open), self.units), -np.inf)
        if self.is_open.any():
            each = []
            for scenario, curves in enumerate(self.pieces):
                with self.outlook.naming(scenario):
                    each.append(np.concatenate([measure(curve.accounts) for curve in curves]))
            mean[self.is_open] = each[0] if len(each) == 1 else np.tensordot(self.outlook.shares, each, 1)
        return mean

    @property
    def gap(self) -> float:
        return max((curve.gap for curves in self.pieces for curve in curves), default=0.0)

    @property
    def milp_clearings(self) -> int:
        return sum(curve.milp_clearings for curves in self.pieces for curve in curves)


@dataclass(frozen=True)
class Response:
    """A player's best answer to a profile."""

    profile: Profile  # with its own choices changed
    payoff: float  # before the change
    gain: float  # 0 if within the money tolerance


class StageGame:
    """It keeps the payoff curves of this round and the one before, so a response and a Nash gap share them."""

    def __init__(
        self,
        auction: Auction | Outlook,
        recovery: Recovery,
        firms: str = "common",
        levers: Sequence[Lever] = (),
        parallel_map: ParallelMap = map,
    ) -> None:
        self.recovery, self._map = recovery, parallel_map
        self._players_of = partial(players_of, firms=firms, levers=levers)
        self.levers, self._may_close = levers, any(isinstance(lever, Limit) for lever in levers)
        self.retired: set[int] = set()  # the menus from which nobody chooses any more
        self._sizes: list[int] | None = None  # of the menus
        check_lengths(outlook := outlook_of(auction), levers)
        self.move_to(outlook)

    def move_to(self, outlook: Outlook) -> None:
        """Play these auctions from now on. A choice has the same number in all of them."""
        outlook = outlook.under(self.recovery)
        self.outlook, self.auction, self.batches = outlook, outlook.first, OutlookBatches(outlook, self._map)
        self.players, self.menus = self._players_of(self.auction.case)
        self._menus_in = [self.menus, *(self._players_of(outlook[at].case)[1] for at in range(1, len(outlook)))]
        self._sizes = self._sizes or list(map(len, self.menus))
        for name, menus in zip(outlook.names, self._menus_in, strict=True):
            if list(map(len, menus)) != self._sizes:
                raise InputError(f"Bidders have other choices in scenario {name!r} than in the first. Play it alone.")
        self.used: dict[Profile, PayoffCurve] = {}
        self._earlier: dict[Profile, PayoffCurve] = {}
        self._responses: dict[tuple[str, Profile, int], Response] = {}  # of this round
        self._admission = Admission(outlook)

    def end_round(self) -> None:
        self._earlier, self.used, self._responses = self.used, {}, {}

    def change_recovery(self, recovery: Recovery) -> None:
        self.recovery = recovery
        self.move_to(self.outlook)

    @property
    def new_curves(self) -> dict[Profile, PayoffCurve]:
        return {key: curve for key, curve in self.used.items() if key not in self._earlier}

    @property
    def closed_choices(self) -> int:
        """In the curves that this round has used."""
        return sum(int(np.isneginf(curve.payoffs).sum()) for curve in self.used.values()) if self._may_close else 0

    def offers(self, profile: Profile, scenario: int = 0) -> Offers:
        return offers_of(self.outlook[scenario].case, self._menus_in[scenario], profile)

    def admitted(self, profile: Profile) -> Profile:
        """Return the profile if it can clear. If not, take the players' declared limits in turn.

        A player whose limits do not fit with those before it keeps its prices, and declares its true limits.
        """
        if not self._may_close or self._admission.admits(self.offers(profile)):
            return profile
        taken = tuple(menu.without_limits(choice) for menu, choice in zip(self.menus, profile, strict=True))
        for player in self.players:
            trial = tuple((profile if at in player.menus else taken)[at] for at in range(len(profile)))
            if self._admission.admits(self.offers(trial)):
                taken = trial
        return taken

    def offers_by_scenario(self, profile: Profile) -> list[Offers]:
        return [self.offers(profile, scenario) for scenario in range(len(self.outlook))]

    def settled(self, offers: Sequence[Offers]) -> tuple[Part, ...]:
        """Clear, price and settle each scenario on its own."""
        return tuple(self.outlook.settled(at, self.recovery, day) for at, day in enumerate(self.batches.hold(offers)))

    def curves(self, asked: Sequence[tuple[int, Profile]], units: list[int] | None = None) -> list[MenuCurves]:
        """For each menu and profile, return the accounts of `units`, or else the owner's. They clear as one batch."""
        counts: list[list[int]] = []  # of the pieces, by scenario and menu
        is_open: dict[int, Flags] = {}  # by place in `asked`

        def open_lines(place: int, lines: list[OfferLine]) -> list[OfferLine]:
            admitted = [not line.offers.declares or self._admission.admits(line.offers[0]) for line in lines]
            is_open[place] = np.repeat(admitted, list(map(len, lines)))
            return list(compress(lines, admitted))

        def tasks_by_scenario() -> Iterator[list[CurveTask]]:
            for scenario, menus in enumerate(self._menus_in):
                offers = {profile: self.offers(profile, scenario) for profile in {profile for _, profile in asked}}
                lines = [
                    (open_lines(place, menus[at].alternatives(offers[profile])), units or menus[at].owned)
                    for place, (at, profile) in enumerate(asked)
                ]
                counts.append([len(pieces) for pieces, _ in lines])
                yield [(line, owned) for pieces, owned in lines for line in pieces]

        found = [iter(curves) for curves in self.batches.curves(tasks_by_scenario())]
        return [
            MenuCurves(
                self.outlook,
                [list(islice(curves, count[place])) for curves, count in zip(found, counts, strict=True)],
                is_open[place],
                len(units or self.menus[at].owned),
            )
            for place, (at, _) in enumerate(asked)
        ]

    def payoffs(self, menus: Iterable[int], profile: Profile) -> list[Floats]:
        """Return for each menu its owner's payoff at each choice, while the rest of the profile stays."""
        keys = {position: changed(profile, position, OPEN) for position in menus}
        for key in keys.values():
            if known := self._earlier.get(key):
                self.used[key] = known
        if missing := [position for position, key in keys.items() if key not in self.used]:
            for position, curves in zip(missing, self.curves([(at, profile) for at in missing]), strict=True):
                payoffs = curves.expected(partial(payoff, self.recovery)).sum(axis=1)
                self.used[keys[position]] = PayoffCurve(payoffs, curves.gap, curves.milp_clearings)
        return [self.used[key].payoffs for key in keys.values()]

    def response(self, player: Player, profile: Profile) -> Response:
        """With one menu the answer is exact. With several, each in turn gives its best choice, until none gains."""
        if (key := (player.name, profile, len(self.retired))) not in self._responses:
            self._responses[key] = self._response(player, profile)
        return self._responses[key]

    def _response(self, player: Player, profile: Profile) -> Response:
        first = player.menus[0]
        (payoffs,) = self.payoffs([first], profile)
        before = float(payoffs[profile[first]])
        movable = [position for position in player.menus if position not in self.retired]
        if movable == [first] == list(player.menus):
            best = self.menus[first].best(payoffs)
            return Response(changed(profile, first, best), before, shortfall(payoffs, profile[first]))
        gain, visited = 0.0, set()
        while profile not in visited:  # approximate curves could lead in a circle
            visited.add(profile)
            for position in movable:
                (payoffs,) = self.payoffs([position], profile)
                if step := shortfall(payoffs, profile[position]):
                    profile, gain = changed(profile, position, self.menus[position].best(payoffs)), gain + step
        return Response(profile, before, gain)

    def responses(self, profile: Profile) -> tuple[Response, ...]:
        self.payoffs([player.menus[0] for player in self.players], profile)
        return tuple(self.response(player, profile) for player in self.players)


def changed(profile: Profile, position: int, choice: int) -> Profile:
    return (*profile[:position], choice, *profile[position + 1 :])


def shortfall(payoffs: Floats, choice: int) -> float:
    best = payoffs.max()
    return 0.0 if payoffs[choice] >= best - MONEY_TOLERANCE else float(best - payoffs[choice])


def check_lengths(outlook: Outlook, levers: Sequence[Lever]) -> None:
    """Refuse prices by period where horizons differ, and before a sequence has played up to the odd day."""
    for lever in levers:
        if lever.by_period and len(lengths := outlook.lengths) > 1:
            raise InputError(
                f"{lever.flag} needs scenarios of one length, but these have from {min(lengths)} to {max(lengths)} "
                "periods. Play one alone with --scenario."
            )
