"""The figures of each kind of result, by the name of their file, in the order of a report."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial

import pandas as pd
from matplotlib.figure import Figure

from ...market.errors import InputError
from ..audits.result import AuditResult
from ..days.price_tables import PriceTables
from ..equilibria.result import EquilibriaResult
from ..folders.output import slug
from ..games.reproduction import Reproduction
from ..games.result import RunResult
from ..games.scenarios import day_label, last_round_of, shown_scenario
from ..investing.result import InvestResult
from ..labels import mechanism_label, result_label
from ..loading import Results
from ..sweeps.columns import CONDUCT, CRITERIA
from ..sweeps.result import SweepResult
from ..sweeps.words import option_words
from .audit import gains_by_lever
from .dispatch import prices_and_dispatch
from .equilibria import equilibria_charts
from .investment import investment_charts
from .labels import rivals_label
from .levers import lever_charts
from .mechanisms import computed_and_published, markups_by_mechanism
from .mitigation import mitigated_offers
from .network import network_charts
from .pricing import prices_by_hour, rules_side_by_side
from .pricing_curve import cost_against_demand
from .profits import profit_by_unit, profit_curves
from .rounds import figures_by_round
from .scenarios import figures_by_scenario
from .style import Chart
from .sweep_data import crossed_options, in_percent, numeric_options
from .sweep_gains import gains_by_party
from .sweep_lines import cycles_along, figures_along
from .sweep_maps import designs_side_by_side, heat_maps
from .sweep_ranking import across_conditions, curve, ranked_designs
from .trajectories import markups, trajectories

HEADLINES = (*CRITERIA, "total_uplift_per_mwh")
OVERVIEW = (*HEADLINES, "reserve_uplift_per_mwh", "surplus_over_cost_pct", *CONDUCT, "cycle_period")


def charts_of(results: Results, round: int | None = None, scenario: str | None = None) -> dict[str, Chart]:
    if isinstance(results, RunResult):
        return run_charts(results, last_round_of(results, scenario) if round is None else round, scenario)
    if round is not None or scenario is not None:
        raise InputError(f"{'--scenario' if round is None else '--round'} applies only to a single run.")
    if isinstance(results, AuditResult):
        caption = "A bright cell shows who can game a design, and how."
        return {"gains": Chart("What each lever would gain", caption, partial(gains_by_lever, results))}
    if isinstance(results, InvestResult):
        return investment_charts(results)
    if isinstance(results, PriceTables):
        return prices_charts(results)
    if isinstance(results, EquilibriaResult):
        return equilibria_charts(results)
    return sweep_charts(results) if isinstance(results, SweepResult) else reproduction_charts(results)


def usual_charts(charts: dict[str, Chart]) -> dict[str, Chart]:
    return {name: chart for name, chart in charts.items() if not chart.on_request}


def run_charts(result: RunResult, round: int, scenario: str | None = None) -> dict[str, Chart]:
    if round not in range(1, result.rounds_played + 1):
        raise InputError(f"--round must be from 1 to {result.rounds_played}, the last that was played, not {round}.")
    scenario = shown_scenario(result, round, scenario)
    charts = {
        "trajectories": Chart("Offers by round", _caption_of_offers(result), partial(trajectories, result)),
        "markups": Chart(
            "Markups by round",
            "The same offers on one scale. A bright column is a round in which many bid high together.",
            partial(markups, result),
        ),
        "rounds": Chart(
            "Surplus and uplift by round",
            "Producers' profit after recovery, what consumers pay beyond the energy price, and how much more the "
            "schedule truly costs than under truthful offers. The Nash gap is what players could still gain by "
            "changing their offers.",
            partial(figures_by_round, result),
        ),
        "dispatch": Chart(
            "Prices and dispatch",
            f"The prices of {day_label(round, scenario)}, and the units that meet demand, the cheapest at the bottom."
            + " The energy price is the buses' mean, weighted by their demand." * bool(result.case.lines),
            partial(prices_and_dispatch, result, round, scenario),
        ),
        "profits": Chart(
            "Profit by unit",
            "What each unit earns at market prices"
            + (". No loss is refunded." if result.options["recovery"] == "none" else ", and what recovery adds."),
            partial(profit_by_unit, result),
        ),
    }
    charts |= lever_charts(result)
    charts |= network_charts(result, round, scenario)
    if scenario is not None:
        caption = "What the same game comes to in each scenario. The dashed line is the game's result."
        charts["scenarios"] = Chart("Each scenario", caption, partial(figures_by_scenario, result))
    if "mitigated_offer" in result.offers:
        charts["mitigation"] = Chart(
            "What mitigation changed",
            "Where a red mark stands above a blue one, the rule replaced the offer. Bidders who seek profit allow "
            "for the rule, so one that is never applied may still hold their offers down.",
            partial(mitigated_offers, result),
        )
    if len(result.curves):
        charts["curves"] = Chart(*_words_of_curves(result), partial(profit_curves, result))
    return charts


def _caption_of_offers(result: RunResult) -> str:
    band = " The ε band holds the offers that the recovery mechanism honours in full."
    return "Each player's offer against its true cost." + band * (result.options["epsilon"] is not None)


def _words_of_curves(result: RunResult) -> tuple[str, str]:
    """Return a title and a caption that fit the bidders. Only a best response chooses by these curves."""
    options = result.options
    caption = f"The profit that a player would make at each of its prices, against {rivals_label(result)}."
    if result.can_cycle and not (result.cycle and result.cycle.period == 1):
        caption += f" What it earned in round {result.rounds_played:,} can differ, since they moved too."
    if options["strategy"] != "best-response" or options["strategy_of"]:
        how = "Only a best response chooses by this curve, so the marked offer need not be its highest point."
        return "What each offer would have earned", f"{caption} {how}"
    curve = "market profit" if options["recovery"] == "cost" and not options["anticipated"] else "profit after recovery"
    how = f"A best response takes the highest {curve}, and of equal ones the lowest price."
    return "Why each unit bids as it does", f"{caption} {how}"


def prices_charts(result: PriceTables) -> dict[str, Chart]:
    caption = "Rules with higher prices tend to leave units smaller losses to make whole."
    charts = {"rules": Chart("Pricing rules side by side", caption, partial(rules_side_by_side, result))}
    if result.case.periods > 1:
        caption = "The hours in which each rule departs from the first."
        charts["prices"] = Chart("Energy prices by hour", caption, partial(prices_by_hour, result))
    if result.cost_curve is not None:
        caption = "Why the rules differ. The convex hull is the cost if units could be run in any fraction."
        charts["cost_curve"] = Chart("Least cost against demand", caption, partial(cost_against_demand, result))
    return charts


def sweep_charts(sweep: SweepResult) -> dict[str, Chart]:
    charts, sweep = dict(_ranking_charts(sweep)), in_percent(sweep)
    many_days = "scenario" in sweep.swept and len(sweep.ranked) > 1  # then a line or a row for each says little

    def add(name: str, title: str, caption: str, draw: Callable[[Sequence[str]], Figure], usual: Sequence[str]) -> None:
        """Add a chart with a panel for each usual figure, and one on request for each figure alone."""
        charts[name] = Chart(title, caption, partial(draw, usual), on_request=many_days and "heatmap" not in name)
        for figure in sweep.figures:
            charts[f"{name}-{figure}"] = Chart(title, caption, partial(draw, [figure]), on_request=True)

    numeric = numeric_options(sweep)
    for option in numeric:
        words = option_words(option)
        caption = "Where the bands of two values overlap, their difference may be an accident of the opening offers."
        if sweep.spread["games"].max() == 1:
            caption = "One game for each value. Sweep with --starts to see how much depends on the opening offers."
        usual = _defined(OVERVIEW, sweep.spread.dropna(subset=option))
        add(slug(option), f"The market against {words}", caption, partial(figures_along, sweep, option), usual)
        caption = "How many rounds each game's cycle lasts, and how long the game takes to reach it."
        cycles = partial(cycles_along, sweep, option)
        charts[slug("cycles", option)] = Chart(f"Cycles against {words}", caption, cycles, on_request=many_days)
    for pair in crossed_options(sweep):
        title = f"The market against {option_words(*pair)}"
        caption = "Each cell is one pair of values. A darker cell has a lower figure."
        add(slug("heatmap", *pair), title, caption, partial(heat_maps, sweep, pair), HEADLINES)
    if not numeric or len(numeric) < len(sweep.swept):
        draw = partial(designs_side_by_side, sweep, [*HEADLINES, "loss_share"])
        charts["mechanisms"] = Chart("Mechanisms side by side", "The figures of each setting.", draw, many_days)
    return charts


def _ranking_charts(sweep: SweepResult) -> Iterator[tuple[str, Chart]]:
    grid, is_ranked = sweep.comparison, len(sweep.ranked) > 1
    for option in numeric_options(sweep):
        if is_ranked and option in grid.design_options and sweep.ranked[option].nunique() > 1:
            title = f"{result_label(sweep.criterion)[0]} against {option_words(option)}"
            caption = "The mean over the conditions, and then how far each value is behind the leading design."
            is_usual = bool(grid.situations or sweep.baseline)
            yield slug("curve", option), Chart(title, caption, partial(curve, sweep, option), on_request=not is_usual)
    if is_ranked and grid.sampled:
        caption = "Where an interval reaches zero, that design may be as good as the leader."
        yield "ranking", Chart("The designs in order", caption, partial(ranked_designs, sweep))
    if is_ranked and grid.situations:
        caption = "Where lines cross, the order of the designs depends on the condition."
        yield "conditions", Chart("The designs under each condition", caption, partial(across_conditions, sweep))
    if not sweep.leading_gains.empty:
        caption = "What each party gains under the best designs. The gains add up to the true cost that is saved."
        yield "gains", Chart("Gains by party", caption, partial(gains_by_party, sweep))


def _defined(figures: Sequence[str], designs: pd.DataFrame) -> Sequence[str]:
    return [name for name in figures if designs[name].notna().any()] or HEADLINES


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
        label = mechanism_label(game.mechanism).replace("none", "no recovery")
        words = (f"{value:g}" if isinstance(value, float) else value for value in game.mechanism.values())
        charts[slug("trajectories", *words)] = Chart(
            f"Offers under {label}", _caption_of_offers(game), partial(trajectories, game)
        )
    return charts


@contextmanager
def blaming_the_folder(results: Results) -> Iterator[None]:
    """Turn an error in drawing into bad input, if the results came from a folder whose tables may have been edited."""
    try:
        yield
    except (LookupError, ValueError, TypeError) as error:
        if results.folder is None or isinstance(error, InputError):
            raise
        problem = f"{type(error).__name__}: {error}"
        raise InputError(f"The tables in {results.folder} do not fit its case or each other ({problem}).") from error
