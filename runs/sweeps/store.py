"""The finished games of a sweep folder, a line each, and which later sweeps may add to them."""

import json
import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

from ..folders.files import naming, note_written
from ..folders.manifest import Manifest, shown
from ..options.ranges import parameter_of
from .design import Design, Key
from .worker import Row

GAMES = "games.jsonl"
VALUES_SHOWN = 5


@dataclass(frozen=True)
class SweepManifest(Manifest):
    """Its options hold one value, or the list of those that are swept. A list can change from call to call."""

    @classmethod
    def of(cls, design: Design) -> Self:
        options = {name: values if len(values) > 1 else values[0] for name, values in design.values.items()}
        defaults = {name: value for name, value in design.defaults.items() if not parameter_of(name)}
        return cls("sweep", design.case, options, design.code, defaults)

    def option_differences(self, stored: Mapping[str, Any]) -> list[str]:
        """Two sweeps belong together if each option that both have takes a value in common."""
        pairs = {name: (_listed(stored[name]), _listed(here)) for name, here in self.options.items() if name in stored}
        return [
            f"{name} is {_in_words(there)} there and {_in_words(here)} here"
            for name, (there, here) in pairs.items()
            if set(here).isdisjoint(value for value in there if not isinstance(value, list | dict))
        ]


def read_games(folder: Path) -> dict[Key, Row]:
    """A line that was cut short or spoilt is passed over, so its game is played again. A later line prevails."""
    rows: dict[Key, Row] = {}
    if (folder / GAMES).exists():
        with (folder / GAMES).open("rb") as lines:
            for line in lines:
                try:
                    entry = json.loads(line)
                    if isinstance(entry["result"]["ended"], str):
                        rows[frozenset(entry["options"].items())] = entry["result"]
                except (ValueError, KeyError, TypeError, AttributeError):
                    continue
    return rows


def append_game(folder: Path, key: Key, row: Row) -> None:
    if not (folder / GAMES).exists():
        note_written(folder, GAMES)
    line = json.dumps({"options": dict(sorted(key)), "result": row}).encode() + b"\n"
    with naming(folder / GAMES), (folder / GAMES).open("a+b") as games:
        games.seek(max(games.tell() - 1, 0))
        after_torn_line = games.read(1) not in (b"", b"\n")
        games.write(b"\n" + line if after_torn_line else line)
        games.flush()
        os.fsync(games.fileno())


def _listed(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


def _in_words(values: list[Any]) -> str:
    words = [shown(value) for value in values]
    return ",".join(words if len(words) <= VALUES_SHOWN else [*words[:2], "...", words[-1]])
