"""The app in headless Chromium. One server serves all these tests, and the last of them stops it."""

import io
import re
import shlex
import signal
import subprocess
import sys
import zipfile
from types import SimpleNamespace

import pandas as pd
import pytest
from browsing import assert_nothing_is_cut_off
from pictured import AWKWARD, awkward_case

import bidgame
from bidgame.runs.labels import outcome_label

# The command line, in a process that reports and stops any attempt to reach another computer.
OFFLINE_BIDGAME = """
import signal
import sys

signal.signal(signal.SIGINT, signal.default_int_handler)  # a job in the background inherits a deaf one

def stay_home(event, arguments):
    if event in ("socket.getaddrinfo", "socket.connect"):
        host = arguments[0] if event == "socket.getaddrinfo" else arguments[1][0]
        if host != "127.0.0.1":
            print("Tried to reach", host, file=sys.stderr)
            raise OSError("offline")

sys.addaudithook(stay_home)
from bidgame.runs.cli import main
main()
"""


BIDDERS = """
class Tiring:
    def choose(self, generator):
        return generator.best_response() if generator.rounds_played < 3 else 1 / 0
"""
VIEWS = ("Result", "All rounds", "One round", "One unit", "Compare")


@pytest.fixture(scope="module")
def app(browser, tmp_path_factory):
    folder = tmp_path_factory.mktemp("app")
    case = bidgame.run(awkward_case(), rounds=1, out=folder / "game").folder / "case"
    (folder / "bidders.py").write_text(BIDDERS)
    flags = ["--strategy", f"{folder / 'bidders.py'}:Tiring", "--rounds", "8", "--port", "0", "--no-browser"]
    command = [sys.executable, "-c", OFFLINE_BIDGAME, "app", case, *flags]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True) as server:
        try:
            greeting = server.stderr.readline()
            url = re.search(r"http://127\.0\.0\.1:\d+/", greeting)
            assert url, greeting
            yield SimpleNamespace(url=url[0], server=server, case=case, strategy=flags[1])
        finally:
            server.kill()


@pytest.fixture
def page(tab, app):
    """The page, without the games of earlier tests."""
    for game in tab.page.request.get(f"{app.url}games").json()["games"]:
        tab.page.request.post(f"{app.url}games/{game['number']}/remove")
    tab.page.set_default_timeout(30_000)
    tab.page.goto(app.url)
    tab.page.locator("#empty").wait_for()
    yield tab.page
    assert [fault for fault in tab.faults if fault != f"{app.url}games"] == []  # a refused choice is no fault


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def wait_for(page, words):
    page.get_by_text(words).first.wait_for()


def start(page, button="Play a new game", **choices):
    page.evaluate("document.querySelectorAll('details').forEach((group) => (group.open = true))")
    for name, value in ({"strategy": "best-response"} | choices).items():
        field = page.locator(f'[name="{name}"], [name="recovery_option.{name}"]')
        field.select_option(value) if field.evaluate("field => field.tagName") == "SELECT" else field.fill(str(value))
    press(page, button)


def play_to_the_end(page, app, **options):
    expected = bidgame.run(app.case, rounds=8, **options)
    start(page, **options)
    wait_for(page, f"Ended: {outcome_label(expected)}")
    wait_for(page, re.compile(f"^Consumers pay {expected.consumer_payment:,.0f}"))
    return expected


def look_at(page, view):
    press(page, view)
    page.locator("#view[aria-busy=false] > *").first.wait_for()


def test_an_error_in_play_leaves_the_page_and_its_rounds(page, app, cli, tmp_path):
    start(page, strategy=app.strategy)
    wait_for(page, "Stopped after round 3")
    in_the_terminal = cli("run", app.case, "--strategy", app.strategy, "--out", tmp_path / "out").err
    assert "ZeroDivisionError" in page.inner_text("#error") and page.inner_text("#error") in in_the_terminal
    look_at(page, "One unit")
    wait_for(page, "In round 3, <b>x offered")

    start(page, recovery="regulated", epsilon="ten")
    wait_for(page, "Error: --epsilon must be a finite number, not 'ten'.")
    assert page.inner_text("#status") == "Stopped after round 3"


def test_a_reload_keeps_the_choices_the_game_and_the_view(page):
    start(page, "Step through it", recovery="regulated", epsilon=3.25)
    wait_for(page, "Paused after round 1")
    press(page, "Step")
    wait_for(page, "Paused after round 2")
    look_at(page, "One unit")
    page.select_option("#unit", AWKWARD[1])
    page.fill("#round", "1")
    page.select_option("[name=pricing]", "aic")
    page.reload()
    wait_for(page, f"In round 1, {AWKWARD[1]} offered 24.00")
    assert page.inner_text("#status") == "Paused after round 2"
    assert page.input_value("[name='recovery_option.epsilon']") == "3.25"
    assert page.input_value("[name=pricing]") == "aic"


def test_views_can_be_switched_during_play_which_can_be_paused(page):
    start(page, strategy="q-learning", rounds=1_000_000)
    wait_for(page, "Playing round")
    signs = ("So far, consumers pay", "Point at a chart", "consumers paid", "pause the game", "No game has ended")
    for view, words in zip(VIEWS, signs, strict=True):
        press(page, view)
        wait_for(page, words)
    assert page.inner_text("#status").startswith("Playing round")
    press(page, "Pause")
    wait_for(page, "Paused after round")
    look_at(page, "One unit")
    wait_for(page, f"In round {page.inner_text('#status').split()[-1]},")
    wait_for(page, "Why this offer")
    press(page, "End now")
    wait_for(page, "Ended: ")


def test_charts_give_their_values_and_open_a_round(page, app):
    expected = play_to_the_end(page, app, recovery="regulated", epsilon=4)
    look_at(page, "All rounds")
    chart = page.get_by_role("img", name="Consumer payment")
    chart.hover(position={"x": 54, "y": 60})
    tip = page.locator(".tip:visible").inner_text()
    assert "Round: 1" in tip and f"{expected.rounds['consumer_payment'][0]:,.0f}" in tip
    chart.press("ArrowRight")
    chart.press("Enter")
    wait_for(page, f"In round 2, consumers paid {expected.rounds['consumer_payment'][1]:,.0f} $")


def test_a_comparison_downloads_with_commands_that_repeat_it(page, app, cli, tmp_path):
    games = [play_to_the_end(page, app, recovery="regulated", epsilon=2.5), play_to_the_end(page, app, recovery="bid")]
    look_at(page, "Compare")
    row = page.locator("tr", has_text="Producer surplus").locator("td").all_inner_texts()
    assert row == [f"{game.producer_surplus:,.0f}" for game in games]

    def download(name):
        with page.expect_download() as waiting:
            press(page, name)
        return waiting.value.path().read_bytes()

    zipfile.ZipFile(io.BytesIO(download("Tables (CSV)"))).extractall(tmp_path)
    table = pd.read_csv(tmp_path / "comparison.csv")
    assert list(table["command"]) == page.locator("pre").all_inner_texts()
    assert list(table["consumer_payment"]) == pytest.approx([game.consumer_payment for game in games])
    assert cli(*shlex.split(table["command"][0])[1:], "--out", tmp_path / "again").status == 0
    downloaded, again = bidgame.load_run(tmp_path / f"game-{table['game'][0]}"), bidgame.load_run(tmp_path / "again")
    assert downloaded.options == again.options and downloaded.settlements.equals(again.settlements)
    report = download("Report (HTML)").decode()
    assert "--epsilon 2.5" in report and row[1] in report and "<b>x" not in report
    page.goto("about:blank")
    page.set_content(report)
    assert_nothing_is_cut_off(page)


def test_a_narrow_window_cuts_nothing_off_and_names_stay_text(page, app):
    page.set_viewport_size({"width": 390, "height": 800})
    play_to_the_end(page, app, recovery="cost")
    for view in VIEWS:
        look_at(page, view)
        page.locator(".plot text, td").first.wait_for()
        page.evaluate(
            "new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(() => setTimeout(done))))"
        )
        beyond = (
            "(nodes) => nodes.filter((node) => node.getBoundingClientRect().right > 390).map((node) => node.outerHTML)"
        )
        assert page.locator("body *").evaluate_all(beyond) == [], view
        assert AWKWARD[0] in page.inner_text("#view") and page.locator("i, #view b").count() == 0


def test_an_edited_case_is_noticed_and_so_is_a_stopped_server(page, app):
    play_to_the_end(page, app)
    units = app.case / "units.csv"
    units.write_text(units.read_text("utf-8").replace("_first", "renamed"), "utf-8")
    press(page, "Play it again with the new files")
    wait_for(page, "renamed")
    assert not page.is_visible("#edited")

    app.server.send_signal(signal.SIGINT)
    assert (app.server.communicate(timeout=60)[1], app.server.returncode) == ("", 0)
    page.locator("#stopped").wait_for()
    assert "renamed" in page.inner_text("#view") and page.get_by_text("Play a new game", exact=True).is_disabled()
