"""Convex, piecewise linear functions of output, each kept as a list of corners."""

from ..fast.compiled import inner
from ..stack import Floats
from .records import COST, END, FIRST, MW, MW_BEFORE, ROUNDING, SAME_MW, Memory


@inner
def insert_corner(corner: Floats, first: int, end: int, mw: float, cost: float, before_mw: float) -> int:
    """Add a point to those in order of output, keeping the cheaper of two at one output. Return their new end."""
    place = end
    while place > first and corner[place - 1, MW] > mw - SAME_MW:
        place -= 1
    if place == end or corner[place, MW] > mw + SAME_MW:
        for index in range(end, place, -1):
            move_corner(corner, index - 1, index)
        end += 1
    elif corner[place, COST] <= cost:
        return end
    corner[place, MW], corner[place, COST], corner[place, MW_BEFORE] = mw, cost, before_mw
    return end


@inner
def lower_hull(corner: Floats, first: int, end: int) -> int:
    kept = first
    for index in range(first, end):
        while kept - first >= 2:
            chord = interpolate(corner, kept - 2, index, corner[kept - 1, MW], COST)
            if corner[kept - 1, COST] < chord - ROUNDING * abs(chord):
                break
            kept -= 1
        move_corner(corner, index, kept)
        kept += 1
    return kept


@inner
def move_corner(corner: Floats, source: int, target: int) -> None:
    for field in range(3):
        corner[target, field] = corner[source, field]


@inner
def interpolate(corner: Floats, left: int, right: int, mw: float, field: int) -> float:
    share = (mw - corner[left, MW]) / (corner[right, MW] - corner[left, MW])
    return float(corner[left, field] + share * (corner[right, field] - corner[left, field]))


@inner
def read_at(memory: Memory, curve: int, mw: float, field: int) -> float:
    """Return a curve's cost, or the output before, at an output."""
    index, last = memory.curve[curve, FIRST], memory.curve[curve, END] - 1
    while index < last and memory.corner[index + 1, MW] <= mw:
        index += 1
    if index == last or mw <= memory.corner[index, MW]:
        return float(memory.corner[index, field])
    return interpolate(memory.corner, index, index + 1, mw, field)


@inner
def cheapest_corner(memory: Memory, curve: int) -> int:
    index = memory.curve[curve, FIRST]
    while index + 1 < memory.curve[curve, END] and memory.corner[index + 1, COST] < memory.corner[index, COST]:
        index += 1
    return int(index)


@inner
def is_nowhere_dearer(memory: Memory, rival: int, other: int) -> bool:
    corner, curve = memory.corner, memory.curve
    lowest_mw, highest_mw = corner[curve[rival, FIRST], MW], corner[curve[rival, END] - 1, MW]
    for index in range(curve[other, FIRST], curve[other, END]):
        mw, cost = corner[index, MW], corner[index, COST]
        if not lowest_mw <= mw <= highest_mw or read_at(memory, rival, mw, COST) > cost + ROUNDING * abs(cost):
            return False
    return True
