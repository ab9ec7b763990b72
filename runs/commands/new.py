"""`new`: a small case to edit into one's own."""

from pathlib import Path

from ..case_summary import CaseSummary
from .import_case import import_case


def new(folder: str | Path) -> CaseSummary:
    """Write the starter case to a new folder."""
    return import_case("starter", folder)
