"""Where figures and reports are written."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from ...market.errors import InputError
from ..folders.files import LEDGER, write_atomically, write_result


@dataclass(frozen=True)
class Destination:
    """Files that bidgame wrote in a result folder are drawn anew. Any other file is replaced only on request."""

    folder: Path
    holds_results: bool

    def refuse_taken(self, names: Iterable[str]) -> None:
        ledger = self.folder / LEDGER
        ours = ledger.read_text("utf-8", "replace").splitlines() if self.holds_results and ledger.is_file() else []
        for name in names:
            if name not in ours and (self.folder / name).exists():
                raise InputError(f"{self.folder / name} exists. Choose another place with --out, or give --overwrite.")

    def write(self, name: str, content: str | bytes) -> Path:
        if self.holds_results:
            return write_result(self.folder, name, content)
        write_atomically(self.folder / name, content)
        return self.folder / name
