"""Egret's branches, as lines."""

import math

from ..records import Record
from ..wiring import SOFT_LIMITS, Branch, Wiring
from .costs import Horizon

LIMIT = "rating_long_term"


def add_branch(name: str, record: Record, horizon: Horizon, wiring: Wiring, base_mva: float) -> None:
    """A tap and a phase shift count only on a transformer."""
    reactance, shift_degrees = horizon.constant(name, record, "reactance"), 0.0
    if record.text("branch_type", "") == "transformer":
        reactance *= horizon.constant(name, record, "transformer_tap_ratio", 1.0)
        shift_degrees = horizon.constant(name, record, "transformer_phase_shift", 0.0)
    wiring.add(_rated(name, record, horizon, wiring).with_reactance(reactance, "reactance", base_mva, shift_degrees))


def add_dc_branch(name: str, record: Record, horizon: Horizon, wiring: Wiring) -> None:
    wiring.add(_rated(name, record, horizon, wiring))


def _rated(name: str, record: Record, horizon: Horizon, wiring: Wiring) -> Branch:
    if LIMIT in record and "violation_penalty" in record:
        wiring.omit(SOFT_LIMITS, name)
    limits_mw, outages = horizon.series(record, LIMIT, math.inf), horizon.series(record, "planned_outage", 0.0)
    limits_mw = tuple(0.0 if is_out else mw for mw, is_out in zip(limits_mw, outages, strict=True))
    return Branch.rated(name, record, ("from_bus", "to_bus"), limits_mw, LIMIT)
