"""The tables and columns of a case. The reader and the writer both follow this layout."""

from ...parts import BOTH_RAMPS, Bus, ColdStart, DemandBid, Line, ReserveOffer, Reservoir, Step, Unit
from ..tables.columns import Column, Header, columns_of

# The fields that change by period, with the table that names their owners. They are columns `field:owner` of hours.
SERIES = {
    "available_mw": "units",
    "floor_mw": "units",
    "inflow_mw": "reservoirs",
    "requirement_mw": "reserves",
    "size_mw": "bids",
    "demand_mw": "buses",
    "limit_mw": "lines",
    "reverse_limit_mw": "lines",
}
# A `Line` has separate fields for a constant limit and for a series. In the files, both have the same name.
LIMIT_SERIES = {"limit_by_period_mw": "limit_mw", "reverse_limit_by_period_mw": "reverse_limit_mw"}

_UNIT = Column("unit", str, required=True)
_HOURS = [
    Column("hour", object, required=True),
    Column("demand_mw", required=True),
    Column("reserve_mw"),
    Column("date", object),
    Column("scenario", str),
]
TABLES = {
    "units": Header([*columns_of(Unit), Column(BOTH_RAMPS)]),
    "hours": Header(_HOURS, SERIES),
    "steps": Header([_UNIT, *columns_of(Step)]),
    "cold_starts": Header([_UNIT, *columns_of(ColdStart)]),
    "reservoirs": Header([_UNIT, *columns_of(Reservoir), Column("inflow_mw")]),
    "reserves": Header([Column("name", str, required=True), Column("direction", str), Column("requirement_mw")]),
    "reserve_offers": Header([Column("reserve", str, required=True), *columns_of(ReserveOffer)]),
    "bids": Header([*columns_of(DemandBid), Column("size_mw")]),
    "lines": Header(columns_of(Line)),
    "buses": Header(columns_of(Bus)),
    "scenarios": Header([Column("scenario", str, required=True), Column("weight"), Column("periods")]),
}
