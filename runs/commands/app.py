"""`app`: a page on which to play a game round by round."""

import asyncio
import os
import socket
import sys
import threading
import warnings
import webbrowser
from contextlib import suppress
from dataclasses import dataclass
from importlib import metadata
from typing import Any, Unpack

from ...market.errors import InputError
from ..calls import CaseSource, read_call
from ..games.play import build_game
from ..options.auction import build_outlook
from ..options.game import GAME_OPTIONS
from ..options.keywords import GameKeywords
from ..options.signatures import showing_keywords
from ..pages.live_game import Setup

LOOPBACK = "127.0.0.1"
EXTRA = ("solara", "solara-assets", "altair")  # Mesa's controls import Altair


@dataclass(frozen=True)
class App:
    url: str

    @property
    def summary(self) -> dict[str, Any]:
        """The JSON document of `bidgame app`."""
        return {"url": self.url}


@showing_keywords()
def app(case: CaseSource = "greece", *, port: int = 8765, browser: bool = True, **options: Unpack[GameKeywords]) -> App:
    """Serve the page on this computer alone, until Ctrl-C. The options are those of `run`; port 0 takes a free one."""
    _require_extra()
    _refuse_a_notebook()
    case, chosen = read_call(case, options, GAME_OPTIONS)
    with _listen(port) as listener:
        setup = Setup(case, chosen, build_outlook(case, chosen))
        build_game(case, chosen, setup.outlook).step()  # bad options and an infeasible case fail before the page

        from ..pages.server import build_server

        server = build_server(setup)
        url = f"http://{LOOPBACK}:{listener.getsockname()[1]}/"
        print(f"The app is at {url} until you press Ctrl-C.", file=sys.stderr, flush=True)
        if browser:
            threading.Thread(target=webbrowser.open, args=[url], daemon=True).start()  # a text browser would block
        with suppress(KeyboardInterrupt), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Cookies with samesite")  # advice for pages within other sites
            server.run([listener])
    return App(url)


def _require_extra() -> None:
    for package in EXTRA:
        try:
            metadata.version(package)
        except metadata.PackageNotFoundError:
            raise InputError(
                f'The app needs {package}, from the extra `app`. In the source folder of bidgame: pip install ".[app]"'
            ) from None


def _refuse_a_notebook() -> None:
    with suppress(RuntimeError):
        asyncio.get_running_loop()
        raise InputError("The app cannot run within a notebook. Start it in a terminal: bidgame app")


def _listen(port: int) -> socket.socket:
    if port not in range(2**16):
        raise InputError(f"--port must be from 0 to 65535, not {port}.")
    try:
        return socket.create_server((LOOPBACK, port))
    except OSError as error:
        reason = os.strerror(error.errno) if error.errno else error
        raise InputError(f"Cannot use port {port}: {reason}. Choose another, or --port 0 for any free one.") from error
