"""The app's server. It answers only its own page, and only on this computer."""

import json
import re
import secrets
import socket
import socketserver
import sys
from collections.abc import Callable
from dataclasses import dataclass
from http.server import BaseHTTPRequestHandler
from importlib import resources
from typing import Any
from urllib.parse import parse_qsl, urlsplit

from ....market.errors import BidgameError, InputError
from ...folders.documents import plain
from ...options.parsing import parse_count, refuse_unknown
from .downloads import DOWNLOADS
from .launch import checked_choices
from .live_game import message_of
from .views import view_of
from .workbench import Workbench

OWN_NAMES = ("127.0.0.1", "localhost")
MOST_BYTES = 100_000  # of a request
TYPES = {"html": "text/html", "css": "text/css", "js": "text/javascript", "json": "application/json"}
HEADERS = {
    "Content-Security-Policy": "default-src 'self'; img-src data:; base-uri 'none'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}


@dataclass(frozen=True)
class Reply:
    content: bytes
    name: str  # its ending gives its type
    status: int = 200
    is_download: bool = False


class Server(socketserver.ThreadingTCPServer):
    daemon_threads = True

    def __init__(self, listener: socket.socket, bench: Workbench) -> None:
        super().__init__(listener.getsockname(), Handler, bind_and_activate=False)
        self.socket.close()
        self.socket, self.bench = listener, bench
        self.session = secrets.token_hex(8)  # by which a page notices that another app has taken the port
        self.files = {
            f"/{file.name}": file.read_bytes() for file in (resources.files(__package__) / "static").iterdir()
        }

    def handle_error(self, request: Any, client_address: Any) -> None:
        if not isinstance(sys.exception(), ConnectionError):  # a reload drops its connections
            super().handle_error(request, client_address)


class Handler(BaseHTTPRequestHandler):
    server: Server

    def do_GET(self) -> None:
        self._answer(self._get)

    def do_POST(self) -> None:
        self._answer(self._post)

    def log_message(self, format: str, *args: Any) -> None:
        """Keep the terminal free of a line for every request."""

    def _get(self, path: str, query: dict[str, str]) -> Reply | None:
        bench, path = self.server.bench, "/index.html" if path == "/" else path
        if path in self.server.files:
            return Reply(self.server.files[path], path)
        if path == "/form":
            return _json(bench.launch.form() | {"session": self.server.session})
        if path == "/games":
            return self._games()
        if path == "/view":
            return _json(view_of(bench, query))
        if path == "/download":
            refuse_unknown("download", [kind := query.get("kind", "")], DOWNLOADS)
            games = [bench.game(parse_count("games", number)) for number in query.get("games", "").split(",")]
            name, content = DOWNLOADS[kind](games)
            return Reply(content, name, is_download=True)
        return None

    def _post(self, path: str, query: dict[str, str]) -> Reply | None:
        bench, sent = self.server.bench, self._sent()
        if path == "/games":
            return self._games(added=bench.add(checked_choices(sent)).number)
        if not (match := re.fullmatch(r"/games/(\d{1,9})/(play|step|pause|end|remove)", path)):
            return None
        getattr(bench, match[2])(bench.game(int(match[1])))
        return self._games()

    def _games(self, **more: int) -> Reply:
        return _json({"session": self.server.session, "games": self.server.bench.state(), **more})

    def _sent(self) -> Any:
        length = parse_count("Content-Length", self.headers.get("Content-Length", "0"))
        if length > MOST_BYTES:
            raise InputError(f"The choices can have at most {MOST_BYTES:,} bytes.")
        try:
            return json.loads(self.rfile.read(length) or "{}")
        except (ValueError, RecursionError):
            raise InputError("The request is not JSON.") from None

    def _answer(self, route: Callable[[str, dict[str, str]], Reply | None]) -> None:
        address = urlsplit(self.path)
        if not self._is_own(address.path):
            reply = _json({"error": "bidgame answers only its own page, on 127.0.0.1."}, 403)
        else:
            try:
                reply = route(address.path, dict(parse_qsl(address.query))) or _json({"error": "No such page."}, 404)
            except Exception as error:
                reply = _json({"error": message_of(error)}, 400 if isinstance(error, BidgameError) else 500)
        kind = TYPES.get(reply.name.rpartition(".")[2])
        headers = {"Content-Type": f"{kind}; charset=utf-8" if kind else "application/zip", **HEADERS}
        if reply.is_download:
            headers["Content-Disposition"] = f'attachment; filename="{reply.name}"'
        self.send_response(reply.status)
        for name, value in (headers | {"Content-Length": str(len(reply.content))}).items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(reply.content)

    def _is_own(self, path: str) -> bool:
        """Say whether the app's own page made this request.

        Any site that the user has open can make the browser call a local port, but the headers then name that site.
        """
        host = self.headers.get("Host", "")
        return (
            host.partition(":")[0] in OWN_NAMES
            and self.headers.get("Origin", f"http://{host}") == f"http://{host}"
            and (path == "/" or self.headers.get("Sec-Fetch-Site", "none") in ("none", "same-origin"))
        )


def _json(document: dict[str, Any], status: int = 200) -> Reply:
    return Reply(json.dumps(plain(document), allow_nan=False).encode(), ".json", status)
