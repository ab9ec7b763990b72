"""Hydro and storage: the energy behind a unit."""

import math

from ..case import Reservoir
from .unit import Rows, UnitModel


class ReservoirModel:
    """Adds a reservoir's variables to the model. Only inflow can be spilled, so a battery cannot dump energy."""

    def __init__(self, unit: UnitModel, data: Reservoir) -> None:
        self.unit, self.data = unit, data
        self.inflow_mwh: list[float] = unit.case.arrays.inflow_mwh[unit.index].tolist()
        least_mwh = [data.min_mwh] * (unit.case.periods - 1) + [max(data.min_mwh, data.final_mwh or 0.0)]
        self.stored = [unit.variable("stored", t, lower=least_mwh[t], upper=data.max_mwh) for t in unit.periods]
        self.spill = [unit.variable("spill", t, upper=max(self.inflow_mwh[t], 0.0)) for t in unit.periods]
        self.charge = unit.series("charge", upper=data.charge_max_mw)
        self.water_used = unit.variable("water_used", unit.periods[-1], lower=-math.inf)
        self.drawn_mwh_per_mw = unit.case.period_h / data.discharge_efficiency


def water_balance(store: ReservoirModel) -> Rows:
    """stored(t) = stored(t−1) + inflow − spill + what charging adds − what output draws."""
    added_mwh_per_mw = store.unit.case.period_h * store.data.charge_efficiency
    for t in store.unit.periods:
        before = store.stored[t - 1] if t else store.data.initial_mwh
        traded = added_mwh_per_mw * store.charge[t] - store.drawn_mwh_per_mw * store.unit.output[t]
        yield store.stored[t] - before - traded + store.spill[t] == store.inflow_mwh[t]


def water_use(store: ReservoirModel) -> Rows:
    """used = the final volume had the unit stood idle − the final volume. The water value is paid on this."""
    yield store.water_used + store.stored[-1] == float(store.unit.case.arrays.idle_mwh[store.unit.index, -1])


def charge_limit(store: ReservoirModel) -> Rows:
    """charge / charge_max + p / max ≤ 1: the two share the period. A unit with a minimum charges only while off."""
    unit, limit_mw = store.unit, store.data.charge_max_mw
    if limit_mw > 0 and unit.data.max_mw > 0:
        for t in unit.periods:
            generating = unit.on[t] if unit.data.min_mw > 0 else unit.output[t] / unit.data.max_mw
            yield store.charge[t] + limit_mw * generating <= limit_mw


def reserve_backing(store: ReservoirModel) -> Rows:
    """Upward reserve needs the energy to deliver it for the whole period."""
    if store.unit.holds_up:
        for t in store.unit.periods:
            yield store.stored[t] - store.drawn_mwh_per_mw * store.unit.reserve_up[t] >= store.data.min_mwh


RESERVOIR_ROWS = (water_balance, water_use, charge_limit, reserve_backing)
