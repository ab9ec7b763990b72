"""What a case uses beyond a plain unit commitment.

An engine or a shortcut names the features that it takes, so it declines a new one until it is taught otherwise.
Every field of a case is either plain or belongs to a feature here.
"""

from collections.abc import Callable, Collection
from dataclasses import dataclass

from .case import Case

PLAIN_FIELDS = {
    "Case": "units demand_mw bids value_of_lost_load period_minutes price_cap price_step currency name scenarios",
    "Unit": "name max_mw cost_per_mwh min_mw no_load_cost start_cost stop_cost initial_state_h must_run available_mw "
    "floor_mw strategic firm",
    "Scenario": "name periods weight",  # no engine sees one: each scenario is cleared as a case of its own
    "DemandBid": "name value_per_mwh size_mw",
}


@dataclass(frozen=True)
class Feature:
    fields: dict[str, str]  # by class
    wording: str
    of_unit: Callable[[Case, int], object] = lambda case, index: False
    of_case: Callable[[Case], object] = lambda case: False


def _has_minimum_times(case: Case, index: int) -> bool:
    arrays = case.arrays
    return not arrays.is_convex[index] and max(arrays.min_up_periods[index], arrays.min_down_periods[index]) > 1


FEATURES = {
    "ramps": Feature(
        {
            "Unit": "ramp_up_mw_per_h ramp_down_mw_per_h start_ramp_mw stop_ramp_mw start_floor_mw stop_floor_mw "
            "initial_output_mw"
        },
        "{unit} has ramp limits",
        lambda case, index: case.arrays.ramps_can_bind[index],
    ),
    "reservoirs": Feature(
        {
            "Unit": "reservoir",
            "Reservoir": "max_mwh initial_mwh min_mwh final_mwh water_value_per_mwh inflow_mw charge_max_mw "
            "charge_efficiency discharge_efficiency",
        },
        "{unit} has a reservoir",
        lambda case, index: case.units[index].reservoir,
    ),
    "cold_starts": Feature(
        {"Unit": "cold_starts", "ColdStart": "after_off_h cost"},
        "the start cost of {unit} depends on its time off",
        lambda case, index: case.units[index].cold_starts,
    ),
    "reserve_prices": Feature(
        {"Unit": "reserve_cost_per_mwh"},
        "{unit} has a price for reserve",
        lambda case, index: case.units[index].reserve_cost_per_mwh,
    ),
    "minimum_times": Feature(
        {"Unit": "min_up_h min_down_h"}, "{unit} has minimum up or down times", _has_minimum_times
    ),
    "steps": Feature(
        {"Unit": "steps", "Step": "from_mw cost_per_mwh"},
        "{unit} has several cost steps",
        lambda case, index: case.units[index].steps,
    ),
    "reserve_products": Feature(
        {
            "Case": "other_reserves",
            "ReserveProduct": "name requirement_mw offers direction",
            "ReserveOffer": "unit max_mw cost_per_mwh",
        },
        "there are several reserve products",
        of_case=lambda case: case.other_reserves,
    ),
    "reserve": Feature(
        {"Case": "reserve_mw", "Unit": "reserve_max_mw"},
        "there is a reserve requirement",
        of_case=lambda case: any(case.reserve_mw),
    ),
    "network": Feature(
        {
            "Case": "buses lines",
            "Unit": "bus",
            "DemandBid": "bus",
            "Bus": "name demand_mw demand_share x y",
            "Line": "name from_bus to_bus limit_mw reverse_limit_mw reactance shift_mw limit_by_period_mw "
            "reverse_limit_by_period_mw",
        },
        "there is a network",
        of_case=lambda case: case.lines,
    ),
}

# With only these, nothing but its commitment ties a unit's periods together.
UNTIED = frozenset({"minimum_times", "steps", "reserve", "reserve_prices", "reserve_products"})


def obstacle(case: Case, takes: Collection[str]) -> str | None:
    """Name a feature of the case that is not among these, or return None."""
    others = [feature for name, feature in FEATURES.items() if name not in takes]
    for index, unit in enumerate(case.units):
        for feature in others:
            if feature.of_unit(case, index):
                return feature.wording.format(unit=unit.name)
    return next((feature.wording for feature in others if feature.of_case(case)), None)


def units_beyond(case: Case, takes: Collection[str]) -> list[int]:
    """Return the units with a feature that is not among these."""
    others = [feature for name, feature in FEATURES.items() if name not in takes]
    return [index for index in range(len(case.units)) if any(feature.of_unit(case, index) for feature in others)]


def units_beyond_relaxation(case: Case) -> list[int]:
    """Return the units whose relaxed rows allow more than their convex hull."""
    return [index for index in units_beyond(case, UNTIED) if not case.units[index].is_convex]
