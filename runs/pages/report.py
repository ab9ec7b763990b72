"""One HTML page that holds everything it shows."""

from collections.abc import Callable, Mapping
from importlib.metadata import version

from ..audits.result import AuditResult
from ..folders.manifest import read_manifest
from ..games.result import RunResult
from ..investing.result import InvestResult
from ..opening import Results
from ..plots.style import Chart
from ..sweeps.result import SweepResult
from .audit_outline import audit_outline
from .investment_outline import investment_outline
from .markup import document, element, picture
from .outline import Outline, Section
from .run_outline import reproduction_outline, run_outline
from .sweep_outline import sweep_outline


def report_page(results: Results, charts: Mapping[str, Chart], after_figure: Callable[[], None]) -> str:
    outline = _outline(results)
    sections = [outline.findings]
    for chart in charts.values():
        sections.append(Section(chart.title, chart.caption, picture(chart.draw(), f"{chart.title}. {chart.caption}")))
        after_figure()
    by_anchor = {f"part-{position}": section for position, section in enumerate(sections + outline.details, 1)}
    links = (element("a", section.title, href=f"#{anchor}") for anchor, section in by_anchor.items())
    summary = (element("p", paragraph, class_="answer") for paragraph in outline.summary.split("\n\n"))
    body = [element("h1", outline.title), *summary, element("nav", links)]
    for anchor, section in by_anchor.items():
        parts = [element("h2", section.title), element("p", section.introduction), section.content]
        body.append(element("section", parts, id=anchor))
    return document(outline.title, [*body, element("footer", [element("p", _provenance(results))])])


def _outline(results: Results) -> Outline:
    match results:
        case RunResult():
            return run_outline(results)
        case SweepResult():
            return sweep_outline(results)
        case AuditResult():
            return audit_outline(results)
        case InvestResult():
            return investment_outline(results)
    return reproduction_outline(results)


def _provenance(results: Results) -> str:
    versions = read_manifest(results.folder).get("versions") if results.folder else None
    played = ", ".join(f"{name} {number}" for name, number in versions.items()) if isinstance(versions, dict) else ""
    return f"Drawn by bidgame {version('bidgame')}." + (f" Played with {played}." if played else "")
