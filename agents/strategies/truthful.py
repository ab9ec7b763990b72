"""True costs, whatever the others do."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ..generator import Generator


class Truthful:
    memoryless = True

    def choose(self, generator: "Generator") -> int:
        return 0
