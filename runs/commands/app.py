"""`app`: a page on which to play games, read their rounds, and compare them."""

import os
import socket
import sys
import threading
import webbrowser
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Unpack

from ...market.errors import InputError
from ..calls import CaseSource
from ..options.keywords import GameKeywords
from ..options.signatures import showing_keywords
from ..pages.app.launch import Launch
from ..pages.app.server import Server
from ..pages.app.workbench import Workbench

LOOPBACK = "127.0.0.1"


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
    bench = Workbench(Launch(case, options))
    with _listen(port) as listener:
        bench.open()
        server, url = Server(listener, bench), f"http://{LOOPBACK}:{listener.getsockname()[1]}/"
        threading.Thread(target=server.serve_forever, daemon=True).start()
        with suppress(KeyboardInterrupt):
            print(f"The app is at {url} until you press Ctrl-C.", file=sys.stderr, flush=True)
            if browser:
                threading.Thread(target=webbrowser.open, args=[url], daemon=True).start()  # a text browser would block
            bench.work()  # in this thread, so that Ctrl-C ends a round as it does in `run`
        server.shutdown()
    return App(url)


def _listen(port: int) -> socket.socket:
    if port not in range(2**16):
        raise InputError(f"--port must be from 0 to 65535, not {port}.")
    try:
        return socket.create_server((LOOPBACK, port))
    except OSError as error:
        reason = os.strerror(error.errno) if error.errno else error
        raise InputError(f"Cannot use port {port}: {reason}. Choose another, or --port 0 for any free one.") from error
