"""The report and the app in headless Chromium, which can reach only the servers that these tests start."""

import functools
import http.client
import http.server
import re
import shutil
import signal
import socket
import subprocess
import sys
import threading
from importlib import metadata
from types import SimpleNamespace
from urllib.parse import urlsplit

import pytest
from pictured import AWKWARD, awkward_case

import bidgame
from bidgame.runs.labels import outcome_label

PATIENCE_MS = 120_000
QUIET_CHROMIUM = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]
# The command line, in a process that reports and stops any attempt to reach another computer.
OFFLINE_BIDGAME = """
import sys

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


@pytest.fixture
def browser():
    playwright = pytest.importorskip("playwright.sync_api", reason="Playwright comes with the extra `dev`")
    if (chromium := shutil.which("chromium")) is None:
        pytest.skip("chromium is not on the PATH")
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=chromium, args=QUIET_CHROMIUM)


@pytest.fixture
def tab(browser):
    page = browser.new_page(viewport={"width": 1400, "height": 900})
    page.set_default_timeout(PATIENCE_MS)
    seen = SimpleNamespace(page=page, requests=[], faults=[])

    def loopback_only(route):
        seen.requests.append(url := route.request.url)
        if urlsplit(url).hostname == "127.0.0.1":
            route.continue_()
        else:
            seen.faults.append(url)
            route.abort()

    page.route("**/*", loopback_only)
    page.on("pageerror", seen.faults.append)
    page.on("response", lambda response: response.status >= 400 and seen.faults.append(response.url))
    yield seen
    page.close()


@pytest.fixture(scope="module")
def game(tmp_path_factory):
    return bidgame.run(awkward_case(), recovery="regulated", epsilon=4, rounds=8, out=tmp_path_factory.mktemp("game"))


@pytest.fixture(scope="module")
def app_url(game):
    pytest.importorskip("solara", reason="Solara comes with the extra `app`")
    command = [sys.executable, "-c", OFFLINE_BIDGAME, "app", game.folder, "--port", "0", "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True) as server:
        try:
            greeting = server.stderr.readline()
            url = re.search(r"http://127\.0\.0\.1:\d+/", greeting)
            assert url, greeting
            yield url[0]
            server.send_signal(signal.SIGINT)
            assert (server.communicate(timeout=60)[1], server.returncode) == ("", 0)
        finally:
            server.kill()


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


def test_the_app_steps_plays_and_changes_the_mechanism(tab, app_url, game):
    page = tab.page

    def wait_for(words):
        page.get_by_text(words, exact=True).wait_for()

    def press(name):
        page.get_by_role("button", name=name).click()

    def play_to_the_end(**options):
        expected = bidgame.run(awkward_case(), rounds=8, **options)
        press("▶")
        wait_for(f"Round {expected.rounds_played}: {outcome_label(expected)}")

    page.goto(app_url)
    wait_for("Round 1")
    wait_for("bidgame: <i>$c$")
    picture = page.locator(".game img")
    opening = picture.screenshot()
    press("Step")
    wait_for("Round 2")
    assert picture.screenshot() != opening
    controls, shown = page.locator(".controls").bounding_box(), picture.bounding_box()
    assert controls["x"] + controls["width"] <= shown["x"]

    page.get_by_role("slider").press("ArrowLeft")
    wait_for("ε ($/MWh): 3")
    wait_for("Round 1")
    press("Why this offer")
    wait_for("Play a round to see this.")
    press("Profits")
    play_to_the_end(recovery="regulated", epsilon=3)

    page.locator(".v-select").click()
    page.get_by_text("variable-cost", exact=True).click()
    wait_for("α (share of variable cost): 0.05")
    wait_for("Round 1")
    press("Step")
    wait_for("Round 2")
    press("Reset")
    wait_for("Round 1")
    assert tab.faults == []


@pytest.mark.parametrize(
    ("path", "headers", "status"),
    [
        ("/", {}, 200),
        ("/", {"Host": "elsewhere.invalid"}, 403),
        ("/", {"Origin": "http://elsewhere.invalid"}, 403),
        ("/_solara/cdn/absent@1/script.js", {}, 404),  # and no attempt to download it
    ],
)
def test_the_app_answers_only_its_own_page(app_url, path, headers, status):
    connection = http.client.HTTPConnection(urlsplit(app_url).netloc, timeout=60)
    connection.request("GET", path, headers=headers)
    assert connection.getresponse().status == status
    connection.close()


def test_the_app_refuses_a_wrong_call_before_it_serves(cli, small):
    pytest.importorskip("solara", reason="Solara comes with the extra `app`")
    with socket.create_server(("127.0.0.1", 0)) as taken:
        for flags, status, words in [
            (["--port", taken.getsockname()[1]], 2, "--port 0"),
            (["--port", 70000], 2, "65535"),
            (["--port", 0, "--epsilon", 3], 2, "does not apply"),
            (["--port", 0, "--demand-scale", 9], 1, "infeasible"),
        ]:
            done = cli("app", small, "--no-browser", *flags)
            assert done.status == status and words in done.err


def test_without_its_extra_the_app_says_how_to_install_it(cli, monkeypatch):
    def absent(package):
        raise metadata.PackageNotFoundError(package)

    monkeypatch.setattr(metadata, "version", absent)
    done = cli("app", "--port", 0, "--no-browser")
    assert done.status == 2 and 'pip install ".[app]"' in done.err
