"""What the report of `invest` says."""

from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from ..investing.result import InvestResult
from ..labels import count, money, number
from ..sweeps.words import NAMES_SHOWN, in_a_list
from ..terms import MONEY, RULES, TERMS, Term, text
from .markup import table
from .outline import (
    Column,
    Outline,
    Section,
    against,
    cut_note,
    design_words,
    exactness,
    glossary,
    how_it_was_made,
    listing,
    paragraphs,
    rule_terms,
)

YEAR = {
    name: TERMS[name]
    for name in (
        *("total_cost", "planner_cost", "cost_gap_pct", "annuities", "operating_cost", "unserved_mwh", "peak_shed_mw"),
        *("consumer_payment", "average_cost_per_mwh", "side_payments", "producer_surplus"),
        *("extra_profit", "extra_cost", "extra_consumer_payment"),
    )
} | {"producer_surplus": replace(TERMS["producer_surplus"], meaning="The thermal units' profit, after annuities.")}
ENDINGS = {
    "found": "the cheapest that breaks even",
    "several": "the cheapest of several",
    "none": "none breaks even",
    "mix-limit": "search cut short",
    "in-band": "all profits are within --band of zero",
    "stable": "no unit enters or leaves",
    "loop": "goes round in a loop",
}
RULE_OPTIONS = ("pricing", "recovery", "alpha", "epsilon")


def investment_outline(result: InvestResult) -> Outline:
    is_sweep, options = "sweep" in result.tables, result.options
    found = _swept(result) if is_sweep else _year(result)
    exact = [exactness(result.gap)] if result.engine else []
    answer = paragraphs(_studied(result), map(str, result.notes), found, exact)
    findings = list(_sweep_tables(result) if is_sweep else _mix_tables(result))
    unused = ["rounds", "price_cap", "price_step"] * (not options.get("days")) + [*RULE_OPTIONS] * (not result.engine)
    used = {name: value for name, value in options.items() if name not in unused}
    made = how_it_was_made("", used, result.currency, ["method", *RULE_OPTIONS])
    return Outline(f"Investment in {result.study}", answer, findings, [*_steps(result), made])


def _studied(result: InvestResult) -> Iterator[str]:
    yield RULES["method"][result.method]
    if result.engine:
        rules = {name: result.options.get(name) for name in RULE_OPTIONS[result.method == "sweep" :]}
        yield f"Units are paid under {design_words(rules)}."
        yield "A unit breaks even if it earns its annuity, the yearly cost of building it."
    if result.method == "entry-exit":
        size = f"at most {100 * result.options['band']:g} % of its costs" if result.options["band"] else "zero"
        yield f"A unit is “within the band” if its profit or loss is {size}."


def _year(result: InvestResult) -> Iterator[str]:
    if result.total_cost is None:
        return
    figures, currency, planner = result.figures, result.currency, result.figures.get("planner_cost")
    if not result.engine:
        built = result.tables["technologies"].query("capacity_mw > 0 and not renewable")
        sizes = [f"{number(row['capacity_mw'])} MW of {row['technology']}" for row in built.to_dict("records")]
        yield f"The cheapest mix has {in_a_list(sizes or ['no thermal units'])}."
    compared = "" if planner is None else f", which is {against(result.total_cost, planner, currency)} the planner's"
    yield f"The total cost is {money(result.total_cost, currency)} a year{compared}."
    if (unserved := _unserved_mwh(result)) is not None:
        yield f"Unserved energy is {TERMS['unserved_mwh'].cell(unserved)} MWh." if unserved else "All demand is served."
    if figures.get("peak_shed_mw"):
        yield f"At the peak, {number(figures['peak_shed_mw'], 1)} MW are shed."
    if figures.get("average_cost_per_mwh") is not None:
        average = f"{number(figures['average_cost_per_mwh'], 2)} {currency}".strip()
        yield f"Consumers pay {money(figures['consumer_payment'], currency)} a year, or {average} for each MWh."
    for row in _technologies(result).to_dict("records"):
        if not row["renewable"] and row.get("recovery_ratio", 1) < 1 - 1e-8:
            earned = TERMS["recovery_ratio"].cell(row["recovery_ratio"])
            yield f"The worst {row['technology']} unit makes a loss: it earns {earned} % of its annuity."


def _unserved_mwh(result: InvestResult) -> float | None:
    return None if result.figures.get("unserved_mwh") is None else round(result.figures["unserved_mwh"], 6)


def _technologies(result: InvestResult) -> pd.DataFrame:
    rows = result.tables["technologies"]
    if "margin" in rows:
        rows = rows.assign(profit_after_annuities=(rows["margin"] - rows["annuities"]).mask(rows["renewable"]))
    planner = rows["technology"].map(result.figures.get("planner_mix") or {})
    return rows.assign(units=rows["units"].mask(rows["renewable"]), planner_units=planner)


def _mix_tables(result: InvestResult) -> Iterator[Section]:
    if "technologies" in result.tables:
        rows = _technologies(result)
        units = Term("Units", decimals=2 if (rows["units"] % 1).any() else 0)
        columns: list[Column] = ["technology", ("units", units), ("planner_units", units.named("The planner's units"))]
        columns += ["capacity_mw", "energy_mwh", "recovery_ratio", "profit_after_annuities"]
        columns += ["strategic_recovery_ratio", "lowest_profit_share", "highest_profit_share"]
        yield Section("The mix", "Energy and money are for a year.", listing(rows, columns, result.currency))
    values = result.figures | {"total_cost": result.total_cost}
    terms = {name: term for name, term in YEAR.items() if values.get(name) is not None}
    cells = [(term.header(result.currency), term.cell(values[name])) for name, term in terms.items()]
    content = [table(["Figure", "A year"], cells), *glossary(terms.values())]
    yield Section("Costs and payments", "What the mix costs, and who pays for it.", content)


def _swept(result: InvestResult) -> Iterator[str]:
    rows, currency = result.tables["sweep"], result.currency
    levels, rules = rows["renewable_mw"].nunique(), rows["pricing"].nunique()
    yield f"The study compares {count(rules, 'pricing rule')}{f' at {levels:,} levels of renewables' * (levels > 1)}."
    if "total_cost" not in rows:
        return
    solved = rows.dropna(subset="total_cost")
    worst = solved.groupby("pricing", sort=False)["cost_gap_pct"].max().round(6)
    for words, value in {"nearest to": worst.min(), "furthest from": worst.max()}.items():
        names = in_a_list([f"“{name}”" for name in worst.index[worst == value]], NAMES_SHOWN)
        above = f"{'at most ' * (levels > 1)}{TERMS['cost_gap_pct'].cell(value)} % above it"
        if worst.nunique() == 1:
            yield f"Under {names}, the total cost is {above.replace(' it', ' that of the planner')}."
            break
        yield f"The total cost is {words} the planner's under {names}: {above}."
    for name, words in (("average_cost_per_mwh", "Consumers pay"), ("unserved_mwh", "Unserved energy is")):
        ends = dict.fromkeys(TERMS[name].cell(value) for value in (solved[name].min(), solved[name].max()))
        unit = "MWh a year" if name == "unserved_mwh" else f"{currency} for each MWh".strip()
        yield f"{words} {'from ' * (len(ends) > 1)}{' to '.join(ends)} {unit}."
        if len(ends) > 1:
            least, most = (solved.sort_values(name)["pricing"].iloc[end] for end in (0, -1))
            yield f"That is least under “{least}” and most under “{most}”." * (least != most)


def _by_technology(rows: pd.DataFrame, figure: str, term: Term) -> list[Column]:
    names = (str(name) for name in rows.columns if str(name).startswith(f"{figure}:"))
    return [(name, replace(term, label=name.partition(":")[2], meaning="")) for name in names]


def _sweep_tables(result: InvestResult) -> Iterator[Section]:
    games, currency = result.tables["sweep"], result.currency
    planner = games.drop_duplicates("renewable_mw").filter(regex="^(renewable_mw|planner_cost|planner_units:)")
    planner = planner.rename(columns=lambda name: name.replace("planner_cost", "total_cost").removeprefix("planner_"))
    rows = pd.concat([planner.assign(pricing="a planner"), games]).sort_values("renewable_mw", kind="stable")
    rows["ended"] = rows["ended"].map(ENDINGS)
    keys: list[Column] = [("pricing", text("Mix under")), *["renewable_mw"] * bool(games["renewable_mw"].any())]

    def section(title: str, note: str, shown: pd.DataFrame, columns: list[Column]) -> Section:
        content = listing(shown, [*keys, *columns], currency, keys=len(keys))
        return Section(title, note + cut_note(shown, "sweep.csv"), content)

    note = "For a year. The planner's unserved energy is not stored."
    costs = section("Costs", note, rows, ["total_cost", "cost_gap_pct", "unserved_mwh"])
    yield replace(costs, content=[*costs.content, *glossary(rule_terms("pricing", games["pricing"].unique()))])
    yield section(
        "Mixes",
        "The units of each technology.",
        rows,
        [("ended", text("Outcome")), *_by_technology(rows, "units", Term(""))],
    )
    if "total_cost" in games:
        paid = ("consumer_payment", "average_cost_per_mwh", "side_payments", "producer_surplus")
        yield section("Who pays what", "For a year.", games, [(name, YEAR[name]) for name in paid])
    earned = TERMS["recovery_ratio"]
    for figure, whose in (("recovery_ratio", "each rule's own mix"), ("planner_recovery_ratio", "the planner's mix")):
        if columns := _by_technology(games, figure, earned):
            yield section(f"Annuities earned in {whose}", earned.meaning, games, columns)


def _steps(result: InvestResult) -> Iterator[Section]:
    if (path := result.tables.get("path")) is not None:
        columns: list[Column] = [("move", Term("Move")), *_by_technology(path, "units", Term("", "units"))]
        note = "The mix after each move." + cut_note(path, "path.csv")
        yield Section("The moves", note, listing(path, [*columns, "total_cost", "cost_gap_pct"], result.currency))
    if (days := result.tables.get("days")) is not None:
        columns = [("day", text("Day")), ("ended", text("The game ended with")), ("rounds_played", Term("Rounds"))]
        columns += [(name, Term(TERMS[name].label, MONEY)) for name in YEAR if name.startswith("extra_")]
        rows = days.assign(ended=days["ended"].replace({"round-limit": "the round limit"}))
        note = "Money is for the day, against truthful offers." + cut_note(days, "days.csv")
        yield Section("Days with strategic bidders", note, listing(rows, columns, result.currency))
