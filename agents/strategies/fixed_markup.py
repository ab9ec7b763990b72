"""The same markup in every round, or as much of it as the price cap allows."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from ...market.errors import InputError, check_not_negative
from ...market.tolerances import PRICE_TOLERANCE

if TYPE_CHECKING:
    from ..generator import Generator


@dataclass(frozen=True)
class FixedMarkup:
    markup: float = 10.0  # per MWh

    memoryless = True

    def __post_init__(self) -> None:
        check_not_negative("markup", self.markup)

    def choose(self, generator: "Generator") -> int:
        markups = generator.block_markups_per_mwh
        if not markups.size:
            return 0
        distance = np.abs(markups - min(self.markup, markups.max())).max(axis=1)
        if distance.min() > PRICE_TOLERANCE:
            step = generator.model.case.price_step
            raise InputError(f"A fixed markup of {self.markup:g} is not a multiple of the price step, {step:g}.")
        return int(distance.argmin())
