from dataclasses import replace

import pytest

import bidgame
from bidgame.market.changes import with_changes


@pytest.fixture(scope="module")
def case():
    return bidgame.load_case("utility-pocket")


def test_a_name_prevails_over_its_firm_and_a_firm_over_all(case):
    changed = with_changes(case, {"CC1.stop_cost": 3, "Alpha.stop_cost": 2, "*.stop_cost": 1})
    for unit in changed.units:
        assert unit.stop_cost == (3 if unit.name == "CC1" else 2 if unit.firm == "Alpha" else 1)


def test_a_new_cost_moves_the_further_steps_once(case):
    changes = {"CC1.cost_per_mwh": 48, "CC1.step_3_cost_per_mwh": 70}
    changed = with_changes(case, changes)
    assert [step.cost_per_mwh for step in changed.unit("CC1").steps] == [50.9, 70]
    assert with_changes(changed, changes) == changed


def test_lines_and_reservoirs_have_numbers_too(case):
    changed = with_changes(case, {"Cable.limit_mw": 700, "*.water_value_per_mwh": 7, "CC1.ramp_mw_per_h": 99})
    assert changed.lines == tuple(replace(line, limit_mw=700) if line.name == "Cable" else line for line in case.lines)
    assert {unit.reservoir.water_value_per_mwh for unit in changed.units if unit.reservoir} == {7}
    assert changed.unit("CC1") == case.with_unit("CC1", ramp_mw_per_h=99).unit("CC1")


def test_changes_are_checked_together(case):
    assert with_changes(case, {"Nuclear.min_mw": 900, "Nuclear.max_mw": 950}).unit("Nuclear").min_mw == 900


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ("CC9.max_mw=1", "no unit, firm, line or bid 'CC9'"),
        ("CC1.max_mwh=1", "no number 'max_mwh'. The nearest is 'max_mw'"),
        ("max_mw=1", "NAME.FIELD=VALUE"),
        ("CC1.max_mw=much", "must be a finite number"),
        ("CC1.max_mw=nan", "must be a finite number"),
        ("CC1.must_run=2", "true or false"),
        ("Nuclear.min_mw=900", "With --set Nuclear.min_mw=900: .*min_mw"),
    ],
)
def test_a_bad_change_is_named(case, given, words):
    with pytest.raises(bidgame.InputError, match=words):
        bidgame.check(case, set=[given])


def test_commands_take_the_changed_case(tmp_path):
    edited, changes = bidgame.load_case("starter"), {"*.start_cost": 1}
    edited = replace(edited, units=[replace(unit, start_cost=1) for unit in edited.units])
    assert bidgame.import_case("starter", set=changes).case == edited
    assert bidgame.clear("starter", set=changes).true_cost == bidgame.clear(edited).true_cost
    played = bidgame.run("starter", set=changes, rounds=2, out=tmp_path)
    assert bidgame.run(tmp_path).rounds.equals(played.rounds)
    assert bidgame.load_run(tmp_path).case == edited
