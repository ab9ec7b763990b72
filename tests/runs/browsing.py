"""Headless Chromium, which can reach only the servers that the tests start."""

import shutil
from types import SimpleNamespace
from urllib.parse import urlsplit

import pytest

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
A4_PX = 688  # between the margins
CUT_OFF = """() => [...document.querySelectorAll("h1, p, td, th, dd, img")]
    .filter(part => part.getBoundingClientRect().right > innerWidth || part.scrollWidth > part.clientWidth + 1)
    .map(part => part.outerHTML.slice(0, 100))"""


def assert_nothing_is_cut_off(page):
    for media, width_px in (("print", A4_PX), ("screen", 390), ("screen", 840)):
        page.emulate_media(media=media)
        page.set_viewport_size({"width": width_px, "height": 800})
        assert page.evaluate(CUT_OFF) == [], (media, width_px)
        assert page.evaluate("document.documentElement.scrollWidth") <= width_px


@pytest.fixture(scope="module")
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
