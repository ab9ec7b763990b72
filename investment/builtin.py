"""The built-in studies. Their technologies are those of the papers, and their hours are made up."""

from collections.abc import Callable
from dataclasses import replace

from ..market.case import Case, Unit
from . import synthetic
from .study import Study, Technology
from .variants import fitted, following

Candidates = list[tuple[Unit, float]]  # each with its annuity per MW

# Herrero Gallego, "Intermittent RES-E, spot prices and generation investment incentives" (2014).
THESIS: Candidates = [
    (Unit(name="Nuclear", max_mw=1000, cost_per_mwh=8.5, no_load_cost=1500, must_run=True, strategic=False), 590_000),
    (Unit(name="CCGT", max_mw=400, min_mw=160, cost_per_mwh=57, no_load_cost=2440, start_cost=28_330), 142_800),
    (Unit(name="OCGT", max_mw=150, min_mw=60, cost_per_mwh=104, no_load_cost=1650, start_cost=14_750), 78_580),
]

# The study of long-run equilibria under non-convex pricing. Its nuclear units may begin the horizon running.
_NUCLEAR = Unit(name="Nuclear", max_mw=1000, min_mw=900, cost_per_mwh=6.5, start_cost=1e6, strategic=False)
LONG_RUN: Candidates = [
    (replace(_NUCLEAR, min_up_h=36, min_down_h=36, initial_state_h=36), 489_000),
    (
        Unit(name="CCGT", max_mw=400, min_mw=150, cost_per_mwh=58.5, start_cost=60_000, min_up_h=3, min_down_h=3),
        129_000,
    ),
    (Unit(name="OCGT", max_mw=200, min_mw=50, cost_per_mwh=99.4, start_cost=10_000), 106_000),
]


def toy_day() -> Study:
    demand_mw = (2230, 2170, 2460, 3080, 3730, 4130, 3870, 3340, 3660, 4370, 4520, 2910)
    return _study("toy-day", THESIS, demand_mw, value_of_lost_load=300)


def solar_year() -> Study:
    solar = following(_renewable("PV", 19_200), {"PV": synthetic.solar_shape()})
    return _study("solar-year", THESIS, fitted(synthetic.load_shape(), 40_400, 28_000), 5000, solar)


def four_weeks() -> Study:
    hours = 4 * 7 * 24
    shapes = {"PV": synthetic.solar_shape()[:hours], "Wind": synthetic.wind_shape()[:hours]}
    renewables = (following(unit, shapes) for unit in (_renewable("PV", 12_286), _renewable("Wind", 25_058)))
    return _study("four-weeks", LONG_RUN, fitted(synthetic.load_shape()[:hours], 47_581), 10_000, *renewables)


BUILTIN_STUDIES: dict[str, Callable[[], Study]] = {
    "toy-day": toy_day,
    "solar-year": solar_year,
    "four-weeks": four_weeks,
}


def _renewable(name: str, max_mw: float) -> Unit:
    return Unit(name=name, max_mw=max_mw, cost_per_mwh=0, strategic=False)


def _study(
    name: str, thermal: Candidates, demand_mw: tuple[float, ...], value_of_lost_load: float, *given: Unit
) -> Study:
    def rounded(series_mw: tuple[float, ...]) -> tuple[float, ...]:
        return tuple(round(float(mw), 2) for mw in series_mw)  # so that every machine has the same numbers

    case = Case(
        name=name,
        units=(*(unit for unit, _ in thermal), *(replace(u, available_mw=rounded(u.available_mw)) for u in given)),
        demand_mw=rounded(demand_mw),
        value_of_lost_load=value_of_lost_load,
        price_cap=300,
        price_step=5,
        currency="USD",
    )
    technologies = [Technology(name=unit.name, annuity_per_mw=annuity) for unit, annuity in thermal]
    return Study(case=case, technologies=(*technologies, *(Technology(name=u.name, renewable=True) for u in given)))
