"""A case's buses and lines as arrays. A case without lines is one bus."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np

from .stack import Flags, Floats, Ints, freeze
from .tolerances import POWER_TOLERANCE_MW

if TYPE_CHECKING:
    from .case import Case
    from .parts import Line

Loop = dict[int, int]  # by line: 1 if the loop runs from its from_bus to its to_bus, and −1 if the other way


def load_by_bus_mw(case: Case) -> Floats:
    """Return `demand_mw` by bus and period: each bus's own, and its share of the rest."""
    if not case.lines:
        return np.array([case.demand_mw], float)
    own_mw = np.array([bus.demand_mw or (0.0,) * case.periods for bus in case.buses], float)
    share = np.array([bus.demand_share for bus in case.buses], float)
    if not share.any():
        return own_mw
    return np.asarray(own_mw + share[:, None] * (case.demand_mw - own_mw.sum(axis=0)) / share.sum())


class Network:
    """Axes are named in the comments: B buses, N lines, U units, L demand blocks, T periods."""

    def __init__(self, case: Case) -> None:
        self.bus_names = tuple(bus.name for bus in case.buses) if case.lines else ()
        self.line_names = tuple(line.name for line in case.lines)
        self.buses = len(self.bus_names) or 1
        position: dict[str | None, int] = {name: index for index, name in enumerate(self.bus_names)}

        def positions(names: Iterable[str | None]) -> Ints:
            return np.array([position.get(name, 0) for name in names], np.int64)

        self.bus_of_unit = positions(unit.bus for unit in case.units)  # U
        self.bus_of_block = positions(block.bus for block in case.demand_blocks)  # L
        self.from_bus = positions(line.from_bus for line in case.lines)  # N
        self.to_bus = positions(line.to_bus for line in case.lines)  # N
        self.is_link = np.array([line.reactance is None for line in case.lines], bool)  # N
        self.reactance = np.array([line.reactance or 0.0 for line in case.lines], float)  # N: zero for a link
        self.shift_mw = np.array([line.shift_mw for line in case.lines], float)  # N
        limits_mw = np.array([_limits_mw(line, case.periods) for line in case.lines]).reshape(-1, 2, case.periods)
        self.limit_mw, self.reverse_limit_mw = limits_mw[:, 0], limits_mw[:, 1]  # N, T: infinite for none
        self.in_service: Flags = (limits_mw[:, 0] > 0) | (limits_mw[:, 1] > 0)  # N, T

        self.demand_mw = load_by_bus_mw(case)  # B, T: with the bids
        for bus, bid in zip(positions(bid.bus for bid in case.bids), case.bids, strict=True):
            self.demand_mw[bus] += bid.size_mw
        has_demand = self.demand_mw.sum(axis=0) > POWER_TOLERANCE_MW
        weight = np.where(has_demand, self.demand_mw, 1.0)
        self.price_weight = weight / weight.sum(axis=0)  # B, T: of each bus in the mean price
        freeze(self)

    def by_bus(self, values: Floats, bus: Ints) -> Floats:
        """Add up rows by the bus of each."""
        total = np.zeros((self.buses, *values.shape[1:]))
        np.add.at(total, bus, values)
        return total

    def served_mw(self, unserved_mw: Floats) -> Floats:
        """Return the demand that is served, by bus and period."""
        return self.demand_mw - self.by_bus(unserved_mw, self.bus_of_block)

    def loop_weights(self, loop: Loop) -> dict[int, float]:
        """Return each line's signed reactance, scaled so that the largest is 1."""
        largest = max(abs(self.reactance[line]) for line in loop)
        return {line: float(sign * self.reactance[line] / largest) for line, sign in loop.items()}

    def loops(self, lines: Flags) -> list[Loop]:
        """Return independent loops of these lines, from which all their other loops can be made.

        Each line that joins buses already joined closes one, by the shortest way back. Short loops make sparse rows.
        """
        neighbours: list[list[tuple[int, int, int]]] = [[] for _ in range(self.buses)]
        group, closing = list(range(self.buses)), []

        def root(bus: int) -> int:
            while group[bus] != bus:
                group[bus] = group[group[bus]]
                bus = group[bus]
            return bus

        for line in np.flatnonzero(lines).tolist():
            start, end = int(self.from_bus[line]), int(self.to_bus[line])
            if root(start) == root(end):
                closing.append({line: 1} | _shortest_path(neighbours, end, start))
            group[root(start)] = root(end)
            neighbours[start].append((end, line, 1))
            neighbours[end].append((start, line, -1))
        return closing


def _shortest_path(neighbours: list[list[tuple[int, int, int]]], start: int, end: int) -> Loop:
    reached, queue = {start: (start, 0, 0)}, [start]
    for bus in queue:
        if end in reached:
            break
        for neighbour, line, sign in neighbours[bus]:
            if neighbour not in reached:
                reached[neighbour] = bus, line, sign
                queue.append(neighbour)
    path = {}
    while end != start:
        end, line, sign = reached[end]
        path[line] = sign
    return path


def _limits_mw(line: Line, periods: int) -> Floats:
    limits_mw = np.empty((2, periods))
    limits_mw[:] = line.limit_by_period_mw or (math.inf if line.limit_mw is None else line.limit_mw)
    if line.reverse_limit_by_period_mw or line.reverse_limit_mw is not None:
        limits_mw[1] = line.reverse_limit_by_period_mw or line.reverse_limit_mw
    return limits_mw
