"""The finished steps of a command, a line of JSON each, from which it can go on after an interruption."""

import json
import os
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

from .files import naming, note_written

SYNC_EVERY_S = 1.0  # a step can take less time than the disk does

Step = TypeVar("Step")


class Log:
    def __init__(self, file: Path) -> None:
        self.file = file
        self._synced_at_s = 0.0

    def read(self, parse: Callable[[Any], Step]) -> Iterator[Step]:
        """Yield the logged steps. A line that was cut short or cannot be parsed is skipped, so its step is redone."""
        if not self.file.exists():
            return
        with self.file.open("rb") as lines:
            for line in lines:
                with suppress(ValueError, LookupError, TypeError, AttributeError):
                    yield parse(json.loads(line))

    def append(self, entry: Any) -> None:
        if not self.file.exists():
            note_written(self.file.parent, self.file.name)
        with naming(self.file), self.file.open("a+b") as file:
            file.seek(max(file.tell() - 1, 0))
            after_torn_line = file.read(1) not in (b"", b"\n")
            file.write(b"\n" * after_torn_line + json.dumps(entry).encode() + b"\n")
            file.flush()
            if time.monotonic() - self._synced_at_s >= SYNC_EVERY_S:
                os.fsync(file.fileno())
                self._synced_at_s = time.monotonic()
