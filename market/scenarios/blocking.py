"""Which of the state that a day has inherited makes it infeasible."""

from collections.abc import Callable
from dataclasses import replace

from ..case import Case, Unit
from ..clearing import Market
from ..errors import InfeasibleError, SolverLimitError
from ..offers import Offers

ANY_SCHEDULE_GAP = 0.99  # the first schedule found proves that there is one

Item = tuple[int, bool]  # a unit, and whether this is its reservoir rather than its commitment and output


def state_in_the_way(market: Market, as_given: Case) -> str:
    """Name a minimal set of carried states that keeps the day from clearing.

    An item is tested by replacing it with the case's own initial state, as `as_given` has it.
    """
    carried, options = market.case, replace(market.options, engine="milp", gap=ANY_SCHEDULE_GAP)

    def clears_without(items: list[Item]) -> bool:
        units = list(carried.units)
        for index, is_reservoir in items:
            fields = ("reservoir",) if is_reservoir else ("initial_state_h", "initial_output_mw")
            units[index] = replace(units[index], **{name: getattr(as_given.units[index], name) for name in fields})
        case = replace(carried, units=tuple(units))
        try:
            Market(case, options).clear(Offers.truthful(case))
        except InfeasibleError:
            return False
        return True

    items = [(index, False) for index, unit in enumerate(carried.units) if unit.is_ramped or not unit.is_convex]
    items += [(index, True) for index, unit in enumerate(carried.units) if unit.reservoir]
    try:
        if clears_without([]):
            return ""  # the offers are at fault
        if not clears_without(items):
            return "\nThe day is infeasible from the case's own initial state too."
        needed = _fewest(items, [], clears_without)
    except SolverLimitError:
        return ""
    states = (_described(carried, *item) for item in needed)
    return f"\nThe state carried over from the day before is in the way: {'; '.join(states)}."


def _fewest(items: list[Item], kept: list[Item], suffices: Callable[[list[Item]], bool]) -> list[Item]:
    """Bisect to a minimal part of the list that suffices together with `kept`. `kept` alone does not suffice."""
    if len(items) == 1:
        return items
    left, right = items[: len(items) // 2], items[len(items) // 2 :]
    for half in (left, right):
        if suffices(kept + half):
            return _fewest(half, kept, suffices)
    left = _fewest(left, kept + right, suffices)
    return left + _fewest(right, kept + left, suffices)


def _described(case: Case, index: int, is_reservoir: bool) -> str:
    unit: Unit = case.units[index]
    if is_reservoir and unit.reservoir:
        return f"the reservoir of {unit.name} holds {unit.reservoir.initial_mwh:,.6g} MWh"
    is_on, hours = (unit.initial_state_h or 0) > 0, abs(unit.initial_state_h or 0)
    owed_h = 0 if unit.is_convex else (unit.min_up_h if is_on else unit.min_down_h) - hours
    text = f"{unit.name} is {'on' if is_on else 'off'}"
    if unit.initial_output_mw is not None:
        text += f" at {unit.initial_output_mw:,.6g} MW, from which it has to ramp"
    return text + (f", and must stay {'on' if is_on else 'off'} for {owed_h:g} h more" if owed_h > 0 else "")
