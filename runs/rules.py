"""From options to rule objects. A rule's constructor says which options it takes."""

import inspect
import uuid
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from ..market.errors import BidgameError, InputError
from ..mechanisms.pricing import PRICING_RULES
from ..mechanisms.recovery import RECOVERY_MECHANISMS
from .options import GAME_OPTIONS, GameOptions, flag, refuse_unknown
from .user_code import load_user_class, names_user_code, source_digest


@dataclass(frozen=True)
class Role:
    """A part that a rule can play in a game."""

    noun: str
    built_in: Mapping[str, Callable[..., Any]]
    method: str


# By the option that chooses the rule.
ROLES = {
    "recovery": Role("recovery mechanism", RECOVERY_MECHANISMS, "payment"),
    "pricing": Role("pricing rule", PRICING_RULES, "pricer"),
}


def build_rule(options: GameOptions, role: str) -> Any:
    """Return the rule that the option `role` chooses, made with the options that are its parameters."""
    choice, name = getattr(options, role), rule_name(options, role)
    constructor = _constructor(choice, role)
    arguments = _arguments(options, role)
    try:
        rule = constructor(**arguments)
    except BidgameError:
        raise
    except Exception as error:
        given = ", ".join(f"{key}={value!r}" for key, value in arguments.items()) or "no parameters"
        raise InputError(f"Cannot make {name} with {given}: {type(error).__name__}: {error}") from error
    if not callable(getattr(rule, ROLES[role].method, None)):
        raise InputError(f"{name} is not a {ROLES[role].noun}: it has no method {ROLES[role].method!r}.")
    return rule


def option_applies(name: str, options: GameOptions) -> bool:
    """Return whether an option, or one `pricing_option.KEY`, means anything under the rules that `options` choose."""
    name, _, key = name.partition(".")
    declared = GAME_OPTIONS[name]
    if declared.parameter_of is None:
        return True
    taken = _parameters(getattr(options, declared.parameter_of), declared.parameter_of)
    return bool(taken) if declared.kind is dict and not key else (key or name) in taken


def rule_name(options: GameOptions, role: str) -> str:
    choice = getattr(options, role)
    return choice if isinstance(choice, str) else getattr(choice, "__name__", type(choice).__name__)


def rule_settings(options: GameOptions, role: str) -> dict[str, Any]:
    """Return the rule's name and its options as plain data, with the rule's own defaults filled in."""
    choice = getattr(options, role)
    if _is_instance(choice):
        values = {name: getattr(choice, name, None) for name in _parameters(type(choice), role)}
    else:
        values = {name: parameter.default for name, parameter in _parameters(choice, role).items()}
        values |= _arguments(options, role)
    values = {name: value for name, value in values.items() if isinstance(value, str | int | float)}
    settings: dict[str, Any] = {role: rule_name(options, role)}
    for name, declared in GAME_OPTIONS.items():
        if declared.parameter_of == role:
            settings[name] = (values or None) if declared.kind is dict else values.get(name)
    return settings


def code_digests(options: GameOptions) -> dict[str, str]:
    """Identify the users' own rules. An object can depend on anything, so it is never taken for an earlier one."""
    digests = {}
    for role in ROLES:
        choice = getattr(options, role)
        if not isinstance(choice, str):
            digests[role] = uuid.uuid4().hex
        elif names_user_code(choice):
            digests[role] = source_digest(choice)
    return digests


def _is_instance(choice: Any) -> bool:
    return not isinstance(choice, str | type)


def _constructor(choice: Any, role: str) -> Callable[..., Any]:
    if isinstance(choice, type):
        return choice
    if _is_instance(choice):
        return lambda: choice
    if names_user_code(choice):
        return load_user_class(choice)
    refuse_unknown(ROLES[role].noun, [choice], ROLES[role].built_in)
    return ROLES[role].built_in[choice]


def _parameters(choice: Any, role: str) -> dict[str, inspect.Parameter]:
    try:
        parameters = inspect.signature(_constructor(choice, role)).parameters
    except BidgameError:
        raise
    except ValueError:  # a class written in C
        return {}
    return {name: p for name, p in parameters.items() if p.kind in (p.POSITIONAL_OR_KEYWORD, p.KEYWORD_ONLY)}


def _arguments(options: GameOptions, role: str) -> dict[str, Any]:
    taken, rule = _parameters(getattr(options, role), role), rule_name(options, role)
    arguments: dict[str, Any] = {}
    for name, declared in GAME_OPTIONS.items():
        value = getattr(options, name)
        if declared.parameter_of != role or value is None:
            continue
        if _is_instance(getattr(options, role)):
            raise InputError(f"{name} cannot change a {rule} that is already made. Give it to the constructor.")
        if declared.kind is dict:
            refuse_unknown(f"{rule} parameter", value, taken)
            for key, given in value.items():
                if isinstance(given, str) and isinstance(default := taken[key].default, int | float):
                    raise InputError(f"The parameter {key} of {rule} takes a value such as {default}, not {given!r}.")
            arguments |= value
        elif name in taken:
            arguments[name] = value
        else:
            takers = " or ".join(other for other in ROLES[role].built_in if name in _parameters(other, role))
            raise InputError(f"{flag(name)} does not apply to {flag(role)} {rule}. It goes with {flag(role)} {takers}.")
    return arguments
