"""What a sweep's designs are ranked by, and the design that gains are measured against."""

from collections.abc import Iterable, Mapping
from typing import Any

from ...market.errors import InputError
from ..options.game import GAME_OPTIONS
from ..options.parsing import comma_items, flag, parse_pairs, refuse_unknown
from ..options.ranges import is_design, nested, read_axes
from .columns import CRITERIA
from .comparison import CONSUMER_COST

RANKED_BY = (*CRITERIA, CONSUMER_COST, "true_cost", "total_uplift_per_mwh")

GivenBaseline = str | Mapping[str, Any] | Iterable[str] | None


def read_criterion(rank_by: str | None) -> str | None:
    if rank_by is None:
        return None
    refuse_unknown("--rank-by", [name := str(rank_by).replace("-", "_")], RANKED_BY)
    return name


def read_baseline(given: GivenBaseline) -> dict[str, Any] | None:
    """Read settings such as `recovery=regulated,epsilon=10`, by their axes. `None` is the truthful market."""
    if given is None:
        return None
    if not isinstance(given, Mapping):
        given = comma_items(given)
    if not given or given == ["truthful"]:
        return None
    settings = {}
    for key, value in parse_pairs("baseline", given).items():
        name, dot, parameter = key.partition(".")
        refuse_unknown("--baseline option", [name := name.replace("-", "_")], GAME_OPTIONS)
        if not is_design(name):
            designs = ", ".join(filter(is_design, GAME_OPTIONS))
            raise InputError(f"--baseline names a design, and {flag(name)} is a condition. A design has {designs}.")
        if dot and GAME_OPTIONS[name].kind is not dict:
            raise InputError(f"--baseline has {key}, but {flag(name)} has no parts.")
        settings[name + dot + parameter] = value
    axes = read_axes(nested(settings))
    if several := [name for name, values in axes.items() if len(values) > 1]:
        raise InputError(f"--baseline names one design, so {several[0]} takes one value.")
    return {name: value for name, (value,) in axes.items()}
