"""The folder that a command writes to: resumed, refused or overwritten, and by one writer at a time."""

import re
import secrets
import shutil
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from datetime import datetime
from itertools import count, takewhile
from pathlib import Path
from typing import Any, TypeVar

from ...market.case import Case
from ...market.errors import InfeasibleError, InputError, NoResultError, notify
from ...market.formats import write_case
from ..labels import quoted
from .documents import to_json
from .files import remove_written, write_atomically, write_result
from .log import Log, Step
from .manifest import CASE_FOLDER, MANIFEST, MODEL_VERSION, Manifest, is_result_folder, read_manifest
from .results import SUMMARY, Files, write_results

LOCK = ".lock"
ASIDE = "model-version-"  # begins the name of a folder that keeps the results of another version of the model
DIFFERENCES_SHOWN = 5

Result = TypeVar("Result")


@dataclass(frozen=True)
class Steps:
    """What a command logs as it goes."""

    noun: str
    file: str
    extendable: bool  # whether a later call can add to them, so that the log outlasts the work


STEPS = {
    "run": Steps("rounds", "journal.jsonl", extendable=False),
    "sweep": Steps("games", "games.jsonl", extendable=True),
    "equilibria": Steps("openings", "starts.jsonl", extendable=True),
    "audit": Steps("designs", "designs.jsonl", extendable=False),
    "invest": Steps("mixes", "trials.jsonl", extendable=False),
}


class OutputFolder:
    """A command's result folder. The constructor only checks the path. Without a path, it stores nothing.

    Inside `writing`, a command reads the steps of an earlier call with `stored`, logs each new one with `keep`, and
    ends with `finish`. A new folder is made at once. Old results are removed only after a step has shown that the
    call works, so a call that fails before that leaves everything as it was.
    """

    def __init__(self, path: str | Path | None, manifest: Manifest, *, overwrite: bool = False) -> None:
        self.path = None if path is None else Path(path).expanduser()
        self.manifest, self._overwrite = manifest, overwrite
        self._steps = STEPS.get(manifest.kind)
        self._log = Log(self.path / self._steps.file) if self.path and self._steps else None
        self._waiting: list[Any] = []  # steps that were taken while the old results were still there
        self._is_sound = False
        self.replaces = False  # whether old results are still to make way
        self._inspect()

    @property
    def finished(self) -> Path | None:
        """The path, if it holds the complete results of this very call."""
        return self.path if self._resumes and self.path and (self.path / SUMMARY).exists() else None

    @contextmanager
    def writing(self) -> Iterator[None]:
        if (path := self.path) is None:
            yield
            return
        made = list(takewhile(lambda folder: not folder.exists(), (path, *path.parents)))
        path.mkdir(parents=True, exist_ok=True)
        leaves_nothing = False
        try:
            with _locked(path):
                self._inspect()
                try:
                    self._begin(path)
                    yield
                except BaseException as error:
                    leaves_nothing = self._stop(path, error)
                    raise
        finally:
            if leaves_nothing:
                with suppress(OSError):
                    (path / LOCK).unlink(missing_ok=True)
                    for folder in made:
                        folder.rmdir()

    def stored(self, parse: Callable[[Any], Step]) -> Iterator[Step]:
        """The steps that earlier calls kept."""
        return self._log.read(parse) if self._log and self._resumes else iter(())

    def keep(self, step: Any, *, proves_sound: bool = True) -> None:
        if self._log and self.replaces:
            self._waiting.append(step)
        elif self._log:
            (self._log.file.parent / SUMMARY).unlink(missing_ok=True)  # the summary would lack this step
            self._log.append(step)
        if proves_sound:
            self.confirm()

    def confirm(self) -> None:
        """Clear away the old results, now that the call has shown that it works."""
        self._is_sound = True
        if self.path and self.replaces:
            if self._aside:
                shutil.copytree(self.path, self._aside, symlinks=True, ignore=shutil.ignore_patterns(LOCK, f"{ASIDE}*"))
            remove_written(self.path)
            for name in (SUMMARY, *(steps.file for steps in STEPS.values())):  # even if the ledger was lost
                (self.path / name).unlink(missing_ok=True)
            write_manifest(self.path, self.manifest)
            self.replaces = False
            while self._waiting:
                self.keep(self._waiting.pop(0))

    def finish(self, result: Result, files_of: Callable[[Result], Files]) -> Result:
        """Store a result, and return it with its `folder`."""
        if self.path is None:
            return result
        files = files_of(result)
        self.confirm()
        write_results(self.path, files)
        if self._steps and not self._steps.extendable:
            (self.path / self._steps.file).unlink(missing_ok=True)
        return replace(result, folder=self.path)  # type: ignore[type-var]

    def _inspect(self) -> None:
        self._resumes = self.replaces = False
        self._aside: Path | None = None
        if (path := self.path) is None or not path.exists():
            return
        if not path.is_dir():
            raise InputError(f"{path} is a file. Results need a folder.")
        if not is_result_folder(path):
            if any(entry.name not in (LOCK, f".{MANIFEST}.tmp") for entry in path.iterdir()):
                raise InputError(f"{path} holds files that are not results. Choose a new or an empty folder.")
            return
        differences = self.manifest.differences(path)
        if differences and not self._overwrite:
            more = len(differences) - DIFFERENCES_SHOWN
            named = "; ".join(differences[:DIFFERENCES_SHOWN]) + (f"; and {more} more" if more > 0 else "")
            raise InputError(f"{path} holds other results: {named}. Choose another folder, or give --overwrite.")
        # An unfinished call goes on even with --overwrite, so that repeating the same command loses nothing.
        self.replaces = bool(differences) or (self._overwrite and (path / SUMMARY).exists())
        if not self.replaces and (version := read_manifest(path)["model_version"]) != MODEL_VERSION:
            names = (f"{ASIDE}{version}" + (f"-{number}" if number > 1 else "") for number in count(1))
            self.replaces, self._aside = True, next(path / name for name in names if not (path / name).exists())
        self._resumes = not self.replaces

    def _begin(self, path: Path) -> None:
        if self._aside:
            notify(
                f"The results in {path} come from another version of the model, which may give other figures. "
                f"They are worked out again, and the old ones are kept in {self._aside}."
            )
        if not self.replaces:
            write_manifest(path, self.manifest)

    def _stop(self, path: Path, error: BaseException) -> bool:
        """Add advice on resuming to an error, or empty a new folder that is of no use. Return whether it is empty."""
        is_logged = self._log is not None and self._log.file.exists() and not self.replaces
        is_proven = self._is_sound or self._resumes
        may_pass = isinstance(error, KeyboardInterrupt | OSError) or (is_proven and isinstance(error, NoResultError))
        if self._steps and is_logged and may_pass:
            advice = f". To go on, repeat the command with --out {quoted(path)}"
            if isinstance(error, InfeasibleError):
                advice = f" in {quoted(path)}, but the same command would stop here again."
            error.add_note(f"The {self._steps.noun} so far are kept{advice}")
        elif not is_proven and not self.replaces:
            remove_written(path)
            (path / MANIFEST).unlink(missing_ok=True)
            return True
        return False


def write_manifest(folder: Path, manifest: Manifest) -> None:
    """Make a folder a result folder. The manifest is replaced and never removed, so it survives a crash."""
    write_atomically(folder / MANIFEST, to_json(manifest.document()))
    for name, content in case_files(manifest.case).items():
        write_result(folder, f"{CASE_FOLDER}/{name}", content)
    for name, content in manifest.inputs.items():
        write_result(folder, name, content)


def case_files(case: Case) -> dict[str, bytes]:
    with tempfile.TemporaryDirectory() as scratch:
        write_case(case, draft := Path(scratch, CASE_FOLDER))
        return {file.name: file.read_bytes() for file in sorted(draft.iterdir())}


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
