"""`bidgame run`."""

from typing import TYPE_CHECKING, Any

from ...agents.levers.base import Dial
from ..labels import (
    count,
    figure,
    figure_label,
    figure_names,
    mechanism_label,
    money,
    number,
    outcome_label,
    span,
    unit_label,
)
from ..options.game import GAME_OPTIONS
from .flags import CaseArgument, face
from .network import show_counted_network
from .scenarios import SHOWN, show_scenarios
from .terminal import NASH_GAP_NOTES, say, show_engine, show_figures, show_options, show_table

if TYPE_CHECKING:
    from ..games.result import RunResult


def show(result: "RunResult") -> None:
    from ..games.scenarios import has_scenarios

    say(f"{result.case.name}, recovery {mechanism_label(result.mechanism)}: {outcome_label(result)}.")
    show_options(result.options, result.case)
    _show_means(result)
    if has_scenarios(result.case, result.options):
        _show_scenarios(result)
    _show_units(result)
    if result.case.lines:
        show_counted_network(result)
    _show_market_power(result)
    show_engine(result.engine, result.engine_reason, result.milp_clearings, result.gap)
    say(f"Results, for `bidgame plot`: {result.folder}")


def _show_means(result: "RunResult") -> None:
    rounds = f"rounds {result.burn_in + 1:,} to {result.rounds_played:,}" if result.burn_in else "all rounds"
    heading = f"Mean over {'the cycle' if result.cycle else rounds}"
    if not result.intervals:
        show_figures(result, heading)
        return
    rows = [
        (
            figure_label(name, result.case.currency),
            figure(name, getattr(result, name)),
            span(name, *result.intervals[name]),
        )
        for name in figure_names(result.case)
    ]
    show_table([heading, "", "95 % interval"], rows)


def _show_scenarios(result: "RunResult") -> None:
    from ..games.scenarios import mean_by_scenario

    show_scenarios(mean_by_scenario(result, SHOWN), result.case.currency)
    if result.options["sequence"]:
        say("The days were played in sequence. Cost increase is against the same days with truthful offers throughout.")
    else:
        say("One offer served all scenarios. Each was settled on its own, and the means above are weighted.")


def _show_units(result: "RunResult") -> None:
    units, incentives = result.case.units, result.incentive_to_lie
    by_unit = all(unit.firm is None for unit in units) or result.options["firms"] == "ignore"
    columns = {
        "Unit": [unit_label(unit) for unit in units],
        "Strategic": ["yes" if unit.strategic else "no" for unit in units],
        "True cost": [number(unit.cost_per_mwh, 2) for unit in units],
        "Mean offer": [number(result.mean_offer[unit.name], 2) for unit in units],
    }
    if result.mean_mitigated_offer:
        columns["Mitigated"] = [number(result.mean_mitigated_offer[unit.name], 2) for unit in units]
    columns["Mean profit"] = [number(result.mean_profit[unit.name]) for unit in units]
    for lever in result.levers:
        if isinstance(lever, Dial) and (means := result.mean_levers.get(lever.column)):
            columns[f"Mean {lever.label}"] = [number(means[unit.name], 2) for unit in units]
    if incentives and by_unit:
        columns["Incentive to lie"] = [number(incentives.get(unit.name)) for unit in units]
    show_table(list(columns), zip(*columns.values(), strict=True))
    if incentives and not by_unit:
        show_table(["Player", "Incentive to lie"], [(name, number(gain)) for name, gain in incentives.items()])


def _show_market_power(result: "RunResult") -> None:
    measured = int(result.rounds["nash_gap"].iloc[result.burn_in :].count())
    amount = money(result.nash_gap, result.case.currency)
    over = "" if result.cycle and measured == 1 else f", the mean of {count(measured, 'measured round')}"
    say()
    say(f"Nash gap: {amount}{over}.{NASH_GAP_NOTES[result.nash_gap_accuracy]}")
    if result.closed_choices or result.refused_choices:
        say(
            f"Declared limits that would leave no schedule: {count(result.closed_choices, 'choice')} closed, "
            f"and {result.refused_choices:,} refused."
        )
    say(
        f"Mean markup {number(result.mean_markup_per_mwh, 2)}; Lerner index {number(result.lerner_index, 3)}; "
        f"HHI {number(result.hhi)}; pivotal: {', '.join(result.pivotal_suppliers) or 'nobody'}."
    )


@face(show, options=GAME_OPTIONS, reads_case=True, long_running="")
def command(case: CaseArgument, **options: Any) -> "RunResult":
    """Play one bidding game, until its offers repeat.

    Unless --workers is given, players respond in parallel only once MILPs have taken some seconds.
    """
    from ..commands.run import run

    return run(case, **options)
