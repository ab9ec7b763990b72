"""What the app was started with, and how the page's choices become a case and options.

The page names a case or a rule only from the lists made here, so no request can reach any other file.
"""

import inspect
import os
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ....market.case import Case
from ....market.changes import with_changes
from ....market.errors import InputError
from ....market.formats.sources import ALIASES, builtin_cases
from ...calls import CaseSource, load_case, read_call
from ...folders.manifest import CASE_FOLDER, is_result_folder
from ...options.game import CASE_OPTIONS, FLAGGED_PARAMETERS, GAME_OPTIONS, SCENARIO_OPTIONS, GameOptions
from ...options.parsing import refuse_unknown
from ...options.rules import ROLES, rule_name
from ...options.user_code import load_user_class, names_user_code
from .explanations import CASES, rule_explanation
from .form import DECLARED, RULE_LABELS, SUGGESTED, Parameter, as_text, option_groups, parameters_of

MOST_WATCHED_FILES = 2000
Stamp = tuple[tuple[str, int, int], ...]


@dataclass(frozen=True, eq=False, kw_only=True)
class Setting:
    """All that one game is made from."""

    case: Case
    options: GameOptions
    source: str | None  # as a command names the case; None if it came from Python
    keywords: Mapping[str, Any]  # as a command gives them
    choices: Mapping[str, str]  # as the form has them
    stamp: Stamp  # of the case's files, when they were read

    def with_rounds(self, rounds: int) -> "Setting":
        keywords, choices = {**self.keywords, "rounds": rounds}, {**self.choices, "rounds": str(rounds)}
        return replace(self, options=replace(self.options, rounds=rounds), keywords=keywords, choices=choices)


class Launch:
    def __init__(self, source: CaseSource, keywords: Mapping[str, Any]) -> None:
        case, options = read_call(source, keywords, GAME_OPTIONS)
        self._source, self._path = source, _path_of(source)
        self._case_name = case.name if isinstance(source, Case) else ALIASES.get(str(source), str(source))
        if isinstance(source, Case) and self._case_name in builtin_cases():
            self._case_name += " (yours)"
        self._given = vars(options) | {name: keywords.get(name) for name in CASE_OPTIONS}
        self._given["recovery_option"] = {
            **(options.recovery_option or {}),
            **{name: value for name in FLAGGED_PARAMETERS if (value := self._given.pop(name)) is not None},
        }
        named = [*(self._given[name] for name in (*ROLES, "extend")), *(options.strategy_of or {}).values()]
        self._code = {name: load_user_class(name) for name in named if isinstance(name, str) and names_user_code(name)}
        self._opening_rules = {role: rule_name(options, role) for role in ROLES}
        self._rules = {role: {**ROLES[role].built_in, **self._own_rule(role)} for role in ROLES}

    def _own_rule(self, role: str) -> dict[str, Any]:
        rule = self._loaded(self._given[role])
        return {} if isinstance(rule, str) else {self._opening_rules[role]: rule}

    def _loaded(self, choice: Any) -> Any:
        """Return a user's rule as it was loaded at launch. If games got its file's name, each would run the file."""
        if not isinstance(choice, str) or (made := self._code.get(choice)) is None:
            return choice
        if isinstance(made, type):
            return made
        members = {"__new__": lambda _, **given: made(**given), "__signature__": inspect.signature(made)}
        return type(choice.rpartition(":")[2], (), members)  # a function that makes a rule would pass for the rule

    @property
    def cases(self) -> list[str]:
        return list(dict.fromkeys([self._case_name, *(name for name in builtin_cases() if name not in ALIASES)]))

    @property
    def opening(self) -> dict[str, str]:
        """The choices that the page opens with."""
        choices = {"case": self._case_name, **self._opening_rules}
        choices |= {name: as_text(self._given[name]) for name in DECLARED}
        for role, name in self._opening_rules.items():
            given, shown = self._given[f"{role}_option"] or {}, self._parameters(role, name)
            choices |= {f"{role}_option.{key}": as_text(given[key]) for key in shown if key in given}
        return choices

    def _parameters(self, role: str, name: str) -> dict[str, Parameter]:
        """Return the parameters that the page may set. One whose value at launch fits no field keeps that value."""
        given = (self._given[f"{role}_option"] or {}) if name == self._opening_rules[role] else {}
        offered = parameters_of(role, self._rules[role].get(name))
        return {key: own for key, own in offered.items() if key not in given or own.takes(given[key])}

    def form(self) -> dict[str, Any]:
        own = "Your own case." + (" Each new game reads its files again." if self._path else "")
        cases = [{"value": name, "help": CASES.get(name, own), "fields": []} for name in self.cases]
        menus = [{"name": "case", "label": "Case", "options": cases}]
        for role, label in RULE_LABELS.items():
            options = [
                {"value": name, "help": rule_explanation(role, name, rule)}
                | {"fields": [parameter.field(name) for parameter in self._parameters(role, name).values()]}
                for name, rule in self._rules[role].items()
            ]
            menus.append({"name": role, "label": label, "options": options})
        return {"menus": menus, "groups": option_groups(), "opening": self.opening, "suggested": SUGGESTED}

    def setting(self, choices: Mapping[str, str]) -> Setting:
        """Read the case again, and apply the choices. Options that the form lacks keep their values from the launch."""
        choices = {name: text for name, text in choices.items() if text.strip()}
        refuse_unknown("case", [name := choices.get("case", "")], self.cases)
        is_own = name == self._case_name
        keywords = self._keywords(choices, is_own)
        reading = {key: keywords[key] for key in CASE_OPTIONS if key in keywords}
        played = {key: self._loaded(value) for key, value in keywords.items() if key not in reading}
        if "extend" in played:
            played["extend"] = self._code.get(keywords["extend"], keywords["extend"])
        if "strategy_of" in played:
            played["strategy_of"] = {player: self._loaded(rule) for player, rule in played["strategy_of"].items()}
        options, stamp = GameOptions(**played), self.stamp() if is_own else ()
        case = with_changes(load_case(self._source if is_own else name, **reading), options.set)
        source = self._source_in_a_command() if is_own else name
        return Setting(case=case, options=options, source=source, keywords=keywords, choices=choices, stamp=stamp)

    def _keywords(self, choices: Mapping[str, str], is_own: bool) -> dict[str, Any]:
        left_behind = () if is_own else ("strategy_of", "extend", *CASE_OPTIONS)
        keywords = {key: value for key, value in self._given.items() if key not in (*DECLARED, *left_behind)}
        known = ["case", *ROLES, *DECLARED]
        for role in ROLES:
            refuse_unknown(ROLES[role].noun, [name := choices.get(role, "")], self._rules[role])
            shown, is_opening = self._parameters(role, name), name == self._opening_rules[role]
            given = self._given[f"{role}_option"] or {}
            stays = is_opening and (is_own or role != "strategy")  # a strategy's parameter may name a player
            parameters = {key: value for key, value in given.items() if stays and key not in shown}
            for key, parameter in shown.items():
                known.append(parameter.name)
                if (value := parameter.read(choices.get(parameter.name, "").strip())) is not None:
                    parameters[key] = value
            keywords |= {role: self._given[role] if is_opening else name, f"{role}_option": parameters or None}
        refuse_unknown("choice", choices, known)
        for key, declared in DECLARED.items():
            if text := choices.get(key, "").strip():
                typed = list(filter(str.strip, text.splitlines())) if declared.kind is dict else text
                keywords[key] = declared.parse(key, typed)
        unset = [key for key in SCENARIO_OPTIONS if keywords.get(key) is False]
        return {key: value for key, value in keywords.items() if value is not None and key not in unset}

    def _source_in_a_command(self) -> str | None:
        if self._path is None:
            return None if isinstance(self._source, Case) else self._case_name
        is_result = is_result_folder(self._path)  # as CASE, it would bring its own options along
        return str(self._path / CASE_FOLDER if is_result else self._path)

    def stamp(self) -> Stamp:
        """Return the name, time and size of each file of the user's case, by which the page notices an edit."""
        if (path := self._path) is None:
            return ()
        path = path / CASE_FOLDER if is_result_folder(path) else path
        files = [path]
        for folder, below, names in os.walk(path):
            files += [Path(folder, name) for name in sorted(names) if not name.startswith((".", "~"))]
            if "units.csv" in names or len(files) > MOST_WATCHED_FILES:  # results may lie below a case folder
                break
            below[:] = sorted(name for name in below if not name.startswith("."))
        return tuple(_stamped(file) for file in files if not file.is_dir())


def _stamped(file: Path) -> tuple[str, int, int]:
    try:
        status = file.stat()
    except OSError:
        return str(file), 0, 0
    return str(file), status.st_mtime_ns, status.st_size


def _path_of(source: CaseSource) -> Path | None:
    if isinstance(source, Case):
        return None
    path = Path(source).expanduser()
    return None if str(source) in builtin_cases() and not path.is_dir() else path


def checked_choices(sent: Any) -> dict[str, str]:
    if not isinstance(sent, dict) or not all(isinstance(text, str) for text in sent.values()):
        raise InputError("The choices must be names with text.")
    return sent
