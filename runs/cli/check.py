"""`bidgame check`."""

from typing import TYPE_CHECKING, Any

from ..labels import count, number
from ..options.game import CHECK_OPTIONS
from ..printed import pivotal_owners_table
from .flags import CaseArgument, as_command
from .terminal import say, show_printed

if TYPE_CHECKING:
    from ..case_summary import CaseSummary


def show(result: "CaseSummary") -> None:
    case, facts = result.case, result.summary
    say(
        f"{case.name}: {count(len(case.units), 'unit')}, {len(facts['strategic'])} of them strategic; "
        f"{count(case.periods, 'period')} of {case.period_minutes} minutes."
    )
    if case.scenarios:
        names = [scenario.name for scenario in case.scenarios]
        listed = ", ".join(names if len(names) <= 12 else [*names[:3], "…", names[-1]])
        say(f"They make up {count(len(names), 'scenario')}: {listed}.")
    say(
        f"Capacity {number(facts['capacity_mw'])} MW; demand from {number(facts['least_demand_mw'])} "
        f"to {number(facts['peak_demand_mw'])} MW; {count(len(facts['reserve_products']), 'reserve product')}."
    )
    if case.lines:
        links = f", {facts['links']:,} of them controllable" if facts["links"] else ""
        say(f"Network: {len(case.buses):,} buses and {count(len(case.lines), 'line')}{links}.")
    elif len({unit.bus for unit in case.units} - {None}) > 1:
        say("There are no lines, so all buses are one node.")
    if case.price_cap is None:
        say("No price cap: a game needs one, in case.toml or as --price-cap.")
    else:
        say(f"Offers rise in steps of {case.price_step:g} to a cap of {case.price_cap:g}.")
    say(f"Engine: {result.choice.name}, because {result.choice.reason}.")
    if result.feasible:
        say(f"Feasible: a schedule meets demand and reserve{' in every scenario' if case.scenarios else ''}.")
    if case.lines and result.feasible:
        show_printed(pivotal_owners_table(result.pivotal))
    if result.folder:
        say(f"The case is in {result.folder}. After editing its files, try `bidgame check` on it.")


@as_command(show, options=CHECK_OPTIONS, reads_case=True)
def command(case: CaseArgument, **options: Any) -> "CaseSummary":
    """Check a case, and say which engine it gets."""
    from ..commands.check import check

    return check(case, progress=True, **options)
