"""Mitigation rules, one a file. A rule's parameters are those of its constructor."""

from collections.abc import Callable

from .base import Mitigation, NoMitigation
from .conduct_impact import ConductImpact
from .pivotal import PivotalSupplier

MITIGATION_RULES: dict[str, Callable[..., Mitigation]] = {
    "none": NoMitigation,
    "conduct-impact": ConductImpact,
    "pivotal": PivotalSupplier,
}
