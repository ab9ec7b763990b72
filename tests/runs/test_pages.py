"""The report in headless Chromium."""

import functools
import http.server
import threading

import pytest
from pictured import AWKWARD, awkward_case

import bidgame


@pytest.fixture(scope="module")
def game(tmp_path_factory):
    return bidgame.run(awkward_case(), recovery="regulated", epsilon=4, rounds=8, out=tmp_path_factory.mktemp("game"))


def test_the_report_needs_no_other_file_and_keeps_names_as_text(tab, game, tmp_path):
    bidgame.report(game.folder, out=tmp_path / "alone.html")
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
    assert page.evaluate("[...document.images].map(image => image.naturalWidth > 0 && !!image.alt)") == [True] * 6
    page.set_viewport_size({"width": 400, "height": 800})
    assert page.evaluate("document.documentElement.scrollWidth") <= 400


def test_a_report_replaces_no_other_file_unasked(cli, game, tmp_path):
    (own := tmp_path / "mine.html").write_text("mine")
    assert cli("report", game.folder, "--out", own).status == 2
    assert own.read_text() == "mine"
    assert "is a folder" in cli("report", game.folder, "--out", tmp_path).err
