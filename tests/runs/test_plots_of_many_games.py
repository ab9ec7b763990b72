import html
import shutil

import pytest
from pictured import awkward_case, collisions

import bidgame

# The market cannot meet 1.5 times its demand, so those games fail.
DESIGN = {"recovery": "bid,regulated", "epsilon": "0:8:4", "demand_scale": "0.9,1,1.5", "starts": 2, "rounds": 25}
USUAL = [
    "curve-epsilon",
    "ranking",
    "conditions",
    "gains",
    "epsilon",
    "cycles-epsilon",
    "demand_scale",
    "cycles-demand_scale",
    "heatmap-epsilon-demand_scale",
    "heatmap-demand_scale-recovery",
    "mechanisms",
]


@pytest.fixture(scope="module")
def sweep(tmp_path_factory):
    with pytest.warns(bidgame.BidgameWarning, match="12 of 36 games failed"):
        played = bidgame.sweep(awkward_case(), workers=1, out=tmp_path_factory.mktemp("sweep"), **DESIGN)
    return bidgame.load_sweep(played.folder)


@pytest.fixture(scope="module")
def figures(sweep):
    return bidgame.plot(sweep).figures


def games_at(sweep, demand_scale):
    return sweep.table.query("recovery == 'regulated' and demand_scale == @demand_scale").groupby("epsilon")


def test_a_sweep_has_figures_for_what_it_varies_and_nothing_overlaps(figures):
    assert list(figures) == USUAL
    assert {name: found for name, figure in figures.items() if (found := collisions(figure))} == {}
    assert all("failed" in figure.texts[-1].get_text() for figure in figures.values())


@pytest.mark.parametrize(("name", "scale"), [("consumer_payment", 1), ("outside_band_share", 100)])
def test_a_line_is_the_mean_and_its_band_the_range_over_the_starts(sweep, name, scale):
    (figure,) = bidgame.plot(sweep, only=f"epsilon-{name}").figures.values()
    (axes,) = figure.axes
    games = games_at(sweep, 0.9)[name]
    assert list(axes.lines[0].get_ydata()) == pytest.approx((scale * games.mean()).tolist())
    corners = axes.collections[0].get_paths()[0].vertices
    for epsilon, values in games:
        edge = corners[corners[:, 0] == epsilon, 1]
        assert (edge.min(), edge.max()) == pytest.approx((scale * values.min(), scale * values.max()))


def test_the_stars_are_the_best_designs(sweep, figures):
    stars = [line.get_xydata()[0] for line in figures["epsilon"].axes[0].lines if line.get_marker() == "*"]
    best = sweep.best.query("criterion == 'consumer_payment' and recovery == 'regulated'")
    assert [tuple(star) for star in stars] == [pytest.approx(tuple(row)) for row in best[["epsilon", "mean"]].values]


def test_a_heat_map_holds_the_means_and_is_blank_where_games_failed(sweep, figures):
    cells = figures["heatmap-epsilon-demand_scale"].axes[0].images[0].get_array()
    for row, scale in enumerate((0.9, 1)):
        assert cells[row].tolist() == pytest.approx(games_at(sweep, scale)["consumer_payment"].mean().tolist())
    assert cells.mask[2].all()


def test_the_curve_is_the_payment_above_the_truthful_market_over_the_conditions(sweep, figures):
    games = sweep.table.query("recovery == 'regulated' and demand_scale < 1.5")
    above = (games["consumer_payment"] - games["truthful_consumer_payment"]).groupby(games["epsilon"])
    level = figures["curve-epsilon"].axes[0]
    assert list(level.lines[0].get_ydata()) == pytest.approx(above.mean().tolist())
    corners = level.collections[0].get_paths()[0].vertices
    assert (corners[:, 1].min(), corners[:, 1].max()) == pytest.approx((above.min().min(), above.max().max()))


def test_the_bars_of_the_gains_add_up_to_the_last(sweep, figures):
    *parties, total = figures["gains"].axes[0].containers[0].datavalues
    assert parties == pytest.approx(sweep.leading_gains["gain"].tolist(), abs=1e-5)
    assert sum(parties) == pytest.approx(total, abs=1e-4)


def test_every_game_has_its_cycle_or_a_cross(sweep, figures):
    lines = figures["cycles-epsilon"].axes[0].lines
    periods = [period for line in lines if line.get_marker() != "x" for period in line.get_ydata() if period >= 1]
    games = sweep.table.query("recovery == 'regulated'")
    assert sorted(periods) == sorted(games["cycle_period"].dropna())
    crosses = sum(len(line.get_xdata()) for line in lines if line.get_marker() == "x")
    assert crosses == (games["ended"] == "round-limit").sum() > 0


def test_a_sweep_of_one_design_is_still_drawn_and_reported():
    sweep = bidgame.sweep(awkward_case(), starts=1, rounds=5, workers=1)
    _gains, figure = bidgame.plot(sweep).figures.values()
    assert figure.axes[0].patches[0].get_width() == pytest.approx(sweep.table["consumer_payment"].mean())
    assert "One design, no recovery, was played" in bidgame.report(sweep).html


def test_the_report_of_a_sweep_names_the_best_and_the_failed(cli, tmp_path):
    with pytest.warns(bidgame.BidgameWarning):
        sweep = bidgame.sweep(awkward_case(), demand_scale="1,1.5", starts=1, rounds=5, workers=1, out=tmp_path / "out")
    assert cli("report", sweep.folder, "--json").json == {"file": str(sweep.folder / "report.html")}
    page = (sweep.folder / "report.html").read_text("utf-8")
    assert page.count('class="page"') == 3
    assert f"{sweep.best['mean'][0]:,.0f}" in page
    assert page.count("The market is infeasible") == 3
    assert "<i>" not in page
    assert "single run" in cli("report", sweep.folder, "--round", 1).err


@pytest.mark.slow
def test_the_study_is_drawn_beside_its_published_figures(cli, tmp_path):
    study = bidgame.reproduce(out=tmp_path / "study")
    figures = bidgame.plot(study.folder).figures
    surplus = figures["mechanisms"].axes[0]
    assert list(surplus.containers[0].datavalues) == pytest.approx(study.comparison["producer_surplus"].tolist())
    assert list(surplus.lines[0].get_xdata()) == study.comparison["published_producer_surplus"].tolist()
    assert len(figures) == 2 + len(study.games)
    assert not [found for figure in figures.values() if (found := collisions(figure))]
    assert bidgame.report(study.folder).html.count(">860,149<") == 2
    shutil.rmtree(study.folder / "bid")
    assert "is missing" in cli("plot", study.folder).err


def test_an_investment_study_is_drawn_and_reported(tmp_path):
    study = bidgame.invest("toy-day", method="screening", out=tmp_path / "study")
    assert [file.name for file in bidgame.plot(study.folder).files] == ["screening.png"]
    page = html.unescape(bidgame.report(study.folder).html)
    assert all(words in page for words in [*study.notes, *study.tables["technologies"]["technology"]])


def test_a_sweeps_figures_fit_a_journals_column(sweep):
    narrow = bidgame.plot(sweep, width=3.5, only=[*USUAL[:5], "heatmap-demand_scale-recovery", "mechanisms"]).figures
    assert {name: found for name, figure in narrow.items() if (found := collisions(figure))} == {}
