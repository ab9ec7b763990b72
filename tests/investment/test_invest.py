"""`invest` as users meet it: the command, study folders, result folders and figures."""

import json
from dataclasses import replace
from operator import attrgetter

import numpy as np
import pytest

import bidgame
from bidgame import BidgameWarning, InfeasibleError, InputError
from bidgame.investment import builtin, variants
from bidgame.investment.clusters import program
from bidgame.investment.files import load_study, study_files
from bidgame.investment.trials import Assessor
from bidgame.market.lp import highs
from bidgame.runs.investing.result import load_investment
from bidgame.runs.plots.investment import investment_charts
from bidgame.runs.plots.style import render

TECHNOLOGIES = """name,max_mw,min_mw,cost_per_mwh,no_load_cost,start_cost,ramp_mw_per_h,annuity_per_mw,must_run
Nuclear,1000,500,8.5,1500,0,,590000,true
CCGT,400,160,57,2440,28330,600,142800,false
OCGT,150,60,104,1650,14750,720,78580,false
"""
DEMAND_MW = [2230, 2170, 2460, 3080, 3730, 4130, 3870, 3340, 3660, 4370, 4520, 2910]
HOURS = "hour,demand_mw\n" + "".join(f"{hour},{mw}\n" for hour, mw in enumerate(DEMAND_MW, 1))
PLANNED, SUSTAINED = {"Nuclear": 2, "CCGT": 6, "OCGT": 0}, {"Nuclear": 2, "CCGT": 5, "OCGT": 2}
FEW_DAYS = {"study": "solar-year", "hours": 168}


@pytest.fixture
def write(tmp_path):
    def study_folder(technologies=TECHNOLOGIES, hours=HOURS, settings="value_of_lost_load = 300", **more):
        (folder := tmp_path / "mine").mkdir(exist_ok=True)
        files = {"technologies.csv": technologies, "hours.csv": hours, "case.toml": settings}
        for name, text in (files | {f"{name}.csv": text for name, text in more.items()}).items():
            (folder / name).write_text(text)
        return folder

    return study_folder


@pytest.fixture
def invest(cli, monkeypatch):
    monkeypatch.setenv("COLUMNS", "200")
    return lambda *arguments: attrgetter("status", "out", "err")(cli("invest", *arguments))


@pytest.mark.parametrize(
    ("flags", "mix", "total_cost"),
    [
        ("--method planner", PLANNED, 2_619_450_100),
        ("--method search --pricing relaxed", SUSTAINED, 2_647_085_400),
        ("--method entry-exit", {"Nuclear": 1, "CCGT": 8, "OCGT": 1}, 2_692_538_100),
        ("--method score --mix Nuclear=2,CCGT=5 --mix OCGT=2", SUSTAINED, 2_647_085_400),
    ],
)
def test_the_command_on_a_study_folder(invest, write, flags, mix, total_cost):
    status, out, _ = invest(write(), *flags.split(), "--json")
    document = json.loads(out, parse_constant=pytest.fail)
    assert (status, document["mix"], document["total_cost"]) == (0, mix, pytest.approx(total_cost))
    assert (document["engine"], document["gap"]) == ("fast", 0)


@pytest.mark.parametrize(
    ("flags", "words", "figures"),
    [
        ("toy-day --method screening", "CCGT is cheaper than OCGT above 1,237.38 h", ["screening"]),
        ("toy-day --method planner --model continuous", "5.60", []),
        ("toy-day", "several answers", ["annuities", "search"]),
        ("toy-day --pricing ip --within 0.01 --box 0", "No mix breaks even up to 1 % above", ["search"]),
        ("toy-day --method entry-exit --band 0.05", "After 3 moves", ["annuities", "path"]),
        ("solar-year --hours 96 --method spread --commitments 4", "Found 4 of 4 commitments", ["annuities", "spread"]),
        ("solar-year --hours 48 --method sweep --renewable-mw 0:9000:9000 --box 0", "9,000", ["sweep"]),
    ],
)
def test_each_method_reports_and_draws_from_its_folder(invest, flags, words, figures):
    status, out, _ = invest(*flags.split(), "--out", "kept")
    assert status == 0
    assert words in out
    charts = investment_charts(load_investment("kept"))
    assert list(charts) == figures
    assert all(render(charts[name].draw(), "svg") for name in figures[-1:])


def test_surpluses_and_payments_add_up():
    for method in ("search", "entry-exit"):
        result = bidgame.invest("toy-day", method=method, **{"band": 0.2} if method == "entry-exit" else {})
        figures, benefit = result.figures, 300 * 730 * sum(DEMAND_MW)
        assert figures["producer_surplus"] + figures["consumer_surplus"] == pytest.approx(benefit - result.total_cost)
        costs = figures["annuities"] + figures["operating_cost"]
        assert figures["consumer_payment"] == pytest.approx(figures["producer_surplus"] + costs)
        assert result.total_cost == pytest.approx(costs + 300 * figures["unserved_mwh"])
    assert figures["losses"] > 0 == pytest.approx(figures["producer_surplus"], abs=1e-3)  # consumers pay them


def test_a_sweep_agrees_with_single_searches():
    table = bidgame.invest(**FEW_DAYS, method="sweep", pricing=["fixed", "relaxed"], renewable_mw=[0, 30_000], box=0)
    rows = table.tables["sweep"]
    assert rows[["renewable_mw", "pricing"]].values.tolist() == [
        [mw, rule] for mw in (0, 30_000) for rule in ("fixed", "relaxed")
    ]
    single = bidgame.invest(**FEW_DAYS, pricing="relaxed", renewable_mw=30_000, box=0)
    assert (rows["total_cost"].iloc[3], rows["units:OCGT"].iloc[3]) == (single.total_cost, single.mix["OCGT"])
    assert rows["planner_cost"].iloc[2] < rows["planner_cost"].iloc[0]


def test_bidders_add_what_their_game_adds(write):
    settings = "value_of_lost_load = 300\nprice_cap = 200\nprice_step = 20"
    call = {"method": "score", "mix": {"Nuclear": 2, "CCGT": 5, "OCGT": 4}, "days": [1], "bidder_share": 0.5}
    result = bidgame.invest(write(settings=settings), **call)
    table = result.tables["technologies"]
    assert result.figures["extra_profit"] > 0
    assert (table["strategic_margin"] - table["margin"]).sum() == pytest.approx(result.figures["extra_profit"])
    honest = bidgame.invest(write(settings=settings), strategy="truthful", **call).tables["technologies"]
    assert honest["strategic_recovery_ratio"].tolist() == pytest.approx(table["recovery_ratio"].tolist())


def test_an_interrupted_search_goes_on_from_its_mixes(tmp_path, monkeypatch):
    expected, assess, tried = bidgame.invest("toy-day"), Assessor.__call__, []

    def interrupting(self, trial):
        if len(tried) == 30 and not tried.append(None):
            raise KeyboardInterrupt
        tried.append(trial)
        return assess(self, trial)

    monkeypatch.setattr(Assessor, "__call__", interrupting)
    with pytest.raises(KeyboardInterrupt):
        bidgame.invest("toy-day", out=tmp_path)
    with (tmp_path / "trials.jsonl").open("a") as journal:
        journal.write('\n{"renewable_mw": null, "mix": [2,')
    resumed = bidgame.invest("toy-day", out=tmp_path)
    assert len(tried) == len(set(tried)) > 31
    assert resumed.summary | {"folder": None} == expected.summary
    tried.clear()
    assert bidgame.invest("toy-day", out=tmp_path).summary == resumed.summary
    assert not tried


def test_other_results_are_not_overwritten_unasked(write, tmp_path):
    out, dearer = tmp_path / "out", TECHNOLOGIES.replace("78580", "90000")
    bidgame.invest(write(), method="screening", out=out)
    with pytest.raises(InputError, match="the technology OCGT"):
        bidgame.invest(write(dearer), method="screening", out=out)
    with pytest.raises(InfeasibleError):
        bidgame.invest(write(), method="score", mix="Nuclear=3", out=out, overwrite=True)
    assert load_investment(out).method == "screening"
    assert bidgame.invest(out / "study", method="planner").mix == PLANNED


@pytest.mark.slow
def test_workers_give_the_same_answer():
    assert bidgame.invest("toy-day", workers=2, box=1).summary == bidgame.invest("toy-day", box=1).summary


def test_a_users_own_rules_score_a_mix():
    class CapacityPayment:
        def payment(self, accounts):
            return np.full_like(accounts.revenue, 1000.0)

    paid, unpaid = (bidgame.invest("toy-day", method="score", recovery=rule) for rule in (CapacityPayment(), "none"))
    assert paid.figures["producer_surplus"] - unpaid.figures["producer_surplus"] == pytest.approx(8 * 730 * 1000)


@pytest.mark.parametrize("name", ["toy-day", "four-weeks"])
def test_a_study_reads_back_as_written(tmp_path, name):
    study = load_study(name)
    for file, content in study_files(study).items():
        (tmp_path / file).write_bytes(content)
    assert load_study(tmp_path) == study


def test_the_switches_change_one_assumption_each():
    study = variants.first_hours(builtin.solar_year(), 48)
    elastic, folded = variants.with_elastic_demand(study, 0.1).case, variants.without_no_load(study).case
    assert elastic.arrays.total_demand_mw == pytest.approx(study.case.demand_mw)
    assert [bid.value_per_mwh for bid in elastic.bids] == list(range(5000, 0, -25))
    assert [(unit.cost_per_mwh, unit.no_load_cost) for unit in folded.units] == [(0, 0), (10, 0), (63.1, 0), (115, 0)]
    assert variants.with_renewables(study, 4800).renewable_mw == pytest.approx(study.renewable_mw / 4)
    assert study.weight == 8760 / 48


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"technologies": TECHNOLOGIES.replace("142800", "")}, "row 3, column annuity_per_mw: 'CCGT' has no annuity"),
        ({"technologies": "name,max_mw,cost_per_mwh\nCoal,100,20"}, "'Coal' has no annuity"),
        ({"technologies": TECHNOLOGIES.replace("78580", "-5")}, "the annuity of 'OCGT' must be above 0"),
        (
            {"technologies": "name,max_mw,cost_per_mwh,annuity_per_mw,max_units\nA,1,2,3,1.5"},
            "max_units: must be a whole",
        ),
        ({"technologies": "name,max_mw,cost_per_mwh,renewable\nSun,100,0,yes"}, "only renewables"),
        ({"hours": HOURS.replace("4,3080", "4,")}, "hours.csv, row 5, column demand_mw: is empty"),
        ({"hours": HOURS.replace("4,3080\n", "")}, "hours.csv, row 5, column hour"),
        ({"reservoirs": "unit,max_mwh,initial_mwh\nOCGT,5,5"}, "reservoirs.csv: a study cannot have reservoirs"),
    ],
)
def test_a_faulty_study_is_named(invest, write, files, message):
    status, out, err = invest(write(**files), "--method", "planner")
    assert (status, out) == (2, "")
    assert message in err


@pytest.mark.parametrize(
    ("flags", "status", "message"),
    [
        ("--method score --mix Nuclear=3", 1, "3 Nuclear, 0 CCGT, 0 OCGT cannot follow the load: in hour 1, Nuclear"),
        ("--method score --mix CCTG=3", 2, "The nearest is 'CCGT'"),
        ("--method score --mix CCGT=2.5", 2, "a whole number of CCGT units"),
        ("--method score --days 2", 2, "--days takes days from 1 to 1"),
        ("--method serch", 2, "Did you mean 'search'?"),
        ("--band 0.05", 2, "--band goes with --method entry-exit"),
        ("--pricing fixed,relaxed", 2, "need --method sweep"),
        ("--renewable-mw 5", 2, "no renewables to scale"),
        ("--hours 13", 2, "Cannot take 13 hours"),
        ("--engine pool", 2, "no engine 'pool'"),
        ("--rts-gmlc nowhere", 2, "has no DAY_AHEAD_regional_Load.csv"),
    ],
)
def test_a_wrong_call_is_named_and_writes_nothing(invest, tmp_path, flags, status, message):
    ended, _, err = invest("toy-day", *flags.split())
    assert ended == status
    assert message in err
    assert not list(tmp_path.iterdir())


def test_a_mix_too_small_for_firm_load_is_named(write):
    with pytest.raises(
        InfeasibleError, match="2 Nuclear, 1 CCGT, 0 OCGT cannot follow the load: hour 3 needs 2,460 MW"
    ):
        bidgame.invest(write(settings=""), method="score", mix={"Nuclear": 2, "CCGT": 1})


def test_entry_ends_at_the_limit_when_every_unit_pays():
    class Windfall:
        def payment(self, accounts):
            return np.full_like(accounts.revenue, 1e7)

    result = bidgame.invest("toy-day", method="entry-exit", recovery=Windfall())
    assert result.mix == {"Nuclear": 2, "CCGT": 13, "OCGT": 32}
    assert "No more units of CCGT or OCGT may enter. Raise max_units to let them." in result.notes


def test_a_long_exact_milp_is_announced():
    with pytest.warns(BidgameWarning, match="Nuclear has minimum up or down times.*--gap"):
        bidgame.invest("four-weeks", hours=49, method="score", mix={"Nuclear": 1})


@pytest.mark.parametrize("method", ["planner", "score", "entry-exit"])
def test_a_milp_that_stops_early_is_reported(invest, monkeypatch, method):
    solve = highs.solve_milp

    def stopping_early(*problem, **options):
        found = solve(*problem, **options)
        return replace(found, bound=0.99 * found.objective)

    monkeypatch.setattr(highs, "solve_milp", stopping_early)
    monkeypatch.setattr(program, "solve_milp", stopping_early)
    _, out, _ = invest("toy-day", "--hours", 3, "--engine", "milp", "--method", method)
    assert "Approximate: each schedule's cost is proven within 1 %" in out


@pytest.mark.slow
def test_a_dask_cluster_gives_the_same_answer():
    distributed = pytest.importorskip("distributed")
    loopback = {"host": "127.0.0.1", "protocol": "tcp://", "dashboard_address": None}
    with distributed.LocalCluster(n_workers=1, threads_per_worker=1, **loopback) as cluster:
        result = bidgame.invest("toy-day", pricing="relaxed", scheduler=cluster.scheduler_address)
    assert result.summary == bidgame.invest("toy-day", pricing="relaxed").summary


def test_a_folder_of_another_kind_is_named_as_such(tmp_path):
    bidgame.invest("toy-day", method="score", mix=PLANNED, out=tmp_path / "out")
    with pytest.raises(InputError, match=r"is a result folder\. Its study is in"):
        bidgame.invest(tmp_path / "out")
    with pytest.raises(InputError, match="it is a study, for `bidgame invest`"):
        bidgame.check(tmp_path / "out" / "study")
