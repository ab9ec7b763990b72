"""Writing files atomically, and keeping a ledger that tells bidgame's files from the user's."""

import io
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import pandas as pd

from ...market.formats import guard_text, unguard_text

LEDGER = "written.txt"  # the files that bidgame wrote in a folder: all that --overwrite may remove

# Older pandas reads the last digit of a float wrongly, unless it is asked not to.
PANDAS_VERSION = tuple(int(part) for part in pd.__version__.split(".")[:2])
EXACT_FLOATS: dict[str, Any] = {"float_precision": "round_trip"} if PANDAS_VERSION < (3, 1) else {}


def write_atomically(path: Path, content: str | bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{path.name}.tmp")
    try:
        draft.unlink(missing_ok=True)
        with naming(path), draft.open("xb") as file:
            file.write(content.encode() if isinstance(content, str) else content)
            file.flush()
            os.fsync(file.fileno())
        with naming(path):
            draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def write_result(folder: Path, name: str, content: str | bytes) -> Path:
    """Write a file of a result folder, and note it as ours."""
    note_written(folder, name)
    write_atomically(folder / name, content)
    return folder / name


def note_written(folder: Path, name: str) -> None:
    """Enter a file, or a result folder within this one, in the ledger."""
    # The line break comes first, so that a line cut short by a full disk spoils no other.
    with naming(folder / LEDGER), (folder / LEDGER).open("a", encoding="utf-8") as ledger:
        ledger.write(f"\n{name}")


def written(folder: Path) -> list[str]:
    ledger = folder / LEDGER
    return ledger.read_text(encoding="utf-8", errors="replace").splitlines() if ledger.is_file() else []


def remove_written(folder: Path, only: tuple[str, ...] | None = None) -> None:
    """Remove the ledger's files, or those whose names begin as in `only`, and the folders that this leaves empty."""
    root, names = folder.resolve(), written(folder)
    removed = {name for name in names if name.startswith(only or "")}
    for name in filter(removed.__contains__, reversed(names)):
        path = (root / name).resolve()
        if root not in path.parents or path != root / name:  # a ledger from elsewhere may name any path
            continue
        if path.is_dir():
            remove_written(path)
        else:
            with naming(path):
                path.unlink(missing_ok=True)
        for parent in (path, *path.parents)[: len(path.relative_to(root).parts)]:
            with suppress(OSError):
                parent.rmdir()
    if only is None:
        (folder / LEDGER).unlink(missing_ok=True)
    elif removed:
        write_atomically(folder / LEDGER, "\n".join(name for name in names if name not in removed))


@contextmanager
def naming(path: Path) -> Iterator[None]:
    """Give an error such as a full disk the name of its file."""
    try:
        yield
    except OSError as error:
        error.filename, error.filename2 = str(path), None
        if isinstance(error, PermissionError) and path.is_file():  # Windows locks a file that is open
            error.add_note("If it is open in Excel or another program, close it and repeat the command.")
        raise


def to_csv(table: pd.DataFrame) -> bytes:
    """Return a table as CSV in which no spreadsheet takes a name for a formula."""
    text = _with_text(table, _guarded).to_csv(index=False, lineterminator="\n")
    return text.encode("ascii" if text.isascii() else "utf-8-sig")  # without the mark, Excel guesses a code page


def from_csv(content: bytes, text_columns: tuple[str, ...] = ("unit",)) -> pd.DataFrame:
    """Undo `to_csv`. In `text_columns`, a name such as `7` is not taken for a number."""
    table: pd.DataFrame = pd.read_csv(
        io.BytesIO(content),
        dtype=dict.fromkeys(text_columns, str),
        keep_default_na=False,
        na_values=[""],
        low_memory=False,
        **EXACT_FLOATS,
    )
    return _with_text(table, unguard_text)


def _guarded(text: str) -> str:
    """Leave `none` as it is: scripts look for that recovery mechanism by name, and no reader takes it for a blank."""
    return text if text == "none" else guard_text(text)


def _with_text(table: pd.DataFrame, change: Callable[[str], str]) -> pd.DataFrame:
    changed = {}
    for name, column in table.items():
        if pd.api.types.infer_dtype(column) in ("string", "mixed", "mixed-integer"):
            texts = (text for text in column.dropna().unique() if isinstance(text, str))
            if changes := {text: new for text in texts if (new := change(text)) != text}:
                changed[str(name)] = column.map(changes).where(column.isin(changes), column)
    return table.assign(**changed)
