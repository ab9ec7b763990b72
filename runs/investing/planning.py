"""The methods that look for the cheapest mix."""

import numpy as np
import pandas as pd

from ...investment.planner import plan_continuous
from ...investment.screening import screen
from .session import Answer, Session
from .tables import capacity_table, hours_table

SHEDDING = "(load shed)"


def screening(session: Session) -> Answer:
    study = session.study
    found, names = screen(study), np.array([*study.case.unit_names, SHEDDING], object)
    units = np.ones(len(study.technologies))
    units[study.thermal] = found.capacity_mw[study.thermal] / study.size_mw[study.thermal]
    thermal = np.isin(np.arange(len(units)), study.thermal)
    curves = {"annuity_per_mw": found.annuity_per_mw, "cost_per_mwh": found.cost_per_mwh}
    columns = {name: np.where(thermal, values[: len(units)], np.nan) for name, values in curves.items()}
    swaps = [{"longer": names[i], "shorter": names[k], "hours": hours} for i, k, hours in found.swaps]
    notes = ["Screening curves leave out starts, minimum outputs, outages and limits on units."]
    notes += ["Bids count as load."] * bool(study.case.bids)
    notes += [
        f"{swap['longer']} is cheaper than {swap['shorter']} above {swap['hours']:,.2f} h a year." for swap in swaps
    ]
    return Answer(
        mix=study.named(units.tolist()),
        total_cost=found.total_cost,
        notes=notes,
        figures={
            "peak_shed_mw": found.peak_shed_mw,
            "value_of_lost_load": study.case.value_of_lost_load,
            "swaps": swaps,
        },
        tables={
            "technologies": capacity_table(
                study, units, energy_mwh=np.where(thermal, found.energy_mwh, np.nan), **columns
            ),
            "layers": pd.DataFrame(
                {"hours": found.hours, "net_load_mw": found.net_load_mw, "technology": names[found.option]}
            ),
        },
    )


def planner(session: Session) -> Answer:
    if session.options.model == "continuous":
        return _continuous(session)
    plan = session.plan
    answer = session.describe(session.settle(plan.mix))
    if answer.total_cost and (plan.gap or answer.gap):  # the commitment was solved again, and may have come out dearer
        answer.gap = max(1 - plan.total_cost * (1 - plan.gap) / answer.total_cost, 0.0)
    answer.figures["model"] = plan.model
    answer.notes.insert(0, f"The planner's mix is {session.study.label(plan.mix)}.")
    return answer


def _continuous(session: Session) -> Answer:
    study, plan = session.study, plan_continuous(session.operator)
    annuities = study.annuity * plan.units
    columns = {
        "energy_mwh": study.weight * study.case.period_h * plan.output_mw.sum(axis=1),
        "operating_cost": plan.operating_cost,
        "margin": plan.margin,
        "recovery_ratio": plan.margin / np.where(annuities > 1e-6, annuities, np.nan),
    }
    return Answer(
        mix=study.named(plan.units.tolist()),
        total_cost=plan.total_cost,
        notes=["Units can be built and run in any fraction. Prices are the planner's own duals, and no rule's."],
        figures={"model": "continuous", "annuities": annuities.sum(), "operating_cost": plan.operating_cost.sum()},
        tables={
            "technologies": capacity_table(study, plan.units, **columns),
            "hours": hours_table(study, plan.prices.energy_per_mwh, plan.unserved_mw, plan.on, plan.output_mw),
        },
    )
