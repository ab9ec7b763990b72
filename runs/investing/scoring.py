"""The methods that look closely at one mix."""

from dataclasses import asdict
from functools import partial
from typing import TYPE_CHECKING

import pandas as pd

from ...investment.fleet import peak_days
from ...investment.score import Settled, settle_mix
from ...investment.spread import near_optimal
from ...investment.study import Study
from ...market.errors import InputError
from ...market.horizon import days_of
from ..labels import count
from .session import Answer, Session

if TYPE_CHECKING:
    from ...agents.game import Game
    from ...mechanisms.auction import Auction
    from ..options.game import GameOptions


def score(session: Session) -> Answer:
    days = chosen_days(session.study, session.options.days)
    settled = session.settle(session.chosen_mix)
    answer = session.describe(settled)
    whose = "the planner's mix" if session.options.mix is None else "the mix"
    answer.notes.insert(0, f"The score of {whose} of {session.study.label(session.chosen_mix)}.")
    if days:
        _play_days(session, settled, days, answer)
    return answer


def spread(session: Session) -> Answer:
    study, options, rules = session.study, session.options, session.setting.rules[session.rule]
    seed, rows, answer = session.setting.games[0].seed, [], None
    sample = near_optimal(session.operator, session.chosen_mix, options.commitments, options.tolerance, seed)
    for number, operation in enumerate(sample, 1):
        settled = settle_mix(session.operator, operation, rules)
        answer = answer or session.describe(settled)
        excess = {"commitment": number, "extra_cost": operation.total_cost - (answer.total_cost or 0.0)}
        built = (k for k in study.thermal if operation.mix[k])
        rows += [excess | {"technology": study.case.unit_names[k]} | asdict(settled.score.earnings[k]) for k in built]
        session.log.advance()
    if not (answer and rows):
        raise InputError("The mix has no thermal units, so there are no profits to spread.")
    table = answer.tables["commitments"] = pd.DataFrame(rows)
    ends = table.groupby("technology").agg(
        lowest_profit_share=("worst_profit_share", "min"), highest_profit_share=("best_profit_share", "max")
    )
    answer.tables["technologies"] = answer.tables["technologies"].join(ends, on="technology")
    answer.figures["commitments"] = number
    answer.notes.insert(
        0,
        f"Found {number} of {count(options.commitments, 'commitment')} of {study.label(session.chosen_mix)} within "
        f"{100 * options.tolerance:g} % of the least operating cost. They are a sample, so the spread may be wider.",
    )
    return answer


def chosen_days(study: Study, text: str | None) -> list[int]:
    if text is None:
        return []
    last = len(days_of(study.case))
    items = text.removeprefix("peak:").split(",")
    if not all(item.isdecimal() and 1 <= int(item) <= last for item in items) or ("peak:" in text and items[1:]):
        raise InputError(
            f"--days takes days from 1 to {last}, as in 1,{last}, or peak:N for N peak days, not {text!r}."
        )
    return peak_days(study, int(items[0])) if "peak:" in text else sorted(set(map(int, items)))


def _new_game(options: "GameOptions", auction: "Auction") -> "Game":
    from ..games.play import build_game

    return build_game(auction.case, options, auction)


def _play_days(session: Session, settled: Settled, days: list[int], answer: Answer) -> None:
    from ...investment.strategic import DayPlayer, day_to_play, earnings_with

    setting, weight = session.setting, session.study.weight
    player = DayPlayer(setting.solver, setting.rules[session.rule].pricing, partial(_new_game, setting.games[0]))
    cases = [day_to_play(settled.operation, day, session.options.bidder_share) for day in days]
    played = session.pool.map(player, cases, lambda *_: session.log.advance())
    table = answer.tables["days"] = pd.DataFrame(
        {
            "day": days,
            "ended": [day.ended for day in played],
            "rounds_played": [day.rounds_played for day in played],
            "extra_profit": [day.profit.sum() for day in played],
            "extra_cost": [day.true_cost for day in played],
            "extra_consumer_payment": [day.consumer_payment for day in played],
        }
    )
    strategic = pd.DataFrame(map(asdict, earnings_with(settled, played))).add_prefix("strategic_")
    answer.tables["technologies"] = answer.tables["technologies"].join(strategic)
    answer.figures |= {name: weight * table[name].sum() for name in table.columns if name.startswith("extra_")}
    answer.gap = max(answer.gap, *(day.gap for day in played))
    answer.notes.append(f"Bidders play {count(len(days), 'day')}; all other days stay truthful.")
    if unfinished := int((table["ended"] == "round-limit").sum()):
        answer.notes.append(f"{count(unfinished, 'game')} reached the round limit, not a cycle.")
