"""`invest`: which fleet is cheapest, and which one a pricing rule sustains."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Unpack

from ...investment.clusters.scope import merit_order_obstacle
from ...investment.operation import Operator
from ...market.errors import notify
from ...market.offers import markup_grid
from ..folders.documents import plain
from ..folders.output import OutputFolder
from ..folders.results import result_files
from ..investing import planning, scoring, sustaining
from ..investing.journal import TrialLog
from ..investing.result import InvestResult, load_investment
from ..investing.session import Answer, Session
from ..investing.setting import Setting, read_setting
from ..options.invest import INVEST_OPTIONS, StudyOptions
from ..options.keywords import InvestKeywords
from ..options.signatures import showing_keywords
from ..progress import progress_bar
from ..workers import Workers, open_workers

METHODS: dict[str, Callable[[Session], Answer]] = {
    "screening": planning.screening,
    "planner": planning.planner,
    "score": scoring.score,
    "spread": scoring.spread,
    "search": sustaining.sustained,
    "entry-exit": sustaining.sustained,
    "sweep": sustaining.sweep,
}
EXACT_MILP_PERIODS = 48
SHORT_STUDY_PERIODS = 1000  # a shorter study solves its mixes in less time than workers take to launch


@showing_keywords(INVEST_OPTIONS, StudyOptions)
def invest(
    study: str | Path,
    *,
    out: str | Path | None = None,
    overwrite: bool = False,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: bool = False,
    **options: Unpack[InvestKeywords],
) -> InvestResult:
    """Answer one question about the long run, as in `invest("toy-day", method="search", pricing="relaxed")`.

    The options are the command's flags; `pricing` and `recovery` also take objects, and `mix` a dict. With `out`, each
    mix is stored as it is solved, and the same call goes on from there.
    """
    setting = read_setting(study, options)
    _check(setting)
    is_quick = setting.base.case.periods < SHORT_STUDY_PERIODS and not merit_order_obstacle(setting.base.case)
    folder = OutputFolder(out, setting.manifest, overwrite=overwrite)
    with open_workers(1 if is_quick and workers is None and scheduler is None else workers, scheduler) as pool:
        if folder.finished:
            return load_investment(folder.finished)
        with folder.writing():
            result = _answer(setting, pool, folder, progress)
            return folder.finish(result, lambda result: result_files(result.summary, result.tables))


def _check(setting: Setting) -> None:
    """Find what is wrong with the call before any mix is solved."""
    operator = Operator(setting.study(setting.levels_mw[0]), setting.solver)
    if setting.options.mix is not None:
        operator.check(operator.study.mix(setting.options.mix))
    if scoring.chosen_days(operator.study, setting.options.days):
        markup_grid(operator.study.case, operator.study.thermal)  # raises without a usable price cap
    solver, commits = setting.solver, setting.options.commits_units
    unlimited = not solver.gap and solver.time_limit_s is None
    if commits and unlimited and operator.choice.needs_solver and operator.study.case.periods > EXACT_MILP_PERIODS:
        notify(
            f"Each mix needs a MILP, because {operator.choice.reason}. Over {operator.study.case.periods:,} periods an "
            "exact one can take hours: --gap 0.005 or --time-limit gives an answer with a proven bound."
        )


def _answer(setting: Setting, pool: Workers, folder: OutputFolder, progress: bool) -> InvestResult:
    options, case = setting.options, setting.base.case
    noun, total = ("commitments", options.commitments) if options.method == "spread" else ("mixes", None)
    with progress_bar("mixes and days" if options.days else noun, total, shown=progress) as advance:
        log = TrialLog(pool, folder, advance)
        session = Session(setting, setting.levels_mw[0], pool, log)
        answer = METHODS[options.method](session)
    return InvestResult(
        study=case.name,
        currency=case.currency,
        method=options.method,
        engine=session.operator.choice.name if options.commits_units else None,
        options=plain(setting.record),
        **vars(replace(answer, gap=max(answer.gap, session.gap), figures=plain(answer.figures))),
    )
