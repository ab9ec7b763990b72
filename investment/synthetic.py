"""A made-up year of hourly load, sun and wind, the same on every call. It resembles no real system."""

import numpy as np

from ..market.stack import Floats

HOURS = np.arange(8760)
HOUR_OF_DAY, DAY = HOURS % 24 + 0.5, HOURS // 24
SUMMER = -np.cos(2 * np.pi * (DAY + 10) / 365)  # from −1 at midwinter to 1
LATITUDE = np.radians(40)


def load_shape() -> Floats:
    """Two peaks a day, quieter weekends, and more load in cold and in hot weather."""
    working = _bump(11.5, 3.2) + 1.05 * _bump(20, 2.6) - 0.3 * _bump(3.5, 2.5)
    weekday = np.where(DAY % 7 >= 5, 0.7, 1.0)
    warmth = SUMMER + 0.25 * _weather(1, memory_h=96)
    climate = 0.13 * np.maximum(-warmth, 0) ** 2 + 0.1 * np.maximum(warmth, 0) ** 2
    return np.asarray((1 + 0.42 * weekday * working) * (1 + climate) + 0.012 * _weather(2, memory_h=6))


def solar_shape() -> Floats:
    """The height of the sun, dimmed by clouds that are commoner in winter."""
    declination, angle = np.radians(23.44) * SUMMER, np.radians(15 * (HOUR_OF_DAY - 13))
    height = np.sin(LATITUDE) * np.sin(declination) + np.cos(LATITUDE) * np.cos(declination) * np.cos(angle)
    clear = 0.3 + 0.7 * _logistic(1.2 + 0.8 * SUMMER + 1.3 * _weather(3, memory_h=30))
    return np.asarray(np.maximum(height, 0) ** 0.8 * clear)


def wind_shape() -> Floats:
    return _logistic(-0.9 - 0.4 * SUMMER + 1.5 * _weather(4, memory_h=30))


def _bump(hour: float, width_h: float) -> Floats:
    distance_h = (HOUR_OF_DAY - hour + 12) % 24 - 12
    return np.asarray(np.exp(-0.5 * (distance_h / width_h) ** 2))


def _weather(seed: int, memory_h: int) -> Floats:
    """Return smooth noise of mean 0 and variance 1."""
    lags = np.arange(6 * memory_h)
    weights = lags * np.exp(-2 * lags / memory_h)
    shocks = np.random.Generator(np.random.PCG64(seed)).random(len(HOURS) + len(lags) - 1) - 0.5
    noise = np.convolve(shocks, weights, "valid")
    return np.asarray((noise - noise.mean()) / noise.std())


def _logistic(values: Floats) -> Floats:
    return np.asarray(1 / (1 + np.exp(-values)))
