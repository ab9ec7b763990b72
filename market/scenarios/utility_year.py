"""The built-in case `utility-year`: a made-up year, blended from the three utility days under seeded weather."""

import datetime
import random
from dataclasses import replace

import numpy as np

from ..case import Case, Scenario
from ..stack import Floats

YEAR, DAYS, HOURS = 2030, 365, 24
WEEKEND_SHARE = 0.94
LEAST_DEMAND_MW = 1950  # above the minimum outputs of all the units that can owe hours, so any sequence stays feasible


def utility_year(winter: Case, summer: Case, windy: Case) -> Case:
    """Every series runs on smoothly through midnight."""
    rng = random.Random(YEAR)  # unlike NumPy's streams, its `random` is the same in every release
    dates = [datetime.date(YEAR, 1, 1) + datetime.timedelta(day) for day in range(DAYS)]
    day = np.arange(DAYS * HOURS) / HOURS
    season = np.cos(2 * np.pi * (day - 20) / DAYS)  # 1 in late January, −1 in late July
    cold, hot = np.maximum(season, 0) ** 1.5, np.maximum(-season, 0) ** 2

    def every_day(series: tuple[float, ...]) -> Floats:
        return np.tile(series, DAYS)

    usual_mw = cold * every_day(winter.demand_mw) + hot * every_day(summer.demand_mw)
    usual_mw += (1 - cold - hot) * every_day(windy.demand_mw)
    week = np.interp(day, np.arange(DAYS) + 0.5, [WEEKEND_SHARE if date.weekday() > 4 else 1 for date in dates])
    demand_mw = np.maximum(usual_mw * week * (1 + 0.025 * _weather(rng, 0.7, 24)), LEAST_DEMAND_MW)
    wind_mw = winter.unit("Wind").max_mw / (1 + np.exp(0.8 - 0.35 * season - 1.2 * _weather(rng, 0.8, 6)))
    clear_sky = (0.75 - 0.25 * season) / (1 + np.exp(-1.5 - _weather(rng, 0.4, 24)))
    series = {"Wind": wind_mw, "Solar": clear_sky * every_day(summer.unit("Solar").available_mw)}
    return replace(
        winter,
        name="utility-year",
        units=tuple(replace(u, available_mw=_whole(series[u.name])) if u.name in series else u for u in winter.units),
        demand_mw=_whole(demand_mw),
        reserve_mw=winter.reserve_mw * DAYS,
        scenarios=tuple(Scenario(str(date), HOURS) for date in dates),
    )


def _weather(rng: random.Random, correlation: float, every_h: int) -> Floats:
    """Return an index of mean 0 and variance near 1 by hour. It is drawn every so many hours, and interpolated."""
    hours = np.arange(0, DAYS * HOURS + 1, every_h)
    values = [0.0]
    for _ in hours[1:]:
        shock = 2 * (rng.random() + rng.random() + rng.random()) - 3
        values.append(correlation * values[-1] + (1 - correlation**2) ** 0.5 * shock)
    return np.asarray(np.interp(np.arange(DAYS * HOURS), hours, values))


def _whole(mw: Floats) -> tuple[float, ...]:
    return tuple(np.round(mw).tolist())
