"""Recognising another tool's case, and the steps that all importers share.

Each importer returns the fields of a `Case`. It reads values through `records.py`, builds units with `units.py` and
`costs.py` and lines with `wiring.py`, and puts them together with `balance.py`. It names whatever a case cannot hold in
`Omissions`.
"""

from pathlib import Path
from typing import Any

from ...case import Case
from ...errors import notify
from ...faults import CaseError, listing
from ..options import ImportOptions
from ..problems import Report
from .egret.reading import read_egret
from .matpower.reading import read_matpower
from .omissions import Omissions
from .pglib import read_pglib
from .pypsa.reading import is_pypsa_folder, read_pypsa
from .records import read_json
from .rts.reading import read_rts, source_folder
from .ucjl.reading import read_ucjl


def import_case(path: Path, options: ImportOptions) -> Case | None:
    """Return None if the path holds no known format. The case has a name only if its source gives one."""
    report, omissions = Report(str(path)), Omissions(options.drop)
    fields = _read(path, options, report, omissions)
    if fields is None:
        return None
    report.raise_faults()
    omissions.settle(str(path))
    try:
        return Case(**{"name": "", **fields})
    except CaseError as error:
        faults = [(fault.field, str(fault)) for fault in error.faults]
        raise CaseError(listing(f"{path}, once converted", faults), error.faults) from None


def _read(path: Path, options: ImportOptions, report: Report, omissions: Omissions) -> dict[str, Any] | None:
    if source := source_folder(path):
        return read_rts(source, options, report, omissions)
    if options.day is not None:
        notify(f"--day is for RTS-GMLC and Prescient, and does nothing to {path}.")
    if path.is_dir():
        return read_pypsa(path, options, report, omissions) if is_pypsa_folder(path) else None
    if path.suffix.lower() == ".m":
        return read_matpower(path, report, omissions)
    document = read_json(path, options.encoding, report)
    if "elements" in document or "system" in document:
        return read_egret(document, omissions)
    if "thermal_generators" in document or "time_periods" in document:
        return read_pglib(document, omissions)
    if "Parameters" in document or "Generators" in document:
        return read_ucjl(document, omissions)
    return None
