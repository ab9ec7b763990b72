"""The periods of a JSON case, in which a value may be one number or a series."""

from dataclasses import dataclass

from .omissions import Omissions
from .records import Record


@dataclass(frozen=True)
class Horizon:
    periods: int
    period_h: float
    omissions: Omissions
    series_key: str = ""  # where a series is an object and not a plain list: the key of its values

    def series(self, record: Record, key: str, default: float | None = None) -> tuple[float, ...]:
        if not isinstance(record.values.get(key), dict if self.series_key else list):
            return (record.number(key, default),) * self.periods
        if self.series_key:
            return record.child(key).numbers(self.series_key, self.periods)
        return record.numbers(key, self.periods)

    def constant(self, name: str, record: Record, key: str, default: float | None = None) -> float:
        """Return a value that a case holds as one number. `name` is its owner's, for messages."""
        return self.omissions.constant(self.series(record, key, default), f"{key} of {name}")

    def nearest_h(self, hours: float) -> float:
        """Round a time to the nearest whole number of periods."""
        return round(hours / self.period_h, 0) * self.period_h
