"""From options to rule objects. A rule's constructor says which options it takes."""

import inspect
import uuid
from collections import ChainMap
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from ...agents.strategies import STRATEGIES
from ...market.errors import BidgameError, InputError
from ...mechanisms.mitigation import MITIGATION_RULES
from ...mechanisms.pricing import PRICING_RULES, YARDSTICKS
from ...mechanisms.recovery import RECOVERY_MECHANISMS
from .game import GAME_OPTIONS, GameOptions
from .parsing import flag, refuse_unknown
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
    "pricing": Role("pricing rule", ChainMap(YARDSTICKS, PRICING_RULES), "pricer"),
    "mitigation": Role("mitigation rule", MITIGATION_RULES, "mitigate"),
    "strategy": Role("strategy", STRATEGIES, "choose"),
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


def build_extension(options: GameOptions) -> Callable[..., Any] | None:
    extend = options.extend
    if isinstance(extend, str) and names_user_code(extend):
        return load_user_class(extend)
    if extend is not None and not callable(extend):
        raise InputError(f"--extend takes a function, as my_rows.py:add_rows, not {extend!r}.")
    return extend


def option_applies(name: str, options: GameOptions) -> bool:
    """Return whether an option, or one `pricing_option.KEY`, means anything under the rules that `options` choose."""
    name, _, key = name.partition(".")
    declared = GAME_OPTIONS[name]
    if declared.parameter_of is None:
        return True
    role = declared.parameter_of
    taken = {parameter for choice in rule_choices(options, role) for parameter in _parameters(choice, role)}
    if role == "strategy" and "." in key:
        player, _, key = key.rpartition(".")
        taken = set(_parameters((options.strategy_of or {}).get(player, options.strategy), role))
    return bool(taken) if declared.kind is dict and not key else (key or name) in taken


def by_pricing_rule(options: GameOptions, rules: Iterable[Any]) -> dict[str, GameOptions]:
    """Return the options under each of several pricing rules. A parameter goes to those that have it."""
    parameters, by_rule = options.pricing_option or {}, {}
    for rule in rules:
        if (name := _name(rule)) in by_rule:
            raise InputError(f"--pricing names {name!r} twice.")
        taken = _taken(parameters, rule, "pricing")
        by_rule[name] = replace(options, pricing=rule, pricing_option=taken)
    if not by_rule:
        raise InputError("--pricing names no rule.")
    _refuse_untaken(parameters, [own.pricing for own in by_rule.values()], "pricing")
    return by_rule


def rule_choices(options: GameOptions, role: str) -> list[Any]:
    """Return every rule that the options name for a role. Only strategies can differ from player to player."""
    return [getattr(options, role), *((options.strategy_of or {}).values() if role == "strategy" else ())]


def build_strategies(options: GameOptions, players: Collection[str]) -> tuple[Any, dict[str, Any]]:
    """Return the common strategy, and by name those of the players that have another one, or their own parameters."""
    exceptions, given = options.strategy_of or {}, options.strategy_option or {}
    parameters: dict[str, dict[str, Any]] = {"": {}}  # by player; "" is for all
    for key, value in given.items():
        player, _, parameter = key.rpartition(".")
        parameters.setdefault(player, {})[parameter] = value
    shared = parameters.pop("")
    refuse_unknown("player", [*exceptions, *parameters], players)
    _refuse_untaken(shared, rule_choices(options, "strategy"), "strategy")

    def build(choice: Any, own: Mapping[str, Any]) -> Any:
        suitable = _taken(shared, choice, "strategy")
        return build_rule(replace(options, strategy=choice, strategy_option={**suitable, **own}), "strategy")

    special = {
        player: build(exceptions.get(player, options.strategy), parameters.get(player, {}))
        for player in [*exceptions, *parameters]
    }
    return build(options.strategy, {}), special


def rule_name(options: GameOptions, role: str) -> str:
    return _name(getattr(options, role))


def rule_settings(options: GameOptions, role: str) -> dict[str, Any]:
    """Return the rule's name and its options as plain data, with the rule's own defaults filled in."""
    choice = getattr(options, role)
    if role == "strategy" and (options.strategy_of or any("." in key for key in options.strategy_option or ())):
        return _mixed_settings(options)
    if _is_instance(choice):
        values = {name: getattr(choice, name, None) for name in _parameters(type(choice), role)}
    else:
        values = {name: parameter.default for name, parameter in _parameters(choice, role).items()}
        values |= _arguments(options, role)
    values = {name: value for name, value in values.items() if isinstance(value, str | int | float)}
    settings: dict[str, Any] = {role: rule_name(options, role)}
    for name, declared in GAME_OPTIONS.items():  # those with a flag of their own come first
        if declared.parameter_of == role:
            settings[name] = (values or None) if declared.kind is dict else values.pop(name, None)
    return settings


def code_digests(options: GameOptions) -> dict[str, str]:
    """Identify the users' own rules. An object can depend on anything, so it gets a new digest each time."""
    digests = {}
    for role in (*ROLES, "extend"):
        choices = (choice for choice in rule_choices(options, role) if choice is not None)
        if own := [choice for choice in choices if not isinstance(choice, str) or names_user_code(choice)]:
            digests[role] = "+".join(source_digest(c) if isinstance(c, str) else uuid.uuid4().hex for c in own)
    return digests


def code_digests_of(designs: Mapping[str, GameOptions]) -> dict[str, str]:
    """Return the `code_digests` of several named sets of options, under keys such as `NAME pricing`."""
    return {f"{name} {role}": digest for name, own in designs.items() for role, digest in code_digests(own).items()}


def _taken(parameters: Mapping[str, Any], choice: Any, role: str) -> dict[str, Any]:
    return {name: value for name, value in parameters.items() if name in _parameters(choice, role)}


def _refuse_untaken(parameters: Iterable[str], choices: Iterable[Any], role: str) -> None:
    known = [name for choice in choices for name in _parameters(choice, role)]
    refuse_unknown(f"{role} parameter", parameters, dict.fromkeys(known))


def _mixed_settings(options: GameOptions) -> dict[str, Any]:
    """Record several strategies. Defaults are left out, as they would go to every strategy with such a parameter."""
    given = {key: v for key, v in (options.strategy_option or {}).items() if isinstance(v, str | int | float)}
    return {
        "strategy": _name(options.strategy),
        "strategy_of": {player: _name(choice) for player, choice in (options.strategy_of or {}).items()} or None,
        "strategy_option": given or None,
    }


def _name(choice: Any) -> str:
    return choice if isinstance(choice, str) else getattr(choice, "__name__", type(choice).__name__)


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
