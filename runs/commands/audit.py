"""`audit`: how each design can be gamed, and by whom."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, fields
from pathlib import Path
from typing import Unpack

import pandas as pd

from ...agents.audit import Finding, findings, trials
from ...agents.levers import LEVERS
from ...agents.levers.base import Lever
from ...agents.players import players_of
from ...agents.stage import check_lengths
from ...market.errors import BidgameError, notify
from ...mechanisms.outlook import Outlook
from ..audits.designs import Design, outlooks_of, read_designs
from ..audits.result import AuditResult, audit_files, load_audit
from ..calls import CaseSource, refuse_without_players
from ..folders.manifest import Manifest
from ..folders.output import OutputFolder
from ..options.auction import recorded_options
from ..options.game import AUDIT_OPTIONS
from ..options.keywords import AuditKeywords
from ..options.levers import levers_of
from ..options.ranges import is_design
from ..options.rules import build_rule, code_digests_of
from ..options.signatures import showing_keywords
from ..progress import Progress
from ..workers.late import open_workers_if_needed, parallel_map


@showing_keywords()
def audit(
    case: CaseSource,
    *,
    out: str | Path | None = None,
    overwrite: bool = False,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: bool = False,
    **options: Unpack[AuditKeywords],
) -> AuditResult:
    """Find what each lever would gain each player against truthful rivals, and the offer that does it.

    The options of a design, such as `recovery`, `pricing` and `mitigation`, take lists as in `sweep`. The levers that
    are named are audited, or else all of them at their usual values. With `out`, an interrupted call can be resumed.
    A design that fails is listed in the result's `failures`. Only if all designs fail is that an error.
    """
    case, designs = read_designs(case, options)
    refuse_without_players(case)
    recoveries = [build_rule(design.options, "recovery") for design in designs]
    outlooks, first = outlooks_of(case, designs), designs[0].options
    levers = levers_of(vars(first)) or _usual_levers(outlooks[0])
    check_lengths(outlooks[0], levers)
    players_of(outlooks[0].first.case, first.firms, levers)  # a faulty lever fails before any work is done
    record = recorded_options(case, first) | {lever.option: lever.value for lever in levers}
    shared = {name: record[name] for name in AUDIT_OPTIONS if not is_design(name)}
    code = code_digests_of({it.name: it.options for it in designs})
    manifest = Manifest("audit", case, shared | {"designs": {it.name: it.settings for it in designs}}, code)
    folder = OutputFolder(out, manifest, overwrite=overwrite)
    if folder.finished:
        return load_audit(folder.finished)

    steps = len(trials(levers))
    display = Progress("searches", len(designs) * steps, shown=progress, may_end_early=False)
    may_pay = outlooks[0].first.market.choice.needs_solver
    errors: dict[str, BidgameError] = {}
    with open_workers_if_needed(workers, scheduler, may_pay=may_pay) as pool, folder.writing():
        done = dict(folder.stored(lambda step: (step["design"], [Finding(**row) for row in step["findings"]])))
        mapped = parallel_map(pool, display.within_step)
        with display.showing(done=len(done) * steps) as advance:
            for design, recovery in zip(designs, recoveries, strict=True):
                outlook = outlooks.pop(0)  # this frees its engines once no later design needs them
                if design.name in done:
                    continue
                found: list[Finding] = []
                try:
                    for by_player in findings(outlook, recovery, first.firms, levers, mapped):
                        found += by_player
                        advance()
                except BidgameError as error:
                    errors[design.name] = error
                else:
                    done[design.name] = found
                    folder.keep({"design": design.name, "findings": list(map(asdict, found))})
        if not done:
            raise errors[designs[0].name]
        failures = {name: str(error) for name, error in errors.items()}
        result = AuditResult(case=case, options=shared, table=_table(designs, done), failures=failures)
        for note in result.failure_notes:
            notify(note)
        return folder.finish(result, audit_files)


def _table(designs: Sequence[Design], done: Mapping[str, list[Finding]]) -> pd.DataFrame:
    rows = [{"design": it.name} | it.settings | asdict(found) for it in designs for found in done.get(it.name, ())]
    settings = dict.fromkeys(name for design in designs for name in design.settings)
    return pd.DataFrame(rows, columns=["design", *settings, *(entry.name for entry in fields(Finding))])


def _usual_levers(outlook: Outlook) -> tuple[Lever, ...]:
    levers = levers_of({name: lever.usual(outlook.first.case) for name, lever in LEVERS.items()})
    if len(outlook.lengths) == 1:
        return levers
    left_out = ", ".join(lever.flag for lever in levers if lever.by_period)
    notify(f"The scenarios differ in length, so the audit leaves out {left_out}.")
    return tuple(lever for lever in levers if not lever.by_period)
