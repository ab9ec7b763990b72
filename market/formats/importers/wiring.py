"""Another tool's buses and branches, as the lines of a case. With `--drop network`, branches are not read."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Self

from ...faults import shown
from ...parts import Line
from .omissions import NETWORK, Feature, Omissions
from .records import Record

SOFT_LIMITS = Feature("soft-limits", "flow limits that may be exceeded at a penalty", "they are hard limits")
CONTINGENCIES = Feature(
    "contingencies", "limits on the flows after an outage", "only the intact network counts, so the cost can be lower"
)
LINK_RULES = Feature(
    "link-rules",
    "losses, costs, commitment or other rules on a controllable flow",
    "a link is free and lossless within its limits, a process has no limits, and a phase shift is fixed",
)
FORCED_FLOWS = Feature("forced-flows", "limits that do not allow a flow of 0", "they are widened to allow it")
UNLIMITED_MW = 1e9  # where a case has no way to say that there is no limit


@dataclass(frozen=True)
class Branch:
    """A line as its source gives it. A series has a value for each period, or one for all, and may be infinite."""

    name: str
    record: Record
    ends: tuple[str, str]  # the keys of its buses in the record
    least_mw: Sequence[float]  # below 0 where it can flow back
    most_mw: Sequence[float]
    reactance: float | None = None
    reactance_key: str = ""
    shift_mw: float = 0.0

    @classmethod
    def rated(cls, name: str, record: Record, ends: tuple[str, str], limit_mw: Sequence[float], key: str) -> Self:
        """Return a branch with the same limit in both directions."""
        if min(limit_mw) < 0:
            record.refuse(key, f"a limit must be 0 or more, not {shown(min(limit_mw))}.")
        return cls(name, record, ends, [-mw for mw in limit_mw], limit_mw)

    def with_reactance(
        self,
        reactance: float,
        key: str,
        base_mva: float = 1.0,
        shift_degrees: float = 0.0,
        angle_limits_degrees: tuple[float, float] = (-math.inf, math.inf),
    ) -> Self:
        """Set the flow to base × (difference of angles − shift) / reactance. Angle limits become flow limits."""
        if not reactance:
            return replace(self, reactance=0.0, reactance_key=key)
        mw_per_degree = base_mva * math.radians(1) / reactance
        least_mw, most_mw = sorted(mw_per_degree * (angle - shift_degrees) for angle in angle_limits_degrees)
        return replace(
            self,
            least_mw=[max(mw, least_mw) for mw in self.least_mw],
            most_mw=[min(mw, most_mw) for mw in self.most_mw],
            reactance=float(f"{reactance:.14g}"),
            reactance_key=key,
            shift_mw=0.0 - mw_per_degree * shift_degrees,
        )


@dataclass
class Wiring:
    buses: dict[str, tuple[float, float] | None]  # each with its place on a map
    omissions: Omissions
    branches: list[Branch] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.is_kept = len(self.buses) > 1 and not self.omissions.drops(NETWORK)
        if len(self.buses) > 1 and not self.is_kept:
            self.omissions.add(NETWORK, f"{len(self.buses)} buses")

    def omit(self, feature: Feature, where: str) -> None:
        """Name a feature of the network that a case cannot hold, unless the whole network is dropped."""
        if self.is_kept:
            self.omissions.add(feature, where)

    def bus_of(self, record: Record, key: str) -> str:
        return self.known(record, key, record.text(key)) if self.is_kept else ""

    def known(self, record: Record, key: str, bus: str) -> str:
        if bus not in self.buses:
            record.refuse(key, record.report.no_such("bus", bus, self.buses))
        return bus

    def add(self, branch: Branch) -> None:
        start, end = self._ends(branch)
        if start == end:
            branch.record.refuse(branch.ends[1], f"the line leads from {shown(start)} to itself.")
        if max(branch.least_mw) > 0 or min(branch.most_mw) < 0:
            self.omit(FORCED_FLOWS, branch.name)
        self.branches.append(branch)

    def lines(self) -> list[Line]:
        """Return the lines. If there are none, add a closed one, because a case without lines has only one bus."""
        lines: dict[str, Line] = {}
        for branch in self.branches:
            name = f"{branch.name} ({len(lines) + 1})" if branch.name in lines else branch.name
            lines[name] = self._line(name, branch)
        start, end, *_ = self.buses
        return list(lines.values()) or [Line(name="closed", from_bus=start, to_bus=end, limit_mw=0.0)]

    def _ends(self, branch: Branch) -> tuple[str, str]:
        return self.bus_of(branch.record, branch.ends[0]), self.bus_of(branch.record, branch.ends[1])

    def _line(self, name: str, branch: Branch) -> Line:
        start, end = self._ends(branch)
        if branch.reactance == 0 and self._is_in_a_loop(branch):
            problem = "a line in a loop cannot have a reactance of 0. Give it a small one, or join its buses."
            branch.record.refuse(branch.reactance_key, problem)
        line = Line(name=name, from_bus=start, to_bus=end, reactance=branch.reactance or None, shift_mw=branch.shift_mw)
        forward_mw, back_mw = [max(0.0, mw) for mw in branch.most_mw], [max(0.0, -mw) for mw in branch.least_mw]
        limit_mw, by_period_mw = _constant_or_series(forward_mw)
        line = replace(line, limit_mw=limit_mw, limit_by_period_mw=by_period_mw)
        if back_mw == forward_mw:
            return line
        limit_mw, by_period_mw = _constant_or_series([min(mw, UNLIMITED_MW) for mw in back_mw])
        return replace(line, reverse_limit_mw=limit_mw, reverse_limit_by_period_mw=by_period_mw)

    def _is_in_a_loop(self, branch: Branch) -> bool:
        """Whether other lines also join its ends. If they do not, its reactance has no effect on the flows."""
        if not any(other.reactance for other in self.branches):
            return False
        joins = [
            set(self._ends(other)) for other in self.branches if other.reactance is not None and other is not branch
        ]
        start, end = self._ends(branch)
        return end in reachable({start}, joins)


def reachable(buses: set[str], joins: Sequence[set[str]]) -> set[str]:
    """Return these buses and all that a chain of joins connects to them."""
    while joined := {bus for ends in joins if ends & buses for bus in ends} - buses:
        buses = buses | joined
    return buses


def _constant_or_series(series_mw: list[float]) -> tuple[float | None, tuple[float, ...]]:
    """Return a constant limit or a series."""
    if len(set(series_mw)) > 1:
        return None, tuple(min(mw, UNLIMITED_MW) for mw in series_mw)
    return None if math.isinf(series_mw[0]) else series_mw[0], ()
