"""Several scenarios in the terminal."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..labels import count, mechanism_label, number
from ..printed import scenarios_table
from .terminal import say, show_engine, show_figures, show_options, show_printed, show_table

if TYPE_CHECKING:
    from ..days.scenarios import ClearedScenarios

OFFER_COLUMNS = {"offer": "Offer", "mitigated_offer": "Mitigated"}
UNIT_COLUMNS = {"energy_mwh": "Energy (MWh)", "revenue": "Revenue", "recovery_payment": "Recovery", "profit": "Profit"}


def show_cleared(result: ClearedScenarios) -> None:
    from ..options.game import mechanism_of

    how = f"{count(len(result.parts), 'scenario')}{' in sequence' if result.sequence else ', each on its own'}"
    say(f"{result.case.name}, recovery {mechanism_label(mechanism_of(result.options))}: {how}.")
    show_options(result.options, result.case)
    show_printed(scenarios_table(result.scenarios, result.case.currency))
    offers = {name: label for name, label in OFFER_COLUMNS.items() if name in result.mean_settlements}
    rows = [
        [row["unit"], *(number(row[name], 2) for name in offers), *(number(row[name]) for name in UNIT_COLUMNS)]
        for row in result.mean_settlements.to_dict("records")
    ]
    show_table(["Mean of unit", *offers.values(), *UNIT_COLUMNS.values()], rows)
    show_figures(result, "Mean over the scenarios")
    if not result.sequence:
        say("For one scenario's prices and lost opportunity, give --scenario NAME.")
    show_engine(result.engine, result.engine_reason, result.milp_clearings, result.gap)
