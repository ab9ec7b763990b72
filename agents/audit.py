"""What each lever would gain each player, if all the others offered the truth."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby

import numpy as np

from ..market.stack import Floats
from ..market.tolerances import MONEY_TOLERANCE
from ..mechanisms.batches import ParallelMap
from ..mechanisms.outlook import Outlook, mean_settlement
from ..mechanisms.recovery.base import Recovery
from .levers.base import Dial, Lever
from .levers.blocks import block_name
from .players import Player
from .stage import Profile, StageGame

MARKUP, TOGETHER = "markup", "all"  # in place of a lever's name


@dataclass(frozen=True, kw_only=True)
class Finding:
    player: str
    lever: str
    gain: float  # by the lever together with a markup
    gain_beyond_markup: float = 0.0  # over the best plain markup
    gain_alone: float = math.nan  # by the lever with no markup above 0
    truthful_payoff: float
    offer: str  # that brings `gain`
    response: str  # exact, or local: then the gains are lower bounds
    consumer_payment_rise: float
    true_cost_rise: float
    recovery_payment: float  # to the player, at that offer
    closed_choices: int
    gap: float


@dataclass
class _Plan:
    """The choice of units that bid together, stored as values so that it can be found again in another menu."""

    markup_per_mwh: Floats  # by period
    dials: dict[Dial, float] = field(default_factory=dict)


Plans = dict[tuple[int, ...], _Plan]  # by units


def findings(
    outlook: Outlook, recovery: Recovery, firms: str, levers: Sequence[Lever], parallel_map: ParallelMap = map
) -> Iterator[list[Finding]]:
    """Yield the players' findings for a plain markup, for each lever, and then for all of them together.

    A local search starts from the best offer found so far that is open to it. So no lever gains less than a plain
    markup, and all together gain no less than any one.
    """
    plain: dict[str, tuple[float, Plans]] = {}
    best: dict[str, tuple[float, Plans]] = {}
    for name, own in trials(levers).items():
        stage, found = StageGame(outlook, recovery, firms, own, parallel_map), []
        truth = (0,) * len(stage.menus)
        stage.payoffs([player.menus[0] for player in stage.players if len(player.menus) == 1], truth)  # as one batch
        for player in stage.players:
            start = (best if name == TOGETHER else plain).get(player.name, (0.0, {}))[1]
            finding, plans = _finding(stage, player, name, start)
            markup_gain = plain.setdefault(player.name, (finding.gain, plans))[0]
            if player.name not in best or finding.gain > best[player.name][0]:
                best[player.name] = (finding.gain, plans)
            found.append(replace(finding, gain_beyond_markup=_without_noise(finding.gain - markup_gain)))
        yield found


def trials(levers: Sequence[Lever]) -> dict[str, Sequence[Lever]]:
    together = {TOGETHER: levers} if len(levers) > 1 else {}
    return {MARKUP: (), **{lever.option: (lever,) for lever in levers}, **together}


def _finding(stage: StageGame, player: Player, name: str, start: Plans) -> tuple[Finding, Plans]:
    stage.end_round()
    truth = (0,) * len(stage.menus)
    truthful_payoff = float(stage.payoffs([player.menus[0]], truth)[0][0])
    response = stage.response(player, _profile(stage, start))
    gain = _without_noise(response.payoff + response.gain - truthful_payoff)
    chosen = response.profile if gain else truth
    is_single = name not in (MARKUP, TOGETHER) and not stage.levers[0].by_period
    alone = _best_without_markup(stage, player) - truthful_payoff if is_single else math.nan
    before, after = (mean_settlement(stage.settled(stage.offers_by_scenario(at))) for at in (truth, chosen))
    plans = _plans(stage, player, chosen)
    finding = Finding(
        player=player.name,
        lever=name,
        gain=gain,
        gain_alone=_without_noise(alone),
        truthful_payoff=truthful_payoff,
        offer=_described(stage, plans),
        response="exact" if len(player.menus) == 1 else "local",
        consumer_payment_rise=_without_noise(after.figures.consumer_payment - before.figures.consumer_payment),
        true_cost_rise=_without_noise(after.figures.true_cost - before.figures.true_cost),
        recovery_payment=float(after.recovery_payment[stage.menus[player.menus[0]].owned].sum()),
        closed_choices=stage.closed_choices,
        gap=max(float(after.day.schedule.gap), *(curve.gap for curve in stage.used.values())),
    )
    return finding, plans


def _best_without_markup(stage: StageGame, player: Player) -> float:
    curves = zip(player.menus, stage.payoffs(player.menus, (0,) * len(stage.menus)), strict=True)
    return max(float(payoffs[stage.menus[at].markups_per_mwh <= 0].max()) for at, payoffs in curves)


def _plans(stage: StageGame, player: Player, profile: Profile) -> Plans:
    plans: Plans = {}
    for at in player.menus:
        menu = stage.menus[at]
        plan = plans.setdefault(tuple(menu.units), _Plan(np.zeros(menu.case.periods)))
        plan.dials.update(menu.departures(profile[at]))
        for block, markup in zip(menu.blocks, menu.block_markups_per_mwh[profile[at]], strict=True):
            plan.markup_per_mwh[block] = markup
    return plans


def _profile(stage: StageGame, plans: Plans) -> Profile:
    choices = []
    for menu in stage.menus:
        fits = np.ones(len(menu), bool)
        if plan := plans.get(tuple(menu.units)):
            fits &= (menu.block_markups_per_mwh == plan.markup_per_mwh[[block[0] for block in menu.blocks]]).all(axis=1)
            for dial, _ in menu.dials:
                fits &= menu.settings[dial.column] == plan.dials.get(dial, dial.truth)
        choices.append(int(fits.argmax()))
    return tuple(choices)


def _described(stage: StageGame, plans: Plans) -> str:
    def words(plan: _Plan) -> str:
        runs = [
            (markup, [t for t, _ in run]) for markup, run in groupby(enumerate(plan.markup_per_mwh), lambda p: p[1])
        ]
        markups = ", ".join(
            f"{markup:.10g}" + (f" in {block_name(range(periods[0], periods[-1] + 1))}" if len(runs) > 1 else "")
            for markup, periods in runs
            if markup
        )
        dials = [f"{dial.label} {value:.10g}" for dial, value in plan.dials.items()]
        return "; ".join([f"markup {markups}"] * bool(markups) + dials) or "the truth"

    if len(plans) == 1:
        return words(*plans.values())
    return " | ".join(f"{stage.auction.case.unit_names[units[0]]}: {words(plan)}" for units, plan in plans.items())


def _without_noise(money: float) -> float:
    return 0.0 if abs(money) <= MONEY_TOLERANCE else float(money)
