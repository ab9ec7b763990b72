"""The figures of each kind of result, by the name of their file, in the order of a report."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial

from ...market.errors import InputError
from ..folders.output import slug
from ..games.reproduction import Reproduction
from ..games.result import RunResult
from ..investing.result import InvestResult
from ..labels import mechanism_label
from ..opening import Results
from ..sweeps.result import SweepResult
from .dispatch import prices_and_dispatch
from .investment import investment_charts
from .mechanisms import computed_and_published, markups_by_mechanism
from .profits import profit_by_unit, profit_curves
from .rounds import figures_by_round
from .style import Chart
from .sweep_catalog import sweep_charts
from .trajectories import markups, trajectories


def charts_of(results: Results, round: int | None = None) -> dict[str, Chart]:
    if isinstance(results, RunResult):
        return run_charts(results, results.rounds_played if round is None else round)
    if round is not None:
        raise InputError("--round applies only to a single run.")
    if isinstance(results, InvestResult):
        return investment_charts(results)
    return sweep_charts(results) if isinstance(results, SweepResult) else reproduction_charts(results)


def usual_charts(charts: dict[str, Chart]) -> dict[str, Chart]:
    return {name: chart for name, chart in charts.items() if not chart.on_request}


def run_charts(result: RunResult, round: int) -> dict[str, Chart]:
    if round not in range(1, result.rounds_played + 1):
        raise InputError(f"--round must be from 1 to {result.rounds_played}, the last that was played, not {round}.")
    charts = {
        "trajectories": Chart(
            "Offers by round", "Each player's offer against its true cost.", partial(trajectories, result)
        ),
        "markups": Chart(
            "Markups by round",
            "The same offers on one scale. A bright column is a round in which many bid high together.",
            partial(markups, result),
        ),
        "rounds": Chart(
            "Surplus and uplift by round",
            "Producers' profit after recovery, what consumers pay beyond the energy price, and how much more the "
            "schedule truly costs than under truthful offers.",
            partial(figures_by_round, result),
        ),
        "dispatch": Chart(
            "Prices and dispatch",
            f"The prices of round {round:,}, and the units that meet demand, with the cheapest at the bottom.",
            partial(prices_and_dispatch, result, round),
        ),
        "profits": Chart(
            "Profit by unit",
            "What each unit earns at market prices, and what the recovery mechanism adds.",
            partial(profit_by_unit, result),
        ),
    }
    if len(result.curves):
        charts["curves"] = Chart(
            "Why each unit bids as it does",
            "The profit that a player would make at each of its prices, if the others kept their offers. "
            "A best response takes the highest point, and of equal ones the lowest price.",
            partial(profit_curves, result),
        )
    return charts


def reproduction_charts(study: Reproduction) -> dict[str, Chart]:
    charts = {
        "mechanisms": Chart(
            "Mechanisms side by side",
            "The computed figures of each game, beside the published ones.",
            partial(computed_and_published, study),
        ),
        "markups": Chart(
            "Markups by mechanism",
            "How far above its cost each player offers, on average.",
            partial(markups_by_mechanism, study),
        ),
    }
    for game in study.games:
        label = mechanism_label(game.mechanism)
        words = (f"{value:g}" if isinstance(value, float) else value for value in game.mechanism.values())
        charts[slug("trajectories", *words)] = Chart(
            f"Offers under {label}", "Each player's offer against its true cost.", partial(trajectories, game)
        )
    return charts


@contextmanager
def blaming_the_folder(results: Results) -> Iterator[None]:
    """Tables that were cut or edited by hand can fail a figure in many ways. Results in memory cannot."""
    try:
        yield
    except (LookupError, ValueError, TypeError) as error:
        if results.folder is None or isinstance(error, InputError):
            raise
        problem = f"{type(error).__name__}: {error}"
        raise InputError(f"The tables in {results.folder} do not fit its case or each other ({problem}).") from error
