"""What every command does first: turn its CASE and keywords into a case and options."""

from collections.abc import Collection, Iterable, Mapping
from os import PathLike
from pathlib import Path
from typing import Any, Unpack

from ..market import formats
from ..market.case import Case
from ..market.changes import with_changes
from ..market.errors import InputError, notify
from ..market.offers import Offers
from ..market.scale import notify_of_scale
from .folders.manifest import CASE_FOLDER, MANIFEST, is_result_folder, read_manifest, stored_case
from .options.game import CASE_OPTIONS, GAME_OPTIONS, SCENARIO_OPTIONS, GameOptions
from .options.keywords import CaseKeywords
from .options.parsing import flag, given_options, parse_number, parse_pairs
from .options.rules import ROLES
from .options.signatures import showing_keywords

CaseSource = str | Path | Case
GivenOffers = Mapping[str, float] | Iterable[str] | None


def read_call(source: CaseSource, keywords: Mapping[str, Any], accepted: Collection[str]) -> tuple[Case, GameOptions]:
    """Return the case and the options of a call. `accepted` names the options of a game that the command takes.

    If the source is a run folder, it supplies the options that are not given. The changes of `set` are applied to the
    case here, since a changed cost can change the order of its units.
    """
    given = given_options(keywords, [*accepted, *CASE_OPTIONS])
    reading = {name: given.pop(name) for name in CASE_OPTIONS if name in given}
    if folder := _result_folder(source):
        given = _inherited(folder, given, accepted) | given
    options = GameOptions(**given)
    notify_of_scale(case := load_case(source, **reading))
    return with_changes(case, options.set), options


@showing_keywords()
def load_case(source: CaseSource, **options: Unpack[CaseKeywords]) -> Case:
    """Read a built-in case, a case folder, a result folder or a file. The options are those of `import_case`."""
    given = given_options(options, CASE_OPTIONS)
    if folder := _result_folder(source):
        source = stored_case(folder) if not options else folder / CASE_FOLDER
    given |= {name: declared.parse(name, given[name]) for name, declared in SCENARIO_OPTIONS.items() if name in given}
    return formats.load_case(source, formats.ImportOptions(**given))


def _result_folder(source: CaseSource) -> Path | None:
    if not isinstance(source, str | PathLike | Case):
        raise InputError(f"A case is a built-in name, a path or a bidgame.Case, not {type(source).__name__}.")
    if isinstance(source, Case) or source in formats.builtin_cases():
        return None
    folder = Path(source).expanduser()
    return folder if is_result_folder(folder) else None


def _inherited(folder: Path, given: Mapping[str, Any], accepted: Collection[str]) -> dict[str, Any]:
    """Return the options that a call takes over from a folder. A rule that the call replaces loses its parameters."""
    manifest = read_manifest(folder)
    if manifest["kind"] not in ("run", "equilibria"):
        return {}
    stored = {name: value for name, value in manifest["options"].items() if name in accepted}
    if manifest["options"].get("sequence") and "firms" in accepted and "sequence" not in accepted:
        notify(f"{folder} was played in sequence. Here every scenario begins afresh, and one offer serves them all.")
    if (extend := stored.pop("extend", None)) and "extend" not in given:
        raise InputError(
            f"{folder} was played with the extension {extend}, and a folder never loads code. Give --extend."
        )
    exceptions = stored.get("strategy_of")
    if exceptions and not isinstance(exceptions, dict):
        raise InputError(f"{folder / MANIFEST} is damaged at 'strategy_of'.")
    named = [(role, role, stored[role]) for role in ROLES if role in stored]
    named += [("strategy_of", "strategy", choice) for choice in (exceptions or {}).values()]
    for name, role, choice in named:
        own_code = str(choice) not in ROLES[role].built_in or (role in manifest["code"] and not exceptions)
        if own_code and name not in given:
            raise InputError(
                f"{folder} was played with the {ROLES[role].noun} {choice}, and a folder never loads code. "
                f"Name a rule with {flag(name)}."
            )
    replaced = {role for name, role, _ in named if given.get(name, stored[name]) != stored[name]}
    return {name: value for name, value in stored.items() if GAME_OPTIONS[name].parameter_of not in replaced}


def read_offers(case: Case, offers: GivenOffers) -> Offers:
    pairs = parse_pairs("offer", {} if offers is None else offers)
    return Offers.by_name(case, {name: parse_number(f"The offer of {name!r}", price) for name, price in pairs.items()})


def refuse_without_players(case: Case) -> None:
    if not any(unit.strategic for unit in case.units):
        raise InputError(f"{case.name} has no strategic unit, so there is no game. Name some with --strategic.")
