"""The designs of an audit: every combination of what a regulator chooses."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from ...market.case import Case
from ...mechanisms.outlook import Outlook
from ..calls import CaseSource, read_call
from ..folders.documents import plain
from ..options.auction import build_outlook, recorded_options
from ..options.combinations import grids_of, points
from ..options.game import AUDIT_OPTIONS, RECOVERY_PARAMETERS, GameOptions
from ..options.ranges import flattened, is_design, nested, parameter_of, read_axes
from ..sweeps.words import design_name


@dataclass(frozen=True)
class Design:
    name: str
    settings: dict[str, Any]  # its columns in the table
    options: GameOptions


def read_designs(source: CaseSource, keywords: Mapping[str, Any]) -> tuple[Case, list[Design]]:
    """The options of a design take lists and ranges, as in a sweep. All others take one value."""
    listed = {n: v for n, v in keywords.items() if v is not None and n in AUDIT_OPTIONS and is_design(n)}
    chosen = [nested(point) for grid in grids_of([read_axes(listed)], {}) for point in points(grid)]
    shared = {name: value for name, value in keywords.items() if name not in listed}
    calls = [read_call(source, shared | own, AUDIT_OPTIONS) for own in chosen]
    case = calls[0][0]
    return case, _named(case, [options for _, options in calls])


def _named(case: Case, calls: Sequence[GameOptions]) -> list[Design]:
    """Name each design by its recovery mechanism, and by the options in which it departs from the defaults."""

    def settings_of(options: GameOptions) -> dict[str, Any]:
        record = flattened(plain(recorded_options(case, options)))
        return {name: value for name, value in record.items() if is_design(name) and value is not None}

    usual, designs = settings_of(GameOptions()), dict[str, Design]()
    each_settings = [settings_of(options) for options in calls]
    varied = {"recovery"} | {name for own in each_settings for name in own if own[name] != usual.get(name)}
    for options, own in zip(calls, each_settings, strict=True):
        settings = {
            name: value for name, value in own.items() if (parameter_of(name) or name) in varied or name in varied
        }
        name = design_name({n: v for n, v in settings.items() if n == "recovery" or v != usual.get(n)})
        if name in designs and designs[name].options != options:  # two objects of one class
            name += f" #{len(designs) + 1}"
        designs[name] = Design(name, settings, options)
    return list(designs.values())


def outlooks_of(case: Case, designs: Sequence[Design]) -> list[Outlook]:
    """Return an outlook for each design. Designs that differ only in their recovery share one, and so its clearings."""
    built: list[tuple[GameOptions, Outlook]] = []
    unset: dict[str, Any] = dict.fromkeys(("recovery", *RECOVERY_PARAMETERS))
    for design in designs:
        rest = replace(design.options, **unset)
        known = next((outlook for options, outlook in built if options == rest), None)
        built.append((rest, known or build_outlook(case, rest)))
    return [outlook for _, outlook in built]
