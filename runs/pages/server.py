"""Solara's server, kept to this computer: it answers no other, and asks none for anything."""

import os

import solara.server.settings
import solara.settings
import uvicorn
from starlette.applications import Starlette
from starlette.datastructures import Headers
from starlette.middleware import Middleware
from starlette.responses import PlainTextResponse
from starlette.routing import Mount
from starlette.staticfiles import StaticFiles
from starlette.types import ASGIApp, Receive, Scope, Send
from starlette.websockets import WebSocketClose

from .live_game import Setup

PAGE_MODULE = f"{__package__}.app"
OWN_NAMES = ("127.0.0.1", "localhost")


def build_server(setup: Setup) -> uvicorn.Server:
    settings = solara.server.settings
    settings.telemetry.mixpanel_enable = False
    settings.main.mode = "production"  # the other mode loads a frame from Solara's site
    settings.theme.show_banner = False
    solara.settings.assets.proxy = True  # scripts come from this server, in any terminal
    solara.settings.main.check_hooks = "off"  # it would warn about Mesa's code
    os.environ["SOLARA_APP"] = PAGE_MODULE

    from solara.server import starlette as served  # it reads the settings as it is imported

    from . import app

    app.served = setup
    # Solara's own route would download any script that is not installed.
    scripts = Mount("/_solara/cdn", StaticFiles(directory=settings.assets.proxy_cache_dir))
    site = Starlette(
        routes=[scripts, *served.routes],
        middleware=[Middleware(own_pages_only), *served.middleware],
        lifespan=served.lifespan,
    )
    return uvicorn.Server(uvicorn.Config(site, log_level="error", timeout_graceful_shutdown=2))


def own_pages_only(app: ASGIApp) -> ASGIApp:
    """Any site that the user has open can make the browser call a local port. Such calls name that site."""

    async def guarded(scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan" or _is_own(Headers(scope=scope)):
            await app(scope, receive, send)
        elif scope["type"] == "websocket":
            await WebSocketClose()(scope, receive, send)
        else:
            await PlainTextResponse("bidgame answers only its own page, on 127.0.0.1.", 403)(scope, receive, send)

    return guarded


def _is_own(headers: Headers) -> bool:
    host = headers.get("host", "")
    return host.partition(":")[0] in OWN_NAMES and headers.get("origin", f"http://{host}") == f"http://{host}"
