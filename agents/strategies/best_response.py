"""Myopic best response: the most profitable offer if nobody else moves."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ..generator import Generator


class BestResponse:
    memoryless = informed = True

    def choose(self, generator: "Generator") -> int:
        return generator.best_response()
