"""What a result folder was made from, and how that differs from a new call."""

import hashlib
import json
import platform
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, fields, is_dataclass, replace
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

from ...market.case import Case
from ...market.errors import InputError
from ...market.formats import load_case
from ...market.formats.native.settings import format_version_of
from .documents import plain

FORMAT_VERSION = 2  # raised when an earlier release could not read a folder
MODEL_VERSION = 2  # raised when the same call comes to other results; docs/upgrading.md says which
MANIFEST = "manifest.json"
CASE_FOLDER = "case"
PACKAGES = ("bidgame", "highspy", "mesa", "numba", "numpy", "pandas", "pyomo")


@dataclass(frozen=True)
class Manifest:
    """Under one version of the model, two calls with equal manifests have the same results."""

    kind: str  # the command
    case: Case
    options: Mapping[str, Any]
    code: Mapping[str, str] = field(default_factory=dict)  # from `code_digests`
    defaults: Mapping[str, Any] = field(default_factory=dict)  # for the options that an older folder lacks
    extendable: tuple[str, ...] = ()  # counts that a later call may raise, since that only adds to the results
    inputs: Mapping[str, bytes] = field(default_factory=dict)  # files to store beside the case

    def document(self) -> dict[str, Any]:
        return {
            "format_version": format_version_of(self.case),  # format 2 only adds what its cases can hold
            "model_version": MODEL_VERSION,
            "kind": self.kind,
            "case": self.case.name,
            "case_digest": _digest(self.case),
            "options": self.options,
            "code": self.code,
            "versions": _versions(),
        }

    def differences(self, folder: Path) -> list[str]:
        """Say how the results in a folder differ from those that this manifest stands for."""
        stored = read_manifest(folder)
        if stored["kind"] != self.kind:
            return [f"they are of `{stored['kind']}`, not `{self.kind}`"]
        found = self.option_differences(_merged(self.defaults, stored["options"]))
        found += [
            f"the code of the {role} rule has changed, or is an object and cannot be compared"
            for role, digest in self.code.items()
            if stored["code"].get(role, digest) != digest
        ]
        if stored.get("case_digest") != _digest(self.case):
            try:
                found += _unequal("the case's", replace(stored_case(folder), name=self.case.name), self.case)
            except InputError:
                found.append("the case is another one")
        return found

    def option_differences(self, stored: Mapping[str, Any]) -> list[str]:
        return [
            f"{name} is {shown(there)} there and {shown(here)} here"
            for name, here in plain(self.options).items()
            if (there := stored.get(name)) != here
            and not (name in self.extendable and isinstance(there, int) and here > there)
        ]


def is_result_folder(folder: Path) -> bool:
    try:
        document = json.loads((folder / MANIFEST).read_bytes())
    except (OSError, ValueError):
        return False
    return isinstance(document, dict) and {"format_version", "kind", "options"} <= document.keys()


def read_manifest(folder: Path) -> dict[str, Any]:
    if not folder.is_dir():
        raise InputError(f"There is no folder {folder}.")
    if not is_result_folder(folder):
        raise InputError(f"{folder} is not a result folder: it has no readable {MANIFEST} of bidgame's.")
    document: dict[str, Any] = {"code": {}, "model_version": 1} | json.loads((folder / MANIFEST).read_bytes())
    if document["format_version"] not in range(1, FORMAT_VERSION + 1):
        raise InputError(
            f"{folder} has format_version {document['format_version']}, and this bidgame reads up to "
            f"{FORMAT_VERSION}. Install a newer bidgame to open it."
        )
    for key, kind in {"model_version": int, "kind": str, "options": dict, "code": dict}.items():
        if not isinstance(document[key], kind):
            raise InputError(f"{folder / MANIFEST} is damaged at {key!r}.")
    return document


def stored_case(folder: Path) -> Case:
    return replace(load_case(folder / CASE_FOLDER), name=str(read_manifest(folder).get("case", "case")))


def _merged(defaults: Mapping[str, Any], stored: Mapping[str, Any]) -> dict[str, Any]:
    nested = [
        name for name, value in stored.items() if isinstance(value, dict) and isinstance(defaults.get(name), dict)
    ]
    return {**defaults, **stored} | {name: defaults[name] | stored[name] for name in nested}


def _digest(case: Case) -> str:
    content = plain({"case": replace(case, name="")})
    return hashlib.sha256(json.dumps(content).encode()).hexdigest()[:16]


def _unequal(place: str, there: Any, here: Any) -> Iterator[str]:
    """Walk two cases, or parts of them, and name the values that differ."""
    if there == here:
        return
    if is_dataclass(there) and is_dataclass(here):
        for entry in fields(here):
            yield from _unequal(f"{place} {entry.name}", getattr(there, entry.name), getattr(here, entry.name))
    elif _is_series(there) and _is_series(here) and len(there) != len(here):
        yield f"{place} has {len(there):,} values there and {len(here):,} here"
    elif isinstance(there, tuple | list) and isinstance(here, tuple | list):
        old, new = (
            {getattr(item, "name", f"number {position}"): item for position, item in enumerate(items, 1)}
            for items in (there, here)
        )
        for key in old | new:
            if key in old and key in new:
                yield from _unequal(f"{place}: {key}", old[key], new[key])
            else:
                yield f"{place}: {key} is only {'there' if key in old else 'here'}"
    else:
        yield f"{place} is {shown(there)} there and {shown(here)} here"


def _is_series(value: Any) -> bool:
    return isinstance(value, tuple) and all(isinstance(item, int | float) for item in value)


def shown(value: Any) -> str:
    if value is None:
        return "unset"
    return f"{value:.15g}" if isinstance(value, float) else str(value)


@cache
def _versions() -> dict[str, str]:
    return {"python": platform.python_version()} | {name: metadata.version(name) for name in PACKAGES}
