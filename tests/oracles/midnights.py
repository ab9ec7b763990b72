"""Checks of days in sequence as one long horizon, from a result's tables. It knows nothing of carried state."""

import pytest

from .validator import SLACK, at, commitment_costs, commitment_fault, hours, initial_output, ramps


def check_sequence(case, dispatch, settlements):
    """`case` has the series of all the days that the tables hold, end to end."""
    for unit in case.units:
        rows = dispatch[dispatch["unit"] == unit.name]
        on, output_mw = rows["on"].tolist(), rows["output_mw"].tolist()
        assert len(on) == case.periods
        assert commitment_fault(case, unit, on) is None, unit.name
        paid = settlements.loc[settlements["unit"] == unit.name, "fixed_cost"].sum()
        assert paid == pytest.approx(sum(commitment_costs(case, unit, on))), unit.name
        _check_ramps(case, unit, on, output_mw)
        if unit.reservoir:
            _check_volumes(case, unit.reservoir, output_mw, rows["charge_mw"].tolist(), rows["stored_mwh"].tolist())


def _check_ramps(case, unit, on, output_mw):
    for t in range(1, case.periods):
        up, down, first, _ = ramps(case, unit, t)
        if on[t - 1] and on[t]:
            assert -down - SLACK <= output_mw[t] - output_mw[t - 1] <= up + SLACK, (unit.name, t)
        elif on[t]:
            assert unit.start_floor_mw - SLACK <= output_mw[t] <= first + SLACK, (unit.name, t)
        elif on[t - 1]:
            assert unit.stop_floor_mw - SLACK <= output_mw[t - 1] <= ramps(case, unit, t - 1)[3] + SLACK, (unit.name, t)
    if initial_output(unit):
        assert output_mw[0] <= initial_output(unit) + ramps(case, unit, 0)[0] + SLACK


def _check_volumes(case, store, output_mw, charge_mw, stored_mwh):
    for t, before_mwh in enumerate([store.initial_mwh, *stored_mwh[:-1]]):
        traded_mw = store.charge_efficiency * charge_mw[t] - output_mw[t] / store.discharge_efficiency
        inflow_mwh = hours(case) * at(store.inflow_mw, t, 0)
        spilled_mwh = before_mwh + hours(case) * traded_mw + inflow_mwh - stored_mwh[t]
        assert -SLACK <= spilled_mwh <= inflow_mwh + SLACK, t
        assert store.min_mwh - SLACK <= stored_mwh[t] <= store.max_mwh + SLACK
