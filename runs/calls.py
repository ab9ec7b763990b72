"""What every command does first: turn its CASE and keywords into a case and options."""

from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any

from ..market import formats
from ..market.case import Case
from ..market.errors import InputError
from .case_options import CASE_OPTIONS
from .folders.manifest import CASE_FOLDER, is_result_folder, read_manifest, stored_case
from .options import GAME_OPTIONS, GameOptions, flag, refuse_unknown
from .rules import ROLES

CaseSource = str | Path | Case


def read_call(source: CaseSource, keywords: Mapping[str, Any], accepted: Collection[str]) -> tuple[Case, GameOptions]:
    """`accepted` names the game's options that the command takes. A run folder supplies those that are not given."""
    refuse_unknown("option", keywords, [*accepted, *CASE_OPTIONS])
    given = {name: value for name, value in keywords.items() if value is not None}
    reading = {name: given.pop(name) for name in CASE_OPTIONS if name in given}
    if folder := _result_folder(source):
        given = _inherited(folder, given, accepted) | given
    options = GameOptions(**given)
    return load_case(source, **reading), options


def load_case(source: CaseSource, **options: Any) -> Case:
    """Read a built-in case, a case folder, a result folder or a file. The options are those of `import_case`."""
    refuse_unknown("option", options, CASE_OPTIONS)
    if folder := _result_folder(source):
        source = stored_case(folder) if not options else folder / CASE_FOLDER
    return formats.load_case(source, formats.ImportOptions(**options))


def _result_folder(source: CaseSource) -> Path | None:
    if isinstance(source, Case) or source in formats.builtin_cases():
        return None
    folder = Path(source).expanduser()
    return folder if is_result_folder(folder) else None


def _inherited(folder: Path, given: Mapping[str, Any], accepted: Collection[str]) -> dict[str, Any]:
    manifest = read_manifest(folder)
    if manifest["kind"] != "run":
        return {}
    stored = {name: value for name, value in manifest["options"].items() if name in accepted}
    for role in ROLES.keys() & stored.keys():
        if role not in given and (role in manifest["code"] or str(stored[role]) not in ROLES[role].built_in):
            raise InputError(
                f"{folder} was played with the {ROLES[role].noun} {stored[role]}, and a folder never loads code. "
                f"Name a rule with {flag(role)}."
            )
        if given.get(role, stored[role]) != stored[role]:
            stored = {name: value for name, value in stored.items() if GAME_OPTIONS[name].parameter_of != role}
    return stored
