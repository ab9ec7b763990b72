"""What commands say where scenarios, levers, mitigation and sweeps meet."""

from dataclasses import replace

import pytest

import bidgame
from bidgame import BidgameWarning, Case, InfeasibleError, InputError, Scenario, Unit
from bidgame.runs.labels import PAID_AT_COST
from bidgame.runs.plots.catalog import charts_of
from bidgame.runs.printed import LOCAL_RESPONSES, conduct_sentences

UNITS = [
    Unit(name="Coal", min_mw=20, max_mw=100, cost_per_mwh=20, start_cost=100),
    Unit(name="Gas", max_mw=100, cost_per_mwh=50, strategic=False),
]


def days(*demands):
    scenarios = [Scenario(f"day-{number}", periods=len(day)) for number, day in enumerate(demands, 1)]
    demand_mw = [mw for day in demands for mw in day]
    return Case(units=UNITS, demand_mw=demand_mw, scenarios=scenarios, price_cap=60, price_step=20)


RAGGED = days([60, 90, 120], [60, 90, 120], [70, 150])


@pytest.mark.parametrize("blocks", ["hourly", "1,2-3"])
@pytest.mark.parametrize(
    ("command", "options"), [("run", {}), ("run", {"sequence": True}), ("equilibria", {}), ("audit", {})]
)
def test_blocks_over_days_of_different_lengths_are_refused_before_any_play(command, options, blocks, tmp_path):
    with pytest.raises(InputError, match="--blocks needs scenarios of one length, but these have from 2 to 3 periods"):
        getattr(bidgame, command)(RAGGED, blocks=blocks, out=tmp_path / "out", workers=1, **options)
    assert not (tmp_path / "out").exists()


def test_one_of_those_days_takes_blocks():
    assert len(bidgame.run(RAGGED, blocks="hourly", scenario="day-3", rounds=1).hourly_offers) == 2 * len(UNITS)


def test_an_audit_of_those_days_tries_the_other_levers():
    with pytest.warns(BidgameWarning, match="leaves out --blocks"):
        levers = set(bidgame.audit(RAGGED, workers=1).table["lever"])
    assert "withhold" in levers
    assert "blocks" not in levers


def test_clearing_several_scenarios_shows_the_mitigated_offer(cli):
    bidgame.import_case(days([60, 150], [70, 160]), "case")
    printed = cli("clear", "case", "--offer", "Coal=45", "--mitigation", "pivotal").out
    assert [line.split()[1:3] for line in printed.splitlines() if line.startswith("Coal")] == [["45.00", "22.00"]]


def test_an_infeasible_day_of_a_sequence_gets_no_advice_to_repeat_the_command(tmp_path):
    with pytest.raises(InfeasibleError, match="Day 3") as failure:
        bidgame.run(days([60], [90], [300]), sequence=True, out=tmp_path / "out")
    assert failure.value.__notes__[0].endswith("the same command would stop here again.")


def test_a_folder_of_other_days_names_the_lengths_and_not_each_hour(tmp_path):
    bidgame.run(RAGGED, rounds=1, out=tmp_path / "out")
    with pytest.raises(InputError, match="demand_mw has 8 values there and 3 here"):
        bidgame.run(days([60, 90, 120]), rounds=1, out=tmp_path / "out")


@pytest.mark.parametrize("options", [{"sample": "1,2"}, {"demand_noise": "0.01:0.03:0.01"}, {"sample": [1, 2]}])
def test_a_sweep_says_that_options_which_make_scenarios_take_one_value(options):
    with pytest.raises(InputError, match="takes one value for all games"):
        bidgame.sweep(RAGGED, **options)


@pytest.mark.parametrize(
    ("pricing", "strategic", "noted"),
    [("fixed,pay-as-bid", None, True), ("fixed,pay-as-bid", "all", False), ("fixed,relaxed", None, False)],
)
def test_pay_as_bid_beside_another_rule_says_who_is_paid_at_cost(pricing, strategic, noted):
    sweep = bidgame.sweep(days([60, 150]), pricing=pricing, strategic=strategic, rounds=1, workers=1)
    assert (PAID_AT_COST in " ".join(sweep.answer)) == noted


def test_a_day_of_a_sequence_is_drawn_from_the_last_round_that_played_it():
    game = bidgame.run(RAGGED, sequence=True, rounds=4)
    assert "round 2, scenario day-2" in charts_of(game, scenario="day-2")["dispatch"].caption
    assert "round 4, scenario day-1" in charts_of(game)["dispatch"].caption
    with pytest.raises(InputError, match="no scenario 'day-4'"):
        charts_of(game, scenario="day-4")


@pytest.mark.parametrize(("command", "options"), [("equilibria", {"starts": 1}), ("audit", {"overstate": 0})])
def test_a_command_that_cannot_follow_a_stored_sequence_says_so(command, options, tmp_path):
    bidgame.run(RAGGED, sequence=True, rounds=1, out=tmp_path / "out")
    with pytest.warns(BidgameWarning, match="was played in sequence"):
        getattr(bidgame, command)(tmp_path / "out", workers=1, **options)


def test_a_local_response_says_so_under_a_mip_gap_too():
    played = bidgame.run("starter", blocks="1-12,13-24", price_step=0.5, rounds=1)
    assert played.summary["local_responses"] and "local_responses" not in bidgame.run("starter", rounds=1).summary
    assert LOCAL_RESPONSES in conduct_sentences(replace(played, approximate=True, nash_gap_accuracy="approximate"))


class FailsAtThePeak:
    def payment(self, accounts):
        if accounts.energy_mwh.max() > 99:
            raise ZeroDivisionError
        return 0.0


@pytest.mark.parametrize("call", [bidgame.run, bidgame.clear])
@pytest.mark.parametrize("sequence", [False, True])
@pytest.mark.parametrize("rule", [{"pricing": "vcg"}, {"recovery": FailsAtThePeak()}])
def test_the_error_of_a_rule_names_its_scenario_once(call, sequence, rule):
    units = [bidgame.Unit(name=name, max_mw=100, cost_per_mwh=cost) for name, cost in {"a": 10, "b": 12}.items()]
    days = [bidgame.Scenario(name=name, periods=1) for name in ("calm", "busy")]
    case = bidgame.Case(units=units, demand_mw=(50, 150), scenarios=days, price_cap=15)
    with pytest.raises(bidgame.InputError, match=r"vcg cannot pay|FailsAtThePeak") as caught:
        call(case, sequence=sequence, workers=1, **rule)
    assert (str(caught.value).count("busy"), str(caught.value).count("calm")) == (1, 0)
