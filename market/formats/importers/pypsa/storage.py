"""PyPSA's storage units and stores, as units with a reservoir."""

from dataclasses import replace

from ....case import Reservoir, Unit
from ....errors import notify
from ..costs import Pairs
from ..omissions import Feature
from ..units import with_range
from .components import Component
from .costs import with_costs
from .generators import SET_POINTS

CYCLIC = Feature(
    "cyclic-storage",
    "storage that chooses its first level and returns to it",
    "it begins where PyPSA's saved solution ends, or else half full, and ends with at least as much",
)
LOSSES = Feature("standing-loss", "storage that loses energy while it stands", "nothing is lost")
HOLDING_COSTS = Feature(
    "storage-costs", "a cost of holding or spilling energy, or a store's cost curve", "there is none"
)
UNREAD = {"standing_loss": LOSSES, "marginal_cost_storage": HOLDING_COSTS, "spill_cost": HOLDING_COSTS}


def read_storage_unit(source: Component, curve: Pairs | None) -> Unit:
    _note_features(source, "p_set", "p_dispatch_set", "p_store_set", "state_of_charge_set")
    p_nom, inflow_mw = source.size("p_nom"), source.series("inflow", 0.0)
    reservoir = Reservoir(
        max_mwh=p_nom * source.row.number("max_hours", 1.0),
        initial_mwh=source.row.number("state_of_charge_initial", 0.0),
        inflow_mw=inflow_mw if any(inflow_mw) else (),
        charge_max_mw=max(0.0, -p_nom * source.constant("p_min_pu", -1.0)),
        charge_efficiency=source.constant("efficiency_store", 1.0),
        discharge_efficiency=source.constant("efficiency_dispatch", 1.0),
    )
    if not reservoir.charge_max_mw:  # hydro is often given no efficiency for the pump that it does not have
        reservoir = replace(reservoir, charge_efficiency=1.0)
    elif reservoir.charge_efficiency * reservoir.discharge_efficiency < 1:
        notify("PyPSA lets storage charge and generate at full power at once, to burn a surplus. Here it cannot.")
    if source.row.flag("cyclic_state_of_charge"):
        reservoir = _as_cyclic(reservoir, source, "state_of_charge")
    unit = Unit(name=source.name, max_mw=0.0, cost_per_mwh=0.0, reservoir=reservoir, strategic=False)
    unit = with_range(unit, (), [p_nom * share for share in source.series("p_max_pu", 1.0)])
    return with_costs(unit, source, curve, p_nom)


def read_store(source: Component, curve: Pairs | None) -> Unit:
    """A store has no limit on power, and its marginal cost is on its net output, as a water value is."""
    _note_features(source, "p_set", "e_set")
    if curve or any(source.series("marginal_cost_quadratic", 0.0)):
        source.export.omissions.add(HOLDING_COSTS, source.name)
    e_nom = source.size("e_nom")
    max_mwh = e_nom * source.constant("e_max_pu", 1.0)
    reservoir = Reservoir(
        max_mwh=max_mwh,
        min_mwh=e_nom * source.constant("e_min_pu", 0.0),
        initial_mwh=source.row.number("e_initial", 0.0),
        water_value_per_mwh=source.constant("marginal_cost", 0.0),
        charge_max_mw=max_mwh / source.export.period_h,
    )
    if source.row.flag("e_cyclic"):
        reservoir = _as_cyclic(reservoir, source, "e")
    return Unit(
        name=source.name, max_mw=reservoir.charge_max_mw, cost_per_mwh=0.0, reservoir=reservoir, strategic=False
    )


def _note_features(source: Component, *set_points: str) -> None:
    for attribute, feature in UNREAD.items():
        if any(source.series(attribute, 0.0)):
            source.export.omissions.add(feature, f"{attribute} of {source.name}")
    for attribute in set_points:
        if source.set_points(attribute):
            source.export.omissions.add(SET_POINTS, f"{attribute} of {source.name}")
    if source.row.number("sign", 1.0) != 1:
        source.row.refuse("sign", "must be 1 for storage.")


def _as_cyclic(reservoir: Reservoir, source: Component, level: str) -> Reservoir:
    source.export.omissions.add(CYCLIC, source.name)
    saved_mwh = source.series(level, (reservoir.min_mwh + reservoir.max_mwh) / 2)[-1]
    level_mwh = min(max(saved_mwh, reservoir.min_mwh), reservoir.max_mwh)
    return replace(reservoir, initial_mwh=level_mwh, final_mwh=level_mwh)
