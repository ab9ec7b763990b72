"""What the user can say about a case that its files do not."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class ImportOptions:
    """`strategic` and `drop` take a sequence of names, or one string with commas between them."""

    strategic: Sequence[str] | None = None  # unit names, "all", "none", "flexible" or "largest:N"; None: the case's
    day: str | datetime.date | Sequence[str | datetime.date] | None = None  # of RTS-GMLC: dates, or first:last
    drop: Sequence[str] = ()  # features that may be left out, by the names that a refusal gives them
    encoding: str | None = None  # of text files that are not Unicode, such as "cp1253"
    decimal: str | None = None  # "." or ",", where the numbers in a file do not show it
    split_days: bool = False  # this and the options below make scenarios, and are applied in this order
    demand_noise: float | None = None
    draws: int | None = None
    noise_seed: int | None = None
    sample: int | None = None


def names_in(names: Sequence[str]) -> list[str]:
    """Split "a, b" and ["a,b", "c"] into single names."""
    parts = ",".join([names] if isinstance(names, str) else map(str, names)).split(",")
    return [part.strip() for part in parts if part.strip()]
