"""From a call of `invest` to the study, the rules and the manifest that it stands for."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from ...investment import variants
from ...investment.files import STUDY_FOLDER, load_study, study_files
from ...investment.score import Rules
from ...investment.study import Study
from ...market.changes import with_changes
from ...market.clearing import SolverOptions
from ...market.errors import InputError
from ...market.formats import ImportOptions
from ..folders.manifest import Manifest
from ..options.auction import adjusted_case, recorded_options
from ..options.game import GameOptions
from ..options.invest import (
    GAME_DEFAULTS,
    INVEST_OPTIONS,
    READING_OPTIONS,
    SHARED_OPTIONS,
    STUDY_OPTIONS,
    StudyOptions,
    read_study_options,
)
from ..options.parsing import given_options
from ..options.ranges import read_axes
from ..options.rules import build_rule, by_pricing_rule, code_digests, rule_name


@dataclass(frozen=True)
class Setting:
    base: Study  # with its series, and before the options that change its technologies or demand
    options: StudyOptions
    games: tuple[GameOptions, ...]  # one for each pricing rule

    @cached_property
    def rules(self) -> dict[str, Rules]:
        """By the name of the pricing rule."""
        return {
            rule_name(game, "pricing"): Rules(
                build_rule(game, "pricing"), build_rule(game, "recovery"), self.options.make_whole
            )
            for game in self.games
        }

    @property
    def solver(self) -> SolverOptions:
        game = self.games[0]
        return SolverOptions(engine=game.engine, gap=game.gap, time_limit_s=game.time_limit)

    @property
    def levels_mw(self) -> tuple[float | None, ...]:
        """The capacities of renewables to go through. `None` is the study's own."""
        return self.options.renewable_mw or (None,)

    def study(self, renewable_mw: float | None) -> Study:
        study, options = replace(self.base, case=adjusted_case(self.base.case, self.games[0])), self.options
        if renewable_mw is not None:
            study = variants.with_renewables(study, renewable_mw)
        if options.fold_no_load:
            study = variants.without_no_load(study)
        return variants.with_elastic_demand(study, options.elastic) if options.elastic else study

    @cached_property
    def record(self) -> dict[str, Any]:
        """The options as plain data. The series of RTS-GMLC count by their values, wherever they came from."""
        by_rule = [recorded_options(self.base.case, game) for game in self.games]
        shared = {name: by_rule[0][name] for name in SHARED_OPTIONS}
        if self.options.method == "sweep":
            shared |= {name: [record[name] for record in by_rule] for name in ("pricing", "pricing_option")}
        return (
            vars(self.options) | shared | {"year_hours": self.base.year_hours, "rts_gmlc": bool(self.options.rts_gmlc)}
        )

    @property
    def manifest(self) -> Manifest:
        digests = [code_digests(game) for game in self.games]
        code = {role: "+".join(each.get(role, "") for each in digests) for found in digests for role in found}
        terms = {f"the technology {each.name}": vars(each) for each in self.base.technologies}
        inputs = {f"{STUDY_FOLDER}/{name}": content for name, content in study_files(self.base).items()}
        return Manifest("invest", self.base.case, self.record | terms, code, inputs=inputs)


def read_setting(source: str | Path, keywords: Mapping[str, Any]) -> Setting:
    given = given_options(keywords, INVEST_OPTIONS)
    options = read_study_options({name: value for name, value in given.items() if name in STUDY_OPTIONS})
    shared: dict[str, Any] = GAME_DEFAULTS | {name: value for name, value in given.items() if name in SHARED_OPTIONS}
    rules = read_axes({"pricing": shared.pop("pricing")})["pricing"]
    games = tuple(by_pricing_rule(GameOptions(**shared), rules).values())
    if len(games) > 1 and options.method != "sweep":
        raise InputError("Several pricing rules need --method sweep.")
    study = load_study(source, ImportOptions(**{name: given[name] for name in READING_OPTIONS if name in given}))
    study = replace(study, case=with_changes(study.case, games[0].set))
    if options.hours is not None:
        study = variants.first_hours(study, options.hours)
    if options.rts_gmlc is not None:
        study = variants.with_rts_gmlc(study, Path(options.rts_gmlc).expanduser(), options.rts_load)
    return Setting(replace(study, year_hours=options.year_hours or study.year_hours), options, games)
