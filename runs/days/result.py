"""The result of clearing one day."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Self

import pandas as pd

from ...market.case import Case
from ...mechanisms import appraisal
from ...mechanisms.auction import Auction, Day
from ...mechanisms.pricing.base import PriceRanges
from ...mechanisms.recovery.base import Recovery
from ...mechanisms.settlement import Figures, Settlement, reported, settle
from ..folders.documents import plain
from ..labels import accuracy, figure_names, money
from ..options.auction import recorded_options
from ..options.game import DAY_OPTIONS, GameOptions, mechanism_of
from ..overview import Overview, figures_table, plain_fields
from .network_tables import bus_price_columns, by_hour_and, flow_columns
from .tables import dispatch_columns, price_columns, settlement_columns

APPRAISAL_FIGURES = (
    "total_make_whole",
    "total_lost_opportunity",
    "demand_lost_opportunity",
    "network_lost_opportunity",
    "consumer_surplus",
)


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Cleared(Overview, Figures):
    """What `clear` returns for one day and for several scenarios alike."""

    engine: str
    engine_reason: str
    gap: float
    milp_clearings: int
    options: dict[str, Any]
    case: Case = field(repr=False)  # as cleared

    def _document(self, *more_figures: str) -> dict[str, Any]:
        values = {name: getattr(self, name) for name in reported(self.case, [*plain_fields(self), *more_figures])}
        return {"case": self.case.name} | mechanism_of(self.options) | values

    def _overview(self) -> pd.DataFrame:
        return figures_table(self, figure_names(self.case), self.case.currency)


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class ClearResult(Cleared):
    """One day, cleared, priced and settled. Its tables have the columns of one round of a run.

    Lost opportunity, price ranges and the duality gap are worked out when they are first read.
    """

    settlement: Settlement = field(repr=False)
    _auction: Auction = field(repr=False)

    @classmethod
    def of(cls, auction: Auction, recovery: Recovery, day: Day, options: GameOptions) -> Self:
        settlement = settle(auction, recovery, day)
        return cls(
            case=auction.case,
            settlement=settlement,
            _auction=auction,
            engine=auction.market.choice.name,
            engine_reason=auction.market.choice.reason,
            gap=float(day.schedule.gap),
            milp_clearings=int(day.schedule.solved_by_milp),
            options=recorded_options(auction.case, options, DAY_OPTIONS),
            **vars(settlement.figures),
        )

    @cached_property
    def _appraisal(self) -> appraisal.Appraisal:
        return appraisal.appraise(self._auction.market, self.settlement.day)

    @property
    def total_make_whole(self) -> float:
        """The units' losses at these prices on their offered costs, whether or not they are paid."""
        return self._appraisal.total_make_whole

    @property
    def total_lost_opportunity(self) -> float:
        """What units, demand and the network would gain by choosing their own quantities at these prices."""
        return self._appraisal.total_lost_opportunity

    @property
    def demand_lost_opportunity(self) -> float:
        return self._appraisal.demand_lost_opportunity

    @property
    def network_lost_opportunity(self) -> float:
        """The most rent that any feasible flows could earn at these prices, less the actual rent."""
        return self._appraisal.network_lost_opportunity

    @property
    def consumer_surplus(self) -> float:
        """NaN if the case has no value of lost load."""
        return appraisal.consumer_surplus(self.case, self.settlement)

    @cached_property
    def duality_gap(self) -> float:
        """The least total lost opportunity that any prices could leave."""
        day = self.settlement.day
        return appraisal.duality_gap(self._auction.market, day.offers, day.schedule)

    @property
    def duality_gap_if_quick(self) -> float | None:
        return self.duality_gap if appraisal.duality_gap_is_quick(self.case) else None

    @cached_property
    def settlements(self) -> pd.DataFrame:
        appraised = {
            "ticket": self.settlement.day.prices.ticket,
            "make_whole": self._appraisal.make_whole,
            "lost_opportunity": self._appraisal.lost_opportunity,
        }
        return pd.DataFrame(settlement_columns(self.case, self.settlement) | appraised)

    @cached_property
    def prices(self) -> pd.DataFrame:
        return pd.DataFrame(price_columns(self.case, self.settlement))

    @cached_property
    def bus_prices(self) -> pd.DataFrame:
        """A row for each hour and bus; none without a network."""
        return pd.DataFrame(bus_price_columns(self.case, self.settlement))

    @cached_property
    def flows(self) -> pd.DataFrame:
        """A row for each hour and line."""
        return pd.DataFrame(flow_columns(self.case, self.settlement))

    @cached_property
    def _ranges(self) -> PriceRanges:
        return appraisal.price_ranges(self._auction, self.settlement.day)

    @cached_property
    def bus_price_ranges(self) -> pd.DataFrame:
        """`lowest_price` and `highest_price` for each row of `bus_prices`."""
        lowest, highest = self._ranges.at_buses(self.case)
        ends = {"lowest_price": lowest, "highest_price": highest}
        return pd.DataFrame(by_hour_and("bus", self.case.network.bus_names, ends))

    @property
    def by_bus(self) -> dict[str, Any]:
        """The prices and their ranges as lists by hour, under each bus's name. Empty without a network."""
        names, (lowest, highest) = self.case.network.bus_names, self._ranges.at_buses(self.case)
        series = {"bus_price": self.settlement.day.prices.at_buses(self.case)}
        series |= {"lowest_bus_price": lowest, "highest_bus_price": highest}
        return {key: dict(zip(names, values, strict=True)) for key, values in series.items() if names}

    @property
    def by_line(self) -> dict[str, Any]:
        names = self.case.network.line_names
        return {"flow_mw": dict(zip(names, self.settlement.day.schedule.flow_mw, strict=True))} if names else {}

    @cached_property
    def price_ranges(self) -> pd.DataFrame:
        """`lowest_` and `highest_` of each price in `prices`, over all that the rule could have chosen."""
        ranges = self._ranges
        names = [name for name in self.prices if str(name).startswith(("energy_price", "reserve_price"))]
        columns = {
            f"{end}_{name}": [prices.energy_per_mwh, *prices.reserve_per_mwh][position]
            for position, name in enumerate(names)
            for end, prices in (("lowest", ranges.lowest), ("highest", ranges.highest))
        }
        return pd.DataFrame({"hour": self.prices["hour"]} | columns)

    @cached_property
    def dispatch(self) -> pd.DataFrame:
        return pd.DataFrame(dispatch_columns(self.case, self.settlement))

    @property
    def summary(self) -> dict[str, Any]:
        """The JSON document of `bidgame clear`."""
        by_unit: dict[Any, Any] = self.settlements.to_dict("list")
        for name, values in dispatch_columns(self.case, self.settlement).items():
            if name != "firm":
                by_unit[name] = values.reshape(len(self.case.units), -1)
        del by_unit["unit"], by_unit["hour"]
        units = {
            unit: {name: values[index] for name, values in by_unit.items()}
            for index, unit in enumerate(self.case.unit_names)
        }
        document = self._document(*APPRAISAL_FIGURES) | {"duality_gap": self.duality_gap_if_quick}
        by_hour: dict[Any, Any] = self.prices.to_dict("list") | self.price_ranges.to_dict("list")
        return plain(document | by_hour | self.by_bus | self.by_line | {"units": units})

    def _headline(self) -> str:
        cost = money(self.true_cost, self.case.currency)
        return f"{self.case.name}, pricing {self.options['pricing']}, true cost {cost}; {accuracy(self.gap)}"
