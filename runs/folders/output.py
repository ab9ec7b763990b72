"""The folder that a command writes to: resumed, refused or overwritten, and by one writer at a time."""

import re
import secrets
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path

from ...market.errors import InputError
from ...market.formats import write_case
from .documents import to_json
from .files import remove_written, write_atomically, write_result
from .manifest import CASE_FOLDER, MANIFEST, Manifest, is_result_folder

LOCK = ".lock"
DIFFERENCES_SHOWN = 5


class OutputFolder:
    """Making one only looks, and refuses early. Nothing changes before `writing`: validate the call in between."""

    def __init__(self, path: str | Path, manifest: Manifest, *, overwrite: bool = False) -> None:
        self.path = Path(path).expanduser()
        self.manifest = manifest
        self.overwrite = overwrite
        self._inspect()

    @contextmanager
    def writing(self) -> Iterator[Path]:
        """Lock the folder, remove the results that are to be overwritten, and store the case and the options."""
        self.path.mkdir(parents=True, exist_ok=True)
        with _locked(self.path):
            self._inspect()
            if self.replaces:
                remove_written(self.path)
            write_manifest(self.path, self.manifest)
            yield self.path

    def _inspect(self) -> None:
        self.resumes = self.replaces = False
        if not self.path.exists():
            return
        if not self.path.is_dir():
            raise InputError(f"{self.path} is a file. Results need a folder.")
        if not is_result_folder(self.path):
            if any(entry.name not in (LOCK, f".{MANIFEST}.tmp") for entry in self.path.iterdir()):
                raise InputError(f"{self.path} holds files that are not results. Choose a new or an empty folder.")
            return
        differences = self.manifest.differences(self.path)
        if differences and not self.overwrite:
            more = len(differences) - DIFFERENCES_SHOWN
            named = "; ".join(differences[:DIFFERENCES_SHOWN]) + (f"; and {more} more" if more > 0 else "")
            raise InputError(f"{self.path} holds other results: {named}. Choose another folder, or give --overwrite.")
        self.resumes, self.replaces = not differences, bool(differences)


def write_manifest(folder: Path, manifest: Manifest) -> None:
    """Make a folder a result folder. The manifest is replaced but never removed, so a crash cannot unmake one."""
    write_atomically(folder / MANIFEST, to_json(manifest.document()))
    with tempfile.TemporaryDirectory() as scratch:
        write_case(manifest.case, draft := Path(scratch, CASE_FOLDER))
        for file in sorted(draft.iterdir()):
            write_result(folder, f"{CASE_FOLDER}/{file.name}", file.read_bytes())


def new_results_path(*words: str) -> Path:
    """Name a folder under results/ that no other call will choose."""
    return Path("results", slug(*words, f"{datetime.now():%Y%m%d-%H%M%S}", secrets.token_hex(2)))


def slug(*words: object) -> str:
    return "-".join(part for word in words if (part := re.sub(r"[^\w.]+", "-", str(word))[-40:].strip("-.")))


@contextmanager
def _locked(folder: Path) -> Iterator[None]:
    """The operating system holds the lock, so it ends with its process, however that ends."""
    from filelock import FileLock, Timeout

    lock = FileLock(folder / LOCK)
    try:
        lock.acquire(blocking=False)
    except Timeout:
        raise InputError(f"Another bidgame is writing to {folder}. Wait for it, or choose another folder.") from None
    try:
        yield
    finally:
        lock.release()
