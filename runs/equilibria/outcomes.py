"""From the openings of a search, and the payoff table if there is one, to a result."""

import math
import sys
from collections import Counter
from collections.abc import Sequence
from dataclasses import fields
from typing import Any

import pandas as pd

from ...agents.levers.blocks import block_name
from ...agents.normal_form import NormalForm, count_profiles
from ...agents.stage import Profile, StageGame
from ...market.case import Case
from ...market.tolerances import PRICE_DECIMALS
from ...mechanisms.outlook import mean_settlement
from ...mechanisms.settlement import Figures, reported
from ..games.lever_tables import dial_columns
from ..games.summing_up import nash_gap_accuracy
from .nfg import to_nfg
from .openings import Opening
from .result import CYCLE, EquilibriaResult

Outcome = tuple[Profile, ...]  # the rounds of a cycle; an equilibrium has one
FIGURES = [*(entry.name for entry in fields(Figures)), "nash_gap"]


def summed_up(
    case: Case, options: dict[str, Any], stage: StageGame, starts: Sequence[Opening], table: NormalForm | None
) -> EquilibriaResult:
    reached = Counter(start.cycle for start in starts if start.cycle)
    figures = {start.cycle: start.figures for start in starts if start.cycle}
    # A game may pass through an equilibrium and leave it, since a player takes the lowest of offers that pay the same.
    passed = {(start.least_profile,) for start in starts if start.least_nash_gap == 0}
    proven: set[Outcome] = {(profile,) for profile in table.equilibria()} if table else set()
    clearings: list[Any] = [*starts, *([table] if table else [])]
    gap, milp_clearings = max(part.gap for part in clearings), sum(part.milp_clearings for part in clearings)
    for outcome in (proven if table else passed) - figures.keys():
        parts = stage.settled(stage.offers_by_scenario(outcome[0]))
        figures[outcome] = vars(mean_settlement(parts).figures) | {"nash_gap": 0.0}
        for schedule in (part.settlement.day.schedule for part in parts):
            gap, milp_clearings = max(gap, float(schedule.gap)), milp_clearings + int(schedule.solved_by_milp)

    def kind(outcome: Outcome) -> str:
        if len(outcome) > 1:
            return CYCLE
        is_local = outcome not in proven and any(len(player.menus) > 1 for player in stage.players)
        return "local-equilibrium" if is_local else "equilibrium"

    in_order = sorted(figures, key=lambda outcome: (-reached[outcome], len(outcome), outcome))
    numbers = {outcome: number for number, outcome in enumerate(in_order, 1)}
    rows = [
        {"outcome": number, "kind": kind(outcome), "period": len(outcome), "starts": reached[outcome]}
        | {"share": reached[outcome] / len(starts)}
        | figures[outcome]
        for outcome, number in numbers.items()
    ]
    least, nearest = table.least_nash_gap() if table else min((s.least_nash_gap, s.least_profile) for s in starts)
    profiles = count_profiles(stage)
    return EquilibriaResult(
        case=case,
        options=options,
        exhaustive=table is not None,
        profiles=float(profiles) if profiles < sys.float_info.max else math.inf,
        starts_played=len(starts),
        round_limit_share=(len(starts) - reached.total()) / len(starts),
        least_nash_gap=least,
        least_gap_offers=_offers_by_unit(stage, nearest),
        nash_gap_accuracy=nash_gap_accuracy(stage.players, gap),
        engine=stage.auction.market.choice.name,
        engine_reason=stage.auction.market.choice.reason,
        gap=gap,
        approximate=gap > 0,
        milp_clearings=milp_clearings,
        outcomes=pd.DataFrame(rows, columns=["outcome", "kind", "period", "starts", "share", *reported(case, FIGURES)]),
        offers=_offers_table(stage, numbers),
        starts=_starts_table(starts, numbers),
        nfg=to_nfg(table, case.name) if table else None,
    )


def _offers_table(stage: StageGame, numbers: dict[Outcome, int]) -> pd.DataFrame:
    rows = [
        {"outcome": number, "step": step, "unit": unit} | offer
        for outcome, number in numbers.items()
        for step, profile in enumerate(outcome, 1)
        for unit, offer in _offers_by_unit(stage, profile).items()
    ]
    columns = next(iter(_offers_by_unit(stage, (0,) * len(stage.menus)).values()))
    table = pd.DataFrame(rows, columns=["outcome", "step", "unit", *columns])
    if firms := {unit.name: unit.firm for unit in stage.auction.case.units if unit.firm}:
        table.insert(3, "firm", table["unit"].map(firms))
    return table


def _starts_table(starts: Sequence[Opening], numbers: dict[Outcome, int]) -> pd.DataFrame:
    rows = [(s.start, numbers.get(s.cycle), s.rounds_played, s.least_nash_gap, s.gap) for s in starts]
    columns = ["start", "outcome", "rounds_played", "least_nash_gap", "gap"]
    return pd.DataFrame(rows, columns=columns).astype({"outcome": "Int64"})


def _offers_by_unit(stage: StageGame, profile: Profile) -> dict[str, dict[str, float]]:
    offers, case = stage.offers(profile), stage.auction.case
    columns = {"offer": offers.price_per_mwh, "fixed_cost_factor": offers.fixed_cost_factor}
    columns |= dial_columns(stage.levers, offers)
    if stage.auction.mitigation:
        cleared = mean_settlement(stage.settled(stage.offers_by_scenario(profile))).day.offers
        columns["mitigated_offer"] = cleared.price_per_mwh
    by_period = offers.over(case.periods).step_price_per_mwh[:, 0]
    for block in sorted({block for menu in stage.menus for block in menu.blocks}, key=min):
        if len(block) < case.periods:
            columns[f"offer_{block_name(block)}"] = by_period[:, block.start].round(PRICE_DECIMALS)
    return {unit: {name: float(v[index]) for name, v in columns.items()} for index, unit in enumerate(case.unit_names)}
