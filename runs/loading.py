"""Any kind of result, from memory or from its folder, for plots and reports. Loading one solves nothing."""

from collections.abc import Callable
from pathlib import Path

from ..market.errors import InputError
from .audits.result import AuditResult, load_audit
from .days.comparison import Comparison
from .days.price_tables import PriceTables, load_price_tables
from .equilibria.result import EquilibriaResult, load_equilibria
from .folders.manifest import read_manifest
from .games.folder import load_run
from .games.reproduction import Reproduction, load_reproduction
from .games.result import RunResult
from .investing.result import InvestResult, load_investment
from .sweeps.folder import load_sweep
from .sweeps.result import SweepResult

Results = RunResult | SweepResult | Reproduction | InvestResult | AuditResult | EquilibriaResult | PriceTables
Source = str | Path | Results | Comparison
KINDS = "run, sweep, audit, prices, equilibria, invest or reproduce"


def open_results(source: Source) -> Results:
    if isinstance(source, Comparison):
        return source.tables
    if isinstance(source, Results):
        return source
    if not isinstance(source, str | Path):
        raise InputError(f"Give a result folder, or a result of {KINDS}, not {type(source).__name__}.")
    folder = Path(source).expanduser()
    kind = read_manifest(folder)["kind"]
    if kind not in READERS:
        raise InputError(f"{folder} holds the results of `{kind}`. Give those of {KINDS}.")
    return READERS[kind](folder)


READERS: dict[str, Callable[[Path], Results]] = {
    "run": load_run,
    "sweep": load_sweep,
    "reproduce": load_reproduction,
    "invest": load_investment,
    "audit": load_audit,
    "prices": load_price_tables,
    "equilibria": load_equilibria,
}
