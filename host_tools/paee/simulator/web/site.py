"""The page and its WebSocket, for a browser on this computer alone."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from importlib.resources import files

import numpy as np
from aiohttp import WSCloseCode, web
from aiohttp.typedefs import Handler

from paee.app.server import LOOPBACK, listen
from paee.image.artwork.fonts import font_bytes
from paee.simulator.phone import PhoneRadio, add_phone_app
from paee.simulator.web.player import Player

_SEND_EVERY_S = 0.04
_LONGEST_REQUEST_BYTES = 256
_FILES = {
    "/": ("unit.html", "text/html"),
    "/unit.css": ("unit.css", "text/css"),
    "/unit.js": ("unit.js", "text/javascript"),
}
_HEADERS = {
    "Cache-Control": "no-store",
    "Content-Security-Policy": "default-src 'self'; img-src data:; frame-ancestors 'none'",
    "Cross-Origin-Resource-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}


@asynccontextmanager
async def open_site(player: Player, port: int) -> AsyncIterator[str]:
    """Yield the page's address."""

    async def socket(request: web.Request) -> web.WebSocketResponse:
        return await _serve_socket(request, player)

    app = web.Application(middlewares=[_own_origin_only])
    app.router.add_get("/socket", socket)
    app.router.add_get("/font.ttf", _font)
    for path in _FILES:
        app.router.add_get(path, _file)
    add_phone_app(app, PhoneRadio(player.session.air, opens_pairing=True))
    async with listen(app, port) as address:
        yield address


@web.middleware
async def _own_origin_only(request: web.Request, handler: Handler) -> web.StreamResponse:
    """Another site's page may reach loopback too: by its address, or by a name that leads here."""
    port = request.get_extra_info("sockname")[1]
    suffix = "" if port == 80 else f":{port}"
    host = request.headers.get("Host", "").lower()
    is_own_host = host in (LOOPBACK + suffix, "localhost" + suffix)
    if not is_own_host or request.headers.get("Origin", f"http://{host}") != f"http://{host}":
        raise web.HTTPForbidden(text=f"Open http://{LOOPBACK}{suffix}/ itself.")
    return await handler(request)


async def _file(request: web.Request) -> web.Response:
    name, kind = _FILES[request.path]
    text = (files("paee.simulator.web") / "page" / name).read_text(encoding="utf-8")
    return web.Response(text=text, content_type=kind, headers=_HEADERS)


async def _font(request: web.Request) -> web.Response:
    return web.Response(body=font_bytes("Medium"), content_type="font/ttf", headers=_HEADERS)


async def _serve_socket(request: web.Request, player: Player) -> web.WebSocketResponse:
    socket = web.WebSocketResponse(max_msg_size=_LONGEST_REQUEST_BYTES, compress=False)
    await socket.prepare(request)
    sending = asyncio.create_task(_send_changes(socket, player))
    try:
        async for message in socket:
            player.request(message.json())
    except (ValueError, TypeError):
        await socket.close(code=WSCloseCode.UNSUPPORTED_DATA)
    finally:
        sending.cancel()
        player.controls.release_all()
    return socket


async def _send_changes(socket: web.WebSocketResponse, player: Player) -> None:
    """Only the latest picture is sent, so a slow page never holds up the unit."""
    picture, state, listed, sent = None, None, player.segments, 0
    with suppress(ConnectionError):
        await socket.send_json({"about": player.about()})
        while True:
            if picture is None or not np.array_equal(picture, player.picture):
                picture = player.picture
                await socket.send_bytes(picture.tobytes())
            if listed is not player.segments:
                listed, sent = player.segments, 0
                await socket.send_json({"reset": True})
            segments = listed[sent:]
            if segments or state != player.state():
                state, sent = player.state(), sent + len(segments)
                await socket.send_json({"state": state, "segments": segments})
            await asyncio.sleep(_SEND_EVERY_S)
