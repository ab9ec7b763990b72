"""What reports say, and how they show in headless Chromium."""

import functools
import html
import http.server
import re
import shutil
import threading
from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest
from browsing import assert_nothing_is_cut_off
from pictured import AWKWARD, awkward_case, collisions

import bidgame
from bidgame.runs.games.reproduction import Reproduction
from bidgame.runs.games.truthful import from_opening_round
from bidgame.runs.loading import open_results
from bidgame.runs.pages.markup import document, table
from bidgame.runs.pages.report import report_page
from bidgame.runs.plots.catalog import charts_of
from bidgame.runs.terms import PARAMETERS, TERMS

HERE = Path(__file__).parent


@pytest.fixture(scope="module")
def game(tmp_path_factory):
    return bidgame.run(awkward_case(), recovery="regulated", epsilon=4, rounds=8, out=tmp_path_factory.mktemp("game"))


@pytest.fixture(scope="module")
def results(game, tmp_path_factory):
    folder, case, alone = tmp_path_factory.mktemp("kinds"), awkward_case(), {"workers": 1}
    firms = replace(
        case, units=[replace(unit, firm="AB"[at % 2]) for at, unit in enumerate(case.units[:-1])] + [case.units[-1]]
    )
    study = {
        "source": "a study",
        "reference": vars(game),
        "games": [{"producer_surplus": game.producer_surplus - 1234}],
    }
    many = {"demand_noise": 0.05, "draws": 2, "mitigation": "pivotal", "overstate": "2", "price_step": 10}
    made = {
        "run": game.folder,
        "scenarios": bidgame.run(firms, recovery="bid", rounds=2, **many, **alone),
        "network": bidgame.run("pjm5", strategy="fixed-markup", rounds=2, price_step=10, engine="milp", **alone),
        "sweep": bidgame.sweep(case, recovery="none,bid,regulated", starts=1, rounds=3, **alone),
        "audit": bidgame.audit(case, recovery="bid,regulated", overstate="2", **alone),
        "prices": bidgame.prices(case, pricing="fixed,relaxed", points=3, width="88mm", out=folder / "prices").folder,
        "equilibria": bidgame.equilibria(case, starts=2, max_profiles=0, out=folder / "equilibria", **alone).folder,
        "invest": bidgame.invest("toy-day", method="score", **alone),
        "screening": bidgame.invest("toy-day", method="screening", **alone),
        "moves": bidgame.invest("toy-day", method="entry-exit", **alone),
        "mixes": bidgame.invest("toy-day", method="sweep", by="entry-exit", pricing="fixed,relaxed", **alone),
        "reproduce": Reproduction(reference=game, games=(game,), published=study),
    }
    return {kind: open_results(result) for kind, result in made.items()}


def page_of(result):
    return report_page(result, {}, lambda: None)


def answer_of(result):
    return html.unescape(" ".join(re.findall('class="answer">(.*?)</p>', page_of(result))))


def test_every_kind_of_report_fits_a4_and_a_phone(tab, results):
    for kind, result in results.items():
        tab.page.set_content(page_of(result))
        assert_nothing_is_cut_off(tab.page)
        headers = tab.page.locator("th").all_text_contents()
        assert headers and not [header for header in headers if re.search(r"\w_\w", header)], kind
        assert not re.search(r"\b(nan|None)\b", tab.page.inner_text("body")), kind


def test_a_table_of_41_columns_loses_none(tab):
    headers, cells = [f"Technology {at}" for at in range(41)], ["x" * 150, *(f"{at},647,085,400" for at in range(40))]
    tab.page.set_content(document("Wide", [table(headers, [cells])]))
    assert_nothing_is_cut_off(tab.page)
    assert set(tab.page.locator("td").all_text_contents()) == set(cells)


def test_the_report_needs_no_other_file_and_keeps_names_as_text(tab, game, tmp_path):
    charts = {"profits": charts_of(game)["profits"]}
    (tmp_path / "alone.html").write_text(report_page(game, charts, lambda: None), "utf-8")
    handler = functools.partial(http.server.SimpleHTTPRequestHandler, directory=tmp_path)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        tab.page.goto(url := f"http://127.0.0.1:{server.server_port}/alone.html")
        server.shutdown()
    page = tab.page
    assert (tab.requests, tab.faults) == ([url], [])
    assert page.locator("h1").inner_text() == page.title() == "A bidding game on <i>$c$"
    assert page.locator("b, i, script").count() == 0
    cells = page.locator("td").all_inner_texts()
    assert {*AWKWARD, f"{game.producer_surplus:,.0f}", f"{100 * game.outside_band_share:.2f}"} <= set(cells)
    assert page.evaluate("[...document.images].map(image => image.naturalWidth > 0 && !!image.alt)") == [True] * 2
    assert_nothing_is_cut_off(page)
    page.set_viewport_size({"width": 390, "height": 800})
    assert page.locator("img:visible").get_attribute("width") == "360"
    page.emulate_media(media="print")
    assert page.locator("img:visible").get_attribute("width") == "900"


def test_a_run_is_compared_with_the_truthful_market(game):
    day = bidgame.clear(awkward_case(), recovery="cost")
    assert f"which is {game.consumer_payment - day.consumer_payment:,.0f} $ (" in answer_of(game)
    for truthful in (game.truthful_market.copy(), from_opening_round(game.case, game.options, game.table)):
        assert list(truthful.pop("profit").values()) == pytest.approx(list(day.settlements["profit"]))
        assert truthful == pytest.approx({name: getattr(day, name) for name in truthful})
    assert "than in the truthful market" in answer_of(bidgame.load_run(HERE / "format_1"))
    assert "were not kept" in answer_of(replace(game, truthful_market={}))


def test_each_kind_leads_with_its_answer(results):
    cheapest = results["prices"].rules["consumer_payment"].min()
    words = {
        "scenarios": "The 2 scenarios all get the same offers",
        "network": "Congestion rent is",
        "sweep": "The sweep varies recovery mechanism",
        "audit": f"gains most: {results['audit'].table['gain'].max():,.0f} $",
        "prices": f": {cheapest:,.0f} $",
        "equilibria": "in the truthful market",
        "invest": f"The total cost is {results['invest'].total_cost:,.0f} USD a year",
        "mixes": "compares 2 pricing rules",
        "reproduce": "away from the published",
    }
    assert [kind for kind in words if words[kind] not in answer_of(results[kind])] == []
    assert ">1,234<" in page_of(results["reproduce"])
    assert "by firm" in page_of(results["scenarios"]) and "by firm" not in page_of(results["run"])


def test_unused_options_are_left_out_and_captions_fit_the_bidders(results):
    assert "--epsilon" in page_of(results["run"]) and "--inertia" not in page_of(results["run"])
    assert "A best response takes" in charts_of(results["run"])["curves"].caption
    learners = replace(results["run"], options=results["run"].options | {"strategy": "q-learning"})
    assert "need not be its highest point" in charts_of(learners)["curves"].caption


def test_a_nash_gap_of_few_rounds_says_so():
    learners = bidgame.run(awkward_case(), strategy="q-learning", rounds=10, workers=1)
    assert "That was measured in only 1 of the 5 rounds." in answer_of(learners)
    assert PARAMETERS["learning_rate"] in page_of(learners)


def test_the_curves_name_the_round_that_they_are_against(game):
    assert game.cycle is None or game.cycle.period > 1
    subtitle = charts_of(game)["curves"].draw().texts[1].get_text().replace("\n", " ")
    assert f"against the others' offers of round {game.rounds_played - 1}." in subtitle


def test_mixes_at_one_level_of_renewables_are_bars(results):
    rows = results["mixes"].tables["sweep"]
    figure = bidgame.plot(results["mixes"], width="88mm").figures["sweep"]
    nuclear, *_, cost_gaps = (list(axes.containers[0].datavalues) for axes in figure.axes)
    assert nuclear == pytest.approx([rows["planner_capacity_mw:Nuclear"][0] / 1e3, *rows["capacity_mw:Nuclear"] / 1e3])
    assert cost_gaps == pytest.approx([0, *rows["cost_gap_pct"]], abs=1e-6)
    assert not collisions(figure)


@pytest.mark.parametrize(("ratio", "shown"), [(0.9985, "99.85"), (0.999996, "99.9996"), (1 - 1e-13, "100.00")])
def test_a_loss_is_never_rounded_to_breaking_even(ratio, shown):
    assert TERMS["recovery_ratio"].cell(ratio) == shown


@pytest.mark.parametrize("kind", ["prices", "equilibria"])
def test_the_figures_of_prices_and_equilibria_fit_a_journals_column(results, kind):
    figures = bidgame.plot(results[kind], width="88mm").figures
    assert len(figures) == 3
    assert {name: found for name, figure in figures.items() if (found := collisions(figure))} == {}


@pytest.mark.parametrize(("kind", "name"), [("prices", "rules"), ("equilibria", "offers")])
def test_their_tables_may_be_sorted_but_not_cut(results, kind, name, tmp_path):
    file = shutil.copytree(results[kind].folder, tmp_path / "copy") / f"{name}.csv"
    header, *lines = file.read_text("utf-8").splitlines()
    file.write_text("\n".join([header, *reversed(lines)]), "utf-8")
    pd.testing.assert_frame_equal(getattr(open_results(file.parent), name), getattr(results[kind], name))
    file.write_text("\n".join([header, *lines[1:]]), "utf-8")
    with pytest.raises(bidgame.InputError, match="is damaged"):
        open_results(file.parent)


@pytest.mark.parametrize(
    ("folder", "words"),
    [
        ("prices_format_1", "Consumers pay least under “fixed”: 17,500 EUR"),
        ("equilibria_format_1", "Consumers pay 23,177 EUR there."),
        ("sweep_format_1", "The lowest consumer payment, 23,396 EUR"),
    ],
)
def test_the_folders_of_format_1_are_reported(folder, words):
    assert words in answer_of(open_results(HERE / folder))


def test_a_search_that_found_no_mix_is_reported(results):
    nothing = replace(results["invest"], mix=None, total_cost=None, figures={"planner_cost": 5e6}, tables={})
    assert "The total cost is" not in page_of(nothing) and ">5,000,000<" in page_of(nothing)
    rows = results["mixes"].tables["sweep"].filter(regex="^(renewable|pricing|planner)").assign(ended="none")
    assert "none breaks even" in page_of(replace(results["mixes"], tables={"sweep": rows}))


def test_a_report_replaces_no_other_file_unasked(cli, game, tmp_path):
    (own := tmp_path / "mine.html").write_text("mine")
    assert cli("report", game.folder, "--out", own).status == 2
    assert own.read_text() == "mine"
    assert "is a folder" in cli("report", game.folder, "--out", tmp_path).err
