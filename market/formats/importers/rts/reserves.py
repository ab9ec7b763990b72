"""The reserve products of RTS-GMLC. Prescient gives only a name, which implies direction, area and response time."""

from collections.abc import Sequence

from ....case import ReserveOffer, ReserveProduct, Unit
from ....errors import notify
from ....faults import shown
from ...problems import Place, some
from ..records import Record
from .source import SIMULATION, Source

RESPONSE_S = {"Spin_Up": 600, "Reg_Up": 300, "Reg_Down": 300, "Flex_Up": 1200, "Flex_Down": 1200}
Fleet = Sequence[tuple[Unit, Record, bool]]  # each unit, its row of gen.csv, and whether it is thermal


def read_reserves(source: Source, fleet: Fleet, buses: list[Record]) -> list[ReserveProduct]:
    rows, areas = source.rows("reserves"), {bus.text("Bus ID"): bus.text("Area") for bus in buses}
    listed = {row.text("Reserve Product") for row in rows}
    for name in source.reserve_names():
        if name not in listed and not any(each.startswith(name) for each in listed):
            rows.append(Record({"Reserve Product": name}, Place("timeseries_pointers.csv", column=name), source.report))
    chosen, products, static = source.settings.get("Reserve_Products"), [], []
    for row in rows:
        name = row.text("Reserve Product")
        if not (requirement_mw := source.requirement_mw(row)):
            if chosen and not {name, name.partition("_R")[0]} & _words(chosen.text(SIMULATION, "")):
                continue
            requirement_mw = (row.number("Requirement (MW)"),) * source.periods
            static.append(name)
        products.append(_product(name, row, requirement_mw, fleet, areas))
    if static:
        notify(
            f"{source.folder} has no series for the reserve {some(static)}, so the requirement in reserves.csv is used."
        )
    return products


def _product(
    name: str, row: Record, requirement_mw: tuple[float, ...], fleet: Fleet, areas: dict[str, str]
) -> ReserveProduct:
    """An eligible unit can hold what it ramps within the product's response time."""
    kind, _, area = name.partition("_R")
    if kind not in RESPONSE_S and "Direction" not in row:
        row.refuse("Direction", f"is missing, and {shown(name)} is not one of {', '.join(RESPONSE_S)}.")
    if (direction := row.text("Direction", "down" if kind.endswith("Down") else "up").lower()) not in ("up", "down"):
        row.refuse("Direction", f"must be Up or Down, not {shown(row.text('Direction'))}.")
    regions = _words(row.text("Eligible Regions", area)) or set(areas.values())
    categories = _words(row.text("Eligible Device SubCategories", ""))
    minutes, offers = row.number("Timeframe (sec)", RESPONSE_S.get(kind)) / 60, []
    for unit, generator, is_thermal in fleet:
        if (bus := generator.text("Bus ID")) not in areas:
            generator.refuse("Bus ID", f"bus {bus} is not in bus.csv, which gives the areas for reserve.")
        elif areas[bus] in regions and (generator.text("Category") in categories if categories else is_thermal):
            reach_mw = round(minutes * generator.number("Ramp Rate MW/Min"), 9)
            offers.append(ReserveOffer(unit.name, min(reach_mw, unit.max_mw - unit.min_mw)))
    return ReserveProduct(
        name=name,
        direction="down" if direction == "down" else "up",
        requirement_mw=requirement_mw,
        offers=tuple(offers),
    )


def _words(text: str) -> set[str]:
    return {word.strip() for word in text.strip("()").split(",")} - {""}
