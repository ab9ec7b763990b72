"""The methods that look for the mix that a market sustains."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from ...investment import variants
from ...investment.entry_exit import adapt
from ...investment.score import Score
from ...investment.search import Search, search
from ..labels import count
from .session import Answer, Session
from .tables import Row, by_technology, cost_gap, mix_row, ratios, score_figures


@dataclass(frozen=True)
class Sustained:
    score: Score | None
    ended: str
    notes: list[str]
    figures: dict[str, Any] = field(default_factory=dict)
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)


def by_search(session: Session, rule: str) -> Sustained:
    study, options, reference = session.study, session.options, session.plan
    limits: dict[str, Any] = {"box": options.box, "within": options.within, "max_mixes": options.max_mixes}
    found = search(session.trials, session.ranking, rule, reference, **limits)
    kept, scored = [score.mix for score in found.kept], session.trials.scored(rule)
    rows = [mix_row(study, score, reference.total_cost) | {"kept": score.mix in kept} for score in scored]
    figures = {
        "kept": [{"mix": study.named(score.mix), "total_cost": score.total_cost} for score in found.kept],
        "examined_up_to": found.examined_up_to,
        "mixes_solved": session.trials.solved,
        "mixes_priced": len(scored),
    }
    ended = "mix-limit" if not found.complete else "several" if kept[1:] else "found" if kept else "none"
    notes = _search_notes(found, [study.label(mix) for mix in kept], reference.total_cost)
    return Sustained(found.kept[0] if kept else None, ended, notes, figures, {"mixes": pd.DataFrame(rows)})


def _search_notes(found: Search, kept: list[str], reference_cost: float) -> list[str]:
    reach_pct = max(cost_gap(found.examined_up_to, reference_cost)["cost_gap_pct"], 0)
    reach = f"up to {reach_pct:.3g} % above the planner's cost"
    if not kept:
        return [f"No mix breaks even {reach}. Raise {'--within' if found.complete else '--max-mixes'} to look further."]
    first = f"The cheapest mix that breaks even is {kept[0]}."
    if not found.complete:
        first = f"The mix of {kept[0]} breaks even, and may not be the cheapest: --max-mixes let the search go {reach}."
    near = f"Within {count(found.box, 'unit')} of each technology from it or from the planner's mix"
    if kept[1:]:
        return [first, f"There are several answers. {near}, these break even too: {'; '.join(kept[1:])}."]
    return [first, f"{near}, no other does." if found.box else "Dearer ones were not looked for."]


def by_entry_and_exit(session: Session, rule: str) -> Sustained:
    study, band = session.study, session.options.band
    found = adapt(session.trials, rule, session.chosen_mix, band)
    last, moves = found.path[-1], count(len(found.path) - 1, "move")
    label = study.label(last.mix)
    note = {
        "in-band": f"After {moves}, every unit of {label} is within {100 * band:g} % of breaking even.",
        "stable": f"After {moves}, no unit leaves or enters {label}, though not all are within the band.",
        "loop": f"Entry and exit go round in a loop: after {moves} they are back at {label}, as they were after move "
        f"{found.loop_from}. The figures are of that mix, which does not last.",
    }[found.ended]
    notes = [note, *["Consumers are charged the losses that remain."] * (last.losses > 0)]
    if full := [study.case.unit_names[k] for k in study.thermal if last.mix[k] >= study.most[k] > study.fewest[k]]:
        notes.append(f"No more units of {' or '.join(full)} may enter. Raise max_units to let them.")
    rows = [{"move": move} | mix_row(study, score, session.plan.total_cost) for move, score in enumerate(found.path)]
    figures = {"moves": len(found.path) - 1, "loop_from": found.loop_from}
    return Sustained(last.with_losses_paid(), found.ended, notes, figures, {"path": pd.DataFrame(rows)})


WAYS: dict[str, Callable[[Session, str], Sustained]] = {"search": by_search, "entry-exit": by_entry_and_exit}


def sustained(session: Session) -> Answer:
    found, reference = WAYS[session.options.method](session, session.rule), session.plan
    answer = Answer()
    if found.score:
        answer = session.describe(session.settle(found.score.mix))
        answer.figures |= score_figures(found.score) | cost_gap(found.score.total_cost, reference.total_cost)
    answer.figures |= {"planner_mix": session.study.named(reference.mix), "planner_cost": reference.total_cost}
    answer.figures |= found.figures
    answer.tables |= found.tables
    answer.ended, answer.notes = found.ended, [*found.notes, *answer.notes]
    answer.notes.append(f"The planner builds {session.study.label(reference.mix)}.")
    return answer


def sweep(first: Session) -> Answer:
    """Find the sustained mix under each pricing rule, at each capacity of renewables."""
    answer, rows = Answer(), []
    for position, level_mw in enumerate(first.setting.levels_mw):
        session = Session(first.setting, level_mw, first.pool, first.log) if position else first
        for rule in session.setting.rules:
            found = WAYS[session.options.by](session, rule)
            rows.append(_sweep_row(session, rule, found))
            if found.ended in ("none", "mix-limit", "loop"):
                answer.notes.append(f"{rule}, {rows[-1]['renewable_mw']:,.10g} MW of renewables: {found.notes[0]}")
        answer.gap = max(answer.gap, session.gap)
    answer.tables["sweep"] = pd.DataFrame(rows)
    return answer


def _sweep_row(session: Session, rule: str, found: Sustained) -> Row:
    study, reference = session.study, session.plan
    row: Row = {
        "renewable_mw": variants.renewable_capacity_mw(study),
        "renewable_share_pct": 100 * study.renewable_mw.sum() / (study.case.arrays.total_demand_mw.sum() or 1.0),
        "pricing": rule,
        "ended": found.ended,
        "planner_cost": reference.total_cost,
        **by_technology(study, "planner_units", reference.mix),
        **by_technology(study, "planner_capacity_mw", study.size_mw * reference.mix),
    }
    for at_reference in session.trials.scores([reference.mix], rule).values():
        row |= ratios(study, at_reference, "recovery_ratio", "planner_")
    if found.score:
        row |= mix_row(study, found.score, reference.total_cost) | score_figures(found.score)
        row |= by_technology(study, "capacity_mw", study.size_mw * found.score.mix)
    return row
