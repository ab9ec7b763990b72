"""Strategic bidding in day-ahead electricity markets with non-convex costs."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .agents.generator import Generator as Generator
    from .market.case import Bus as Bus
    from .market.case import Case as Case
    from .market.case import ColdStart as ColdStart
    from .market.case import DemandBid as DemandBid
    from .market.case import Line as Line
    from .market.case import ReserveOffer as ReserveOffer
    from .market.case import ReserveProduct as ReserveProduct
    from .market.case import Reservoir as Reservoir
    from .market.case import Scenario as Scenario
    from .market.case import Step as Step
    from .market.case import Unit as Unit
    from .market.errors import BidgameError as BidgameError
    from .market.errors import BidgameWarning as BidgameWarning
    from .market.errors import InfeasibleError as InfeasibleError
    from .market.errors import InputError as InputError
    from .market.errors import NoResultError as NoResultError
    from .market.errors import SolverLimitError as SolverLimitError
    from .mechanisms.accounts import Accounts as Accounts
    from .runs.audits.result import AuditResult as AuditResult
    from .runs.audits.result import load_audit as load_audit
    from .runs.calls import load_case as load_case
    from .runs.commands.app import app as app
    from .runs.commands.audit import audit as audit
    from .runs.commands.check import check as check
    from .runs.commands.clear import clear as clear
    from .runs.commands.equilibria import equilibria as equilibria
    from .runs.commands.import_case import import_case as import_case
    from .runs.commands.invest import invest as invest
    from .runs.commands.new import new as new
    from .runs.commands.parallel_env import parallel_env as parallel_env
    from .runs.commands.plot import plot as plot
    from .runs.commands.prices import prices as prices
    from .runs.commands.report import report as report
    from .runs.commands.reproduce import reproduce as reproduce
    from .runs.commands.run import run as run
    from .runs.commands.sweep import sweep as sweep
    from .runs.equilibria.result import EquilibriaResult as EquilibriaResult
    from .runs.games.folder import load_run as load_run
    from .runs.games.model import BiddingGame as BiddingGame
    from .runs.games.result import RunResult as RunResult
    from .runs.investing.result import InvestResult as InvestResult
    from .runs.investing.result import load_investment as load_investment
    from .runs.sweeps.folder import load_sweep as load_sweep
    from .runs.sweeps.result import SweepResult as SweepResult

# Each name is imported on first use, so that `import bidgame` and `bidgame --help` are instant.
_EXPORTS = {
    ".agents.generator": "Generator",
    ".market.case": "Bus Case ColdStart DemandBid Line ReserveOffer ReserveProduct Reservoir Scenario Step Unit",
    ".market.errors": "BidgameError BidgameWarning InfeasibleError InputError NoResultError SolverLimitError",
    ".mechanisms.accounts": "Accounts",
    ".runs.audits.result": "AuditResult load_audit",
    ".runs.calls": "load_case",
    ".runs.commands.app": "app",
    ".runs.commands.audit": "audit",
    ".runs.commands.check": "check",
    ".runs.commands.clear": "clear",
    ".runs.commands.equilibria": "equilibria",
    ".runs.commands.import_case": "import_case",
    ".runs.commands.invest": "invest",
    ".runs.commands.new": "new",
    ".runs.commands.parallel_env": "parallel_env",
    ".runs.commands.plot": "plot",
    ".runs.commands.prices": "prices",
    ".runs.commands.report": "report",
    ".runs.commands.reproduce": "reproduce",
    ".runs.commands.run": "run",
    ".runs.commands.sweep": "sweep",
    ".runs.equilibria.result": "EquilibriaResult",
    ".runs.games.folder": "load_run",
    ".runs.investing.result": "InvestResult load_investment",
    ".runs.games.model": "BiddingGame",
    ".runs.games.result": "RunResult",
    ".runs.sweeps.folder": "load_sweep",
    ".runs.sweeps.result": "SweepResult",
}
_MODULE_OF = {name: module for module, names in _EXPORTS.items() for name in names.split()}

if not TYPE_CHECKING:
    __all__ = sorted(_MODULE_OF)

    def __getattr__(name: str) -> Any:
        if name == "__version__":
            return import_module("importlib.metadata").version(__name__)
        if name not in _MODULE_OF:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(_MODULE_OF[name], __name__), name)

    def __dir__() -> list[str]:
        return __all__
