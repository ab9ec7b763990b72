"""`clear`: one day."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import Any

import pandas as pd

from ...market.case import Case
from ...market.offers import Offers
from ...mechanisms.settlement import Figures, Settlement, settle
from ..auctions import build_auction, recorded_options
from ..calls import CaseSource, read_call
from ..documents import plain
from ..options import DAY_OPTIONS, parse_number, parse_pairs
from ..results import mechanism_of
from ..rules import build_rule
from ..tables import dispatch_columns, price_columns, settlement_columns


@dataclass(frozen=True, eq=False, kw_only=True)
class ClearResult(Figures):
    """One day, cleared, priced and settled. Its tables are those of one round of a run."""

    engine: str
    engine_reason: str
    gap: float
    milp_clearings: int
    options: dict[str, Any]
    case: Case = field(repr=False)  # as cleared
    settlement: Settlement = field(repr=False)

    @cached_property
    def settlements(self) -> pd.DataFrame:
        return pd.DataFrame(settlement_columns(self.case, self.settlement))

    @cached_property
    def prices(self) -> pd.DataFrame:
        return pd.DataFrame(price_columns(self.case, self.settlement))

    @cached_property
    def dispatch(self) -> pd.DataFrame:
        return pd.DataFrame(dispatch_columns(self.case, self.settlement))

    @property
    def summary(self) -> dict[str, Any]:
        """The JSON document of `bidgame clear`."""
        by_unit = settlement_columns(self.case, self.settlement)
        for name, values in dispatch_columns(self.case, self.settlement).items():
            by_unit[name] = values.reshape(len(self.case.units), -1)
        del by_unit["unit"], by_unit["hour"]
        units = {
            unit: {name: values[index] for name, values in by_unit.items()}
            for index, unit in enumerate(self.case.unit_names)
        }
        values = {entry.name: getattr(self, entry.name) for entry in fields(self) if entry.repr}
        by_hour = price_columns(self.case, self.settlement)
        return plain({"case": self.case.name} | mechanism_of(self.options) | values | by_hour | {"units": units})


def clear(case: CaseSource, offers: Mapping[str, float] | Iterable[str] | None = None, **options: Any) -> ClearResult:
    """Clear one day, as in `clear("greece", offers={"U2": 59})`. Units without an offer offer their cost."""
    market, chosen = read_call(case, options, DAY_OPTIONS)
    pairs = parse_pairs("offer", {} if offers is None else offers)
    prices = {name: parse_number(f"The offer of {name!r}", price) for name, price in pairs.items()}
    recovery, offered = build_rule(chosen, "recovery"), Offers.by_name(market, prices)
    auction = build_auction(market, chosen)
    settlement = settle(auction, recovery, auction.hold(offered))
    return ClearResult(
        case=auction.case,
        settlement=settlement,
        engine=auction.market.choice.name,
        engine_reason=auction.market.choice.reason,
        gap=float(settlement.day.schedule.gap),
        milp_clearings=int(settlement.day.schedule.solved_by_milp),
        options={name: value for name, value in recorded_options(market, chosen).items() if name in DAY_OPTIONS},
        **vars(settlement.figures),
    )
