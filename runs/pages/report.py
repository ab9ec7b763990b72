"""One HTML page that holds everything it shows: the answer, its tables, the figures, and how it was made."""

from collections.abc import Callable, Mapping, Sequence
from importlib.metadata import version
from typing import Any

from ..audits.result import AuditResult
from ..days.price_tables import PriceTables
from ..equilibria.result import EquilibriaResult
from ..folders.manifest import read_manifest
from ..games.reproduction import Reproduction
from ..games.result import RunResult
from ..investing.result import InvestResult
from ..loading import Results
from ..plots.style import Chart, under_heading
from ..plots.width import drawing_at
from ..sweeps.result import SweepResult
from .audit_outline import audit_outline
from .equilibria_outline import equilibria_outline
from .investment_outline import investment_outline
from .markup import document, element, paragraph, picture
from .outline import Outline, Section
from .prices_outline import prices_outline
from .reproduction_outline import reproduction_outline
from .run_outline import run_outline
from .sweep_outline import sweep_outline

WIDTHS_IN = {"page": 9.0, "phone": 3.6}  # a figure that was only scaled to A4 or a phone could not be read
OUTLINES: dict[type, Callable[[Any], Outline]] = {
    RunResult: run_outline,
    SweepResult: sweep_outline,
    AuditResult: audit_outline,
    InvestResult: investment_outline,
    Reproduction: reproduction_outline,
    PriceTables: prices_outline,
    EquilibriaResult: equilibria_outline,
}


def report_page(
    results: Results, charts: Mapping[str, Chart], after_figure: Callable[[], None], last: Sequence[Section] = ()
) -> str:
    outline = next(outline_of for kind, outline_of in OUTLINES.items() if isinstance(results, kind))(results)
    figures = []
    for chart in charts.values():
        figures.append(figure_section(chart))
        after_figure()
    sections = [*outline.findings, *figures, *outline.details, *last]
    return page(outline.title, outline.answer, sections, _provenance(results))


def page(title: str, answer: Sequence[str], sections: Sequence[Section], footer: str = "") -> str:
    by_anchor = {f"part-{position}": section for position, section in enumerate(sections, 1)}
    links = (element("a", section.title, href=f"#{anchor}") for anchor, section in by_anchor.items())
    body = [element("h1", title), *(paragraph(words, class_="answer") for words in answer), element("nav", links)]
    for anchor, section in by_anchor.items():
        parts = [element("h2", section.title), paragraph(section.introduction), *section.content]
        body.append(element("section", parts, id=anchor))
    return document(title, [*body, element("footer", [paragraph(footer)])])


def figure_section(chart: Chart) -> Section:
    pictures = []
    for shown_on, width_in in WIDTHS_IN.items():
        with drawing_at(width_in), under_heading(chart.title):
            pictures.append(picture(chart.draw(), f"{chart.title}. {chart.caption}", shown_on))
    return Section(chart.title, chart.caption, pictures)


def _provenance(results: Results) -> str:
    versions = read_manifest(results.folder).get("versions") if results.folder else None
    made = ", ".join(f"{name} {number}" for name, number in versions.items()) if isinstance(versions, dict) else ""
    return f"Drawn by bidgame {version('bidgame')}." + (f" Computed with {made}." if made else "")
