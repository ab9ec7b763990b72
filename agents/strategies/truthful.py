"""True costs, whatever the others do."""

from ..generator import Generator


class Truthful:
    memoryless = True

    def choose(self, generator: Generator) -> int:
        return 0
