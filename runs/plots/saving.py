"""Where figures and reports are written."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from ...market.errors import InputError
from ..folders.files import write_atomically, write_result, written


@dataclass(frozen=True)
class Destination:
    """Files that bidgame wrote in a result folder are drawn anew. Any other file is replaced only on request."""

    folder: Path
    holds_results: bool

    def refuse_taken(self, names: Iterable[str]) -> None:
        ours = written(self.folder) if self.holds_results else []
        for name in names:
            if name not in ours and (self.folder / name).exists():
                raise InputError(f"{self.folder / name} exists. Choose another place with --out, or give --overwrite.")

    def write(self, name: str, content: str | bytes) -> Path:
        if self.holds_results:
            return write_result(self.folder, name, content)
        write_atomically(self.folder / name, content)
        return self.folder / name
