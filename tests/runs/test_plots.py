import shutil
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib import cbook
from pictured import AWKWARD, awkward_case, collisions, drawn_texts, large_result, rich_case

import bidgame
from bidgame.market.clearing import Market
from bidgame.runs.plots.style import literal, render, short

RUN_FIGURES = ["trajectories", "markups", "rounds", "dispatch", "profits", "curves"]


@pytest.fixture(scope="module")
def game(tmp_path_factory):
    return bidgame.run(awkward_case(), recovery="regulated", epsilon=4, out=tmp_path_factory.mktemp("game"))


@pytest.fixture
def folder(game, tmp_path):
    return shutil.copytree(game.folder, tmp_path / "copy")


@pytest.fixture(scope="module")
def figures(game):
    return bidgame.plot(bidgame.load_run(game.folder)).figures


def figure_of(result, name, **options):
    return bidgame.plot(result, only=name, **options).figures[name]


def labelled(axes, label):
    (artist,) = [child for child in [*axes.get_children(), *axes.containers] if child.get_label() == label]
    return artist


def test_the_figures_show_the_saved_numbers(game, figures):
    for axes, unit in zip(figures["trajectories"].axes, game.case.units, strict=True):
        offers = game.offers[game.offers["unit"] == unit.name]["offer"]
        assert list(labelled(axes, "Offer").get_ydata()) == offers.tolist()
        band = labelled(axes, "ε band")
        assert (band.get_y(), band.get_height()) == (unit.cost_per_mwh, 4)
        assert labelled(axes, "Cycle").get_width() == game.cycle.period
    markups = figures["markups"].axes[0].images[0].get_array()
    expected = [game.mean_offer[unit.name] - unit.cost_per_mwh for unit in game.case.units]
    assert markups[:, -game.cycle.period :].mean(axis=1).tolist() == pytest.approx(expected)
    surplus = labelled(figures["rounds"].axes[0], "Each round").get_ydata()
    assert list(surplus) == pytest.approx(game.rounds["producer_surplus"].tolist())


def test_the_parts_of_a_profit_add_up_to_the_games_mean(game, figures):
    (axes,) = figures["profits"].axes
    parts = sum(labelled(axes, label).datavalues for label in ("Market profit", "Recovery payment"))
    assert parts == pytest.approx(list(game.mean_profit.values()), abs=0.01)
    assert labelled(axes, "Recovery payment").datavalues.max() > 0


def test_a_best_response_is_marked_at_the_top_of_its_curve(game, figures):
    last = game.offers[game.offers["round"] == game.rounds_played]["offer"]
    for axes, offer in zip(figures["curves"].axes, last, strict=True):
        top = max(labelled(axes, "Profit after recovery").get_ydata())
        assert labelled(axes, "Chosen").get_xydata().tolist() == [[offer, pytest.approx(top)]]


def test_the_stack_meets_demand_with_storage_bids_and_quarter_hours():
    game = bidgame.run(rich_case(), recovery="bid", rounds=2)
    figure = figure_of(game, "dispatch", round=1)
    prices, stack = figure.axes
    top, charging, demand = (labelled(stack, name).get_data() for name in ("Not served", "Charging", "Demand"))
    assert charging.values.min() < 0
    assert top.values + charging.values == pytest.approx(demand.values)
    assert demand.edges.tolist() == [0, 0.25, 0.5, 0.75, 1, 1.25, 1.5]
    assert labelled(prices, "Energy").get_data().values.tolist() == game.prices["energy_price"][:6].tolist()
    assert labelled(prices, "Reserve fast").get_data().values.min() >= 2
    assert not collisions(figure)


@pytest.mark.parametrize("name", RUN_FIGURES)
def test_names_stay_text_and_nothing_overlaps(figures, name):
    texts = [words for words, _ in drawn_texts(figures[name])]
    assert not any(map(cbook.is_math_text, texts))
    shown = {words.replace(r"\$", "$") for words in texts}
    assert any(words.startswith("<i>$c$, recovery regulated ε=4") for words in shown)
    assert set({"rounds": [], "dispatch": AWKWARD[:5]}.get(name, AWKWARD)) <= shown
    assert not collisions(figures[name])


@pytest.mark.parametrize(
    "name",
    [pytest.param(name, marks=[pytest.mark.slow] * (name in ("trajectories", "curves"))) for name in RUN_FIGURES],
)
def test_70_units_and_300_rounds_stay_readable(name):
    figure = figure_of(large_result(), name)
    assert figure.get_figwidth() <= 14
    assert not collisions(figure)


def test_a_figure_says_when_it_leaves_units_out():
    figure = figure_of(large_result(units=130, rounds=2), "markups")
    assert "120 largest of 130 units" in " ".join(figure.texts[-1].get_text().split())


def test_learners_with_overstated_costs_are_drawn_from_their_counted_rounds():
    game = bidgame.run(awkward_case(), recovery="bid", strategy="q-learning", overstate="2", rounds=600, price_step=10)
    figures = bidgame.plot(game).figures
    assert labelled(figures["rounds"].axes[0], "Mean from round 301 on").get_xdata()[0] == 300.5
    assert list(labelled(figures["profits"].axes[0], "Profit after recovery").get_xdata()) == pytest.approx(
        list(game.mean_profit.values()), abs=0.01
    )
    first = game.offers[game.offers["unit"] == AWKWARD[0]]
    marked = labelled(figures["trajectories"].axes[0], "With another lever").get_xdata()
    assert list(marked) == first["round"][first["fixed_cost_factor"] == 2].tolist()
    assert np.diff(labelled(figures["curves"].axes[0], "Profit after recovery").get_xdata()).min() > 0
    assert not collisions(figures["trajectories"])


def test_one_round_has_no_curves_and_an_approximate_game_says_so():
    figures = bidgame.plot(replace(bidgame.run(awkward_case(), rounds=1), gap=0.01)).figures
    assert list(figures) == RUN_FIGURES[:-1]
    assert all(any("approximate" in text.get_text() for text in figure.texts) for figure in figures.values())


def test_a_folder_is_drawn_without_solving(cli, folder, monkeypatch):
    monkeypatch.setattr(Market, "__init__", lambda *_: pytest.fail("a market was set up"))
    files = cli("plot", folder, "--json").json["files"]
    assert files == [str(folder / "plots" / f"{name}.png") for name in RUN_FIGURES]
    assert (folder / "plots" / "curves.png").read_bytes().startswith(b"\x89PNG")


def test_vector_files_are_sound_and_repeatable(game):
    first, second = (render(figure_of(game, "trajectories"), "svg") for _ in range(2))
    assert first == second
    assert not [node for node in ElementTree.fromstring(first).iter() if node.tag.endswith(("}b", "}i"))]
    pdf = render(figure_of(game, "trajectories"), "pdf")
    assert pdf.startswith(b"%PDF") and b"/Type3" not in pdf


def test_only_our_own_files_are_replaced_unasked(cli, folder, tmp_path):
    assert cli("plot", folder, "--only", "markups").status == cli("plot", folder, "--only", "markups").status == 0
    for own, place in [(folder / "plots" / "rounds.png", []), (tmp_path / "rounds.png", ["--out", tmp_path])]:
        own.write_text("mine")
        refused = cli("plot", folder, *place)
        assert (refused.status, own.read_text()) == (2, "mine")
        assert "--overwrite" in refused.err
    assert cli("plot", folder, "--only", "rounds", "--overwrite").status == 0
    assert (folder / "plots" / "rounds.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("flags", "words"), [("--only curve", "Did you mean 'curves'"), ("--round 0", "from 1 to"), ("--round 999", "999")]
)
def test_a_wrong_call_is_explained(cli, folder, flags, words):
    done = cli("plot", folder, *flags.split())
    assert done.status == 2 and words in done.err


@pytest.mark.parametrize("command", ["plot", "report"])
@pytest.mark.parametrize(
    ("damage", "words"),
    [
        (lambda text: text.replace("20.0", "twenty", 1), "offers.csv is damaged: row 2, column 'offer'"),
        (lambda text: text.replace("<b>x", "other"), "do not fit"),
        (lambda text: text.splitlines()[0], "it has 0 rows, and was written with 120"),
    ],
)
def test_edited_tables_give_a_message(cli, folder, command, damage, words):
    offers = folder / "offers.csv"
    offers.write_text(damage(offers.read_text("utf-8")), "utf-8")
    done = cli(command, folder)
    assert done.status == 2 and words in done.err


def test_long_names_keep_their_ends_and_numbers_are_short():
    assert literal("A very long station, block 17", 15) == "A very lo…ck 17"
    assert literal("a\x00b\nc") == "a?b c"
    assert [short(value, 2e6) for value in (0, -1_250_000)] + [short(2500, 3000)] == ["0", "−1.25M", "2,500"]


def test_figures_fit_a_journals_column(cli, folder):
    narrow = bidgame.plot(bidgame.load_run(folder), width="88mm").figures
    assert {name: found for name, figure in narrow.items() if (found := collisions(figure))} == {}
    assert [25.4 * figure.get_figwidth() for figure in narrow.values()] == pytest.approx([88] * len(RUN_FIGURES))
    assert "from 3.25 to 20 inches" in cli("plot", folder, "--width", "88").err
