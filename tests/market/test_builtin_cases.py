"""The cases that ship, and the choice of their strategic units."""

from dataclasses import replace

import pytest
from cases.saved import read, refusal, save

import bidgame
from bidgame.market.clearing import Market
from bidgame.market.formats import builtin_cases
from bidgame.market.offers import Offers


@pytest.mark.parametrize("name", builtin_cases())
def test_a_built_in_case_reads_without_a_notice(name):
    case, notices = read(name)
    assert (case.name, notices) == ("utility-winter" if name == "utility" else name, "")


def test_the_utility_days_share_one_fleet():
    days = [read(f"utility-{day}")[0] for day in ("winter", "summer", "windy")]
    fleets = {tuple(replace(unit, available_mw=()) for unit in day.units) for day in days}
    assert (len(fleets), len({day.demand_mw for day in days}), {day.price_cap for day in days}) == (1, 3, {200})


def test_the_ramped_greek_case_differs_only_in_its_ramps():
    greece, ramped = read("greece")[0], read("greece-ramped")[0]
    units = [replace(unit, ramp_up_mw_per_h=None, ramp_down_mw_per_h=None) for unit in ramped.units]
    assert replace(ramped, units=units, name="greece") == greece
    assert ramped.units[0].ramp_up_mw_per_h == 600


def test_a_new_case_is_the_starter_under_its_own_name(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    save(tmp_path).rename("starter")
    assert "not the built-in case" in read("starter")[1]
    bidgame.new("mine")
    case, _ = read("mine")
    assert (case.name, case.periods, len(case.units)) == ("mine", 24, 5)


def test_the_hydro_thermal_day_uses_its_steps_ramps_and_lake():
    case, _ = read("hydro-thermal")
    market = Market(case)
    schedule = market.clear(Offers.truthful(case))
    coal_mw = schedule.output_mw[case.unit_names.index("Coal")]
    assert coal_mw.max() > 220
    assert abs(coal_mw[1:] - coal_mw[:-1]).max() == pytest.approx(40)
    assert schedule.stored_mwh[case.unit_names.index("Lake"), -1] == pytest.approx(600)


@pytest.mark.parametrize(("rounds", "ended"), [(2, "round-limit"), pytest.param(50, "cycle", marks=pytest.mark.slow)])
def test_a_game_plays_on_the_hydro_thermal_day(tmp_path, rounds, ended):
    played = bidgame.run("hydro-thermal", recovery="cost", rounds=rounds, out=tmp_path / "game").summary
    assert (played["ended"], played["engine"]) == (ended, "fast")
    assert played["mean_offer"]["Gas"] > 44


@pytest.mark.parametrize(
    ("choice", "names"),
    [
        ("none", []),
        ("Coal, Gas", ["Coal", "Gas"]),
        (["flexible"], ["Lake", "Gas", "Turbine", "Imports"]),
        ("largest:2,Wind", ["Wind", "Gas", "Imports"]),
    ],
)
def test_choosing_the_strategic_units(choice, names):
    assert [unit.name for unit in read("hydro-thermal", strategic=choice)[0].units if unit.strategic] == names


@pytest.mark.parametrize(("choice", "message"), [("Gaz", "The nearest is 'Gas'"), ("largest:9", "of the 4 flexible")])
def test_a_wrong_choice_of_strategic_units(choice, message):
    assert message in refusal("hydro-thermal", strategic=choice)
