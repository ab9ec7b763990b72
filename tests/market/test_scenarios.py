"""Where scenarios come from: files, days, noise and samples."""

import warnings
from dataclasses import fields, is_dataclass, replace

import numpy as np
import pandas as pd
import pytest

import bidgame
from bidgame import Case, Scenario, Unit
from bidgame.market import parts
from bidgame.market.horizon import cut, series_in
from bidgame.market.scenarios.sample import NetDemand

UNITS = pd.DataFrame({"name": ["A"], "max_mw": [900], "cost_per_mwh": [10]})
TWO = "scenario,hour,demand_mw\nwet,1,10\ndry,1,30\nwet,2,20\ndry,2,40\n"


def read(folder, hours, scenarios=None, **options):
    UNITS.to_csv(folder / "units.csv", index=False)
    (folder / "hours.csv").write_text(hours)
    if scenarios:
        (folder / "scenarios.csv").write_text(scenarios)
    return bidgame.load_case(folder, **options)


def lengths(case):
    return {scenario.name: scenario.periods for scenario in case.scenarios}


def sample_of(case, count):
    with pytest.warns(bidgame.BidgameWarning, match="scenarios stand for all") as notices:
        return bidgame.load_case(case, sample=count), str(notices[0].message)


def test_scenarios_come_in_order_of_first_appearance_with_their_weights(tmp_path):
    case = read(tmp_path, TWO, "scenario,weight\ndry,3\nwet,\n")
    assert case.scenarios == (Scenario("wet", 2, 1), Scenario("dry", 2, 3))
    assert (case.scenario("dry").demand_mw, case.scenario("dry").scenarios) == ((30, 40), ())
    assert read(tmp_path, "scenario,hour,demand_mw\nwet,1,10\n,2,20\ndry,1,30\n,2,40\n") == case


@pytest.mark.parametrize("name", ["folder", "book.xlsx"])
def test_scenarios_of_any_name_and_length_are_written_and_read_back(tmp_path, name):
    scenarios = [Scenario("007", 10, 0.5), Scenario("2030-01-02", 9, 0), Scenario("=Total", 5)]
    case = replace(bidgame.load_case("utility-pocket"), scenarios=scenarios)
    bidgame.import_case(case, tmp_path / name)
    assert bidgame.load_case(tmp_path / name) == case == Case.from_tables(**case.tables())


@pytest.mark.parametrize(
    ("hours", "scenarios", "message"),
    [
        (TWO, "scenario,weight\nwet,1\ndry,-2\n", "row 3, column weight: in scenario 'dry', must be 0 or more"),
        (TWO, "scenario,weight\nwet,0\ndry,0\n", "column weight: .* so is that of every other scenario"),
        (TWO, "scenario,weight\nwet,1\ndry,1\ndri,1\n", "row 4.*no scenario 'dri'. The nearest is 'dry'"),
        (TWO, "scenario,weight\nwet,1\ndry,1\nwet,2\n", "'wet' is in row 2 already"),
        (TWO, "scenario,periods\nwet,2\ndry,3\n", "is 3, but 'dry' has 2 periods"),
        (TWO.replace("dry,2", "dry,3"), None, "row 5, column hour: in scenario 'dry', .*1 missing"),
        (TWO.replace("dry,1,30\n", ""), None, "in scenario 'dry', the first is 2"),
        (TWO.replace("dry,2,40", "dry,2,"), None, "row 5, column demand_mw: .*is empty"),
        (TWO.replace("40", "-4"), None, "row 5, column demand_mw: in scenario 'dry', must be 0 or more"),
        (TWO.replace("wet,1", ",1"), None, "row 2, column scenario: is empty"),
        ("hour,demand_mw\n1,10\n", "scenario,weight\nwet,1\n", "hours.csv has no column scenario"),
    ],
)
def test_a_fault_names_its_scenario(tmp_path, hours, scenarios, message):
    with pytest.raises(bidgame.InputError, match=message):
        read(tmp_path, hours, scenarios)


def test_a_scenario_that_ends_early_earns_a_notice(tmp_path):
    with pytest.warns(bidgame.BidgameWarning, match="have 2 periods, but 'dry' has 1"):
        read(tmp_path, TWO.replace("dry,2,40\n", ""))


def test_a_weight_finds_its_scenario_in_any_letter_case(tmp_path):
    case = read(tmp_path, TWO, "scenario,weight\nWet,2\nDRY,3\n")
    assert case.scenarios == (Scenario("wet", 2, 2), Scenario("dry", 2, 3))


def test_scenarios_that_differ_only_in_letter_case_earn_a_notice(tmp_path):
    with pytest.warns(bidgame.BidgameWarning, match="'WET' and 'wet' are read as two scenarios"):
        case = read(tmp_path, TWO.replace("dry", "WET"), "scenario,weight\nwet,2\nWET,3\n")
    assert case.scenarios == (Scenario("wet", 2, 2), Scenario("WET", 2, 3))


def test_scenarios_must_cover_the_series():
    with pytest.raises(bidgame.InputError, match="have 3 periods in all, but demand_mw has 2"):
        Case(units=[Unit(name="A", max_mw=9, cost_per_mwh=1)], demand_mw=[1, 2], scenarios=[Scenario("a", 3)])


def test_every_tuple_of_numbers_in_a_case_is_cut_as_a_series():
    for kind in [Case, *(kind for kind in vars(parts).values() if is_dataclass(kind))]:
        assert all(f.name.endswith("_mw") for f in fields(kind) if f.type == tuple[float, ...])
    for name in ("hydro-thermal", "utility-pocket"):
        case = bidgame.load_case(name)
        pairs = zip(series_in(case), series_in(cut(case, slice(2, 4))), strict=True)
        assert all(part[2] == whole[2][2:4] for whole, part in pairs)


def test_an_undated_horizon_splits_into_24_hours_and_a_reservoir_ends_as_it_began():
    day = bidgame.load_case("utility").with_unit("Battery", final_mwh=None)
    case = bidgame.load_case(cut(day, slice(None), slice(None)), split_days="true")
    assert lengths(case) == {"day-1": 24, "day-2": 24}
    assert case.scenario("day-2") == day.with_unit("Battery", final_mwh=300)


@pytest.mark.parametrize(
    ("times", "expected"),
    [
        (pd.date_range("2030-03-30", periods=47, freq="h", tz="Europe/Berlin"), {"2030-03-30": 24, "2030-03-31": 23}),
        (pd.date_range("2030-01-01 01:00", periods=48, freq="h"), {"2030-01-01": 24, "2030-01-02": 24}),
        (pd.date_range("2030-01-01", periods=96, freq="30min"), {"2030-01-01": 48, "2030-01-02": 48}),
        (
            pd.date_range("2030-02-01", periods=48, freq="h").strftime("%d/%m/%Y %H:%M"),
            {"2030-02-01": 24, "2030-02-02": 24},
        ),
    ],
)
def test_timestamps_split_by_date(tmp_path, times, expected):
    hours = pd.DataFrame({"hour": times, "demand_mw": 5}).to_csv(index=False)
    assert lengths(read(tmp_path, hours, split_days=True)) == expected


def test_a_date_column_splits_by_date_from_the_command_line(tmp_path, cli):
    rows = "".join(f"2030-05-0{day},{hour},5\n" for day in (1, 2) for hour in range(1, 25))
    read(tmp_path, "date,hour,demand_mw\n" + rows)
    assert cli("check", "--split-days", ".", "--json").json["scenarios"] == {"2030-05-01": 1, "2030-05-02": 1}


def test_noise_is_seeded_has_its_deviation_and_persists():
    base = bidgame.load_case("starter")
    case = bidgame.load_case(base, demand_noise=0.03, draws=400)
    errors = np.reshape(case.demand_mw, (400, 24)) / base.demand_mw - 1
    assert (errors.mean(), errors.std()) == pytest.approx((0, 0.03), abs=0.003)
    assert np.corrcoef(errors[:, 1:].ravel(), errors[:, :-1].ravel())[0, 1] == pytest.approx(0.9, abs=0.02)
    assert bidgame.load_case(base, demand_noise=0.03).demand_mw == case.demand_mw[: 20 * 24]
    assert bidgame.load_case(base, demand_noise=0.03, noise_seed=1).demand_mw != case.demand_mw[: 20 * 24]


def test_a_sample_takes_the_peak_and_the_middle_of_each_group():
    levels = {"a": 100, "b": 110, "c": 120, "d": 500, "e": 510, "f": 520, "g": 530, "h": 545, "never": 800}
    case = Case(
        units=[Unit(name="A", max_mw=900, cost_per_mwh=1)],
        demand_mw=list(levels.values()),
        scenarios=[Scenario(name, 1, {"a": 1.5, "never": 0}.get(name, 1)) for name in levels],
    )
    sample, report = sample_of(case, 3)
    assert {one.name: one.weight for one in sample.scenarios} == {"b": 3.5, "e": 3, "h": 2}
    assert sample.demand_mw == (110, 510, 545)
    assert "3 of 9 scenarios" in report and "a peak of 545 (545)" in report


def test_twelve_days_stand_for_the_utility_year():
    year = bidgame.load_case("utility-year")
    # The manual's figures rest on this very year.
    assert (len(year.scenarios), sum(year.demand_mw), sum(year.unit("Wind").available_mw)) == (365, 24501326, 3411977)
    sample = sample_of(year, 12)[0]
    assert sum(one.weight for one in sample.scenarios) == 365
    whole, part = NetDemand.of(year), NetDemand.of(sample)
    assert (part.peak_mw, part.mean_mw) == (whole.peak_mw, pytest.approx(whole.mean_mw, rel=0.01))


@pytest.mark.slow
@pytest.mark.parametrize("sequence", [False, True])
def test_the_utility_year_serves_all_its_demand(sequence):
    assert bidgame.clear("utility-year", sequence=sequence).prices["unserved_mw"].max() < 1e-6


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"sample": 3}, "no scenarios to take a --sample of"),
        ({"draws": 3}, "need --demand-noise"),
        ({"demand_noise": 3}, "--demand-noise can be at most 1"),
        ({"demand_noise": 0.1, "draws": 10**9}, "the limit is 10,000"),
        ({"demand_noise": 0.1, "sample": 0}, "--sample must be at least 1"),
    ],
)
def test_options_that_make_no_scenarios_are_refused(options, message):
    with pytest.raises(bidgame.InputError, match=message):
        bidgame.load_case("starter", **options)


def test_days_of_rts_gmlc_are_scenarios(shared_data):
    with warnings.catch_warnings(action="ignore"):  # of what is dropped
        days, one = (
            bidgame.load_case(shared_data / "rts-gmlc", day=day, drop="all")
            for day in ("2020-12-01,2020-07-01:2020-07-05:2", "2020-07-03")
        )
    assert list(lengths(days)) == ["2020-12-01", "2020-07-01", "2020-07-03", "2020-07-05"]
    taken = days.scenario("2020-07-03")
    assert (taken.demand_mw, taken.arrays.max_mw.tolist()) == (one.demand_mw, one.arrays.max_mw.tolist())
    with pytest.raises(bidgame.InputError, match="empty range"):
        bidgame.load_case(shared_data / "rts-gmlc", day="2020-07-05:2020-07-01")
