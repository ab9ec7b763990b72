"""The worked networks, whose figures come from a separate implementation and agree with PyPSA."""

import pytest
from cases.networks import EXAMPLES, example_case
from oracles.validator import check_money, check_schedule

import bidgame

PRICED = [(name, rule) for name in EXAMPLES for rule in ("fixed", "convex_hull") if rule in EXAMPLES[name]["expected"]]
GAMES = EXAMPLES["load-pocket-game"]["expected"]["games"]


def assert_close(found, expected):
    if isinstance(expected, dict):
        assert found.keys() == expected.keys()
        for name, value in expected.items():
            assert_close(found[name], value)
    else:
        assert found == pytest.approx(expected, abs=1e-3)


def series(table, name, column):
    return table.groupby(name)[column].agg(list).to_dict()


@pytest.mark.parametrize("engine", ["milp", "fast"])
@pytest.mark.parametrize(("name", "rule"), PRICED)
def test_a_day(name, rule, engine):
    case, expected = example_case(name), EXAMPLES[name]["expected"]
    result = bidgame.clear(case, pricing=rule.replace("_", "-"), engine=engine)
    check_schedule(case, result.settlement.day.schedule)
    check_money(case, result.settlement)
    summary, priced = result.summary, expected[rule]

    def by_unit(key):
        return {unit: values[key] for unit, values in summary["units"].items()}

    assert_close(summary["true_cost"], expected["cost"])
    assert_close(summary["flow_mw"], expected["flow_mw"])
    assert by_unit("on") == expected["on"]
    for key in {"output_mw", "reserve_mw"} & expected.keys():
        assert_close(by_unit(key), expected[key])
    for key in ("bus_price", "lowest_bus_price", "highest_bus_price"):
        assert_close(summary[key], priced["energy_price"])
    for key in ("market_profit", "make_whole", "lost_opportunity"):
        assert_close(by_unit(key), priced[key])
    for key in {"congestion_rent", "total_lost_opportunity", "duality_gap", "reserve_price"} & priced.keys():
        assert_close(summary[key], priced[key])
    assert_close(summary["network_lost_opportunity"], priced["network_shortfall"])
    assert_close(result.flows.groupby("line")["rent"].sum().to_dict(), priced["congestion_rent_by_line"])
    assert_close(result.bus_prices["price"] @ result.bus_prices["demand_mw"], priced["energy_bill"])
    assert_close(result.prices["energy_price"] @ result.prices["demand_mw"], priced["energy_bill"])


@pytest.mark.parametrize("engine", ["milp", "fast"])
@pytest.mark.parametrize("game", GAMES, ids=lambda game: game["recovery"])
def test_the_load_pocket_game(game, engine):
    mechanism = {key: game[key] for key in ("recovery", "epsilon") if game[key] is not None}
    result = bidgame.run(example_case("load-pocket-game"), engine=engine, **mechanism)
    assert (result.ended, result.rounds_played) == (game["ended"], len(game["rounds"]))
    assert (result.cycle.first_round, result.cycle.period) == (game["first_round"], game["period"])
    for number, expected in enumerate(game["rounds"], 1):
        figures, units, buses, dispatch = (
            table[table["round"] == number]
            for table in (result.rounds, result.settlements, result.bus_prices, result.dispatch)
        )
        for key in ("offered_cost", "true_cost", "congestion_rent", "nash_gap"):
            assert_close(figures[key].item(), expected[key])
        for key, column in {"offers": "offer", "payment": "recovery_payment", "profit": "profit"}.items():
            assert_close(units.set_index("unit")[column].to_dict(), expected[key])
        assert_close(series(buses, "bus", "price"), expected["energy_price"])
        assert_close(series(dispatch, "unit", "output_mw"), expected["output_mw"])
