"""A run on a network: its figures, its report, and who is pivotal."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import bidgame
from bidgame.market.parts import Bus
from bidgame.runs.plots.network_map import loading_pct
from bidgame.runs.plots.style import render

NAMES = ["bus-prices", "loading", "map"]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    case = bidgame.load_case("pjm5")
    case = replace(case, demand_mw=(), buses=[replace(bus, demand_mw=bus.demand_mw * 2) for bus in case.buses])
    path = tmp_path_factory.mktemp("network") / "run"
    bidgame.run(case.with_demand([500, 1000]), rounds=1, price_step=25, engine="milp", out=path)
    return path


def texts(figure):
    return [text.get_text() for text in figure.axes[0].texts]


def test_the_figures_show_the_prices_and_the_full_line(folder):
    prices, loading, network = bidgame.plot(bidgame.load_run(folder), only=NAMES).figures.values()
    curves = {patch.get_label(): patch.get_data().values[1] for patch in prices.axes[0].patches}
    assert curves == pytest.approx({"A": 16.98, "B": 26.38, "C": 30, "D": 39.94, "E": 10}, abs=0.01)
    assert loading.axes[0].get_yticklabels()[-1].get_text() == "DE"
    assert loading.axes[0].images[0].get_array()[-1, 1] == pytest.approx(100)
    assert "hour 2" in network.get_suptitle()
    assert {"D: 39.94", "DE\n240 MW"} <= set(texts(network))
    assert list(network.axes[0].collections[0].get_linewidths()).count(3) == 1


def test_buses_without_places_are_laid_out_apart(folder):
    result = bidgame.load_run(folder)
    buses = [Bus(name=bus.name, demand_mw=bus.demand_mw) for bus in result.case.buses]
    figure = bidgame.plot(replace(result, case=replace(result.case, buses=buses)), only="map").figures["map"]
    places = np.asarray(figure.axes[0].collections[1].get_offsets())
    distances = np.hypot(*(places.T[:, :, None] - places.T[:, None]))
    assert distances[~np.eye(5, dtype=bool)].min() > 0.6
    assert render(figure, "svg")


def test_loading_is_against_the_limit_in_the_direction_of_the_flow():
    rows = [(5, 10, 20), (-5, 10, 20), (-5, 0, 20), (0, 0, 20), (0, 10, 0), (0, 0, 0), (5, np.nan, 20)]
    flows = pd.DataFrame(rows, columns=["flow_mw", "limit_mw", "reverse_limit_mw"])
    assert loading_pct(flows).tolist() == pytest.approx([50, 25, 25, 0, 0, np.nan, np.nan], nan_ok=True)


def test_a_run_stores_who_is_pivotal(folder):
    result = bidgame.load_run(folder)
    behind = result.pivotal.set_index("owner")
    assert (behind.loc["Solitude", "line"], behind.loc["Solitude", "hour"]) == ("DE", 2)
    assert "Solitude" in result.pivotal_suppliers
