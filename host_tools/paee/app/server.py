"""Serves the app's site to a browser on this computer."""

import os
from collections.abc import AsyncIterator, Mapping
from contextlib import asynccontextmanager
from pathlib import PurePosixPath

from aiohttp import web

from paee.core.errors import InputError

LOOPBACK = "127.0.0.1"
_CONTENT_TYPES = {
    ".css": "text/css",
    ".html": "text/html",
    ".js": "text/javascript",
    ".json": "application/json",
    ".png": "image/png",
    ".ttf": "font/ttf",
    ".txt": "text/plain",
    ".wasm": "application/wasm",
    ".webmanifest": "application/manifest+json",
}
_HEADERS = {
    "Cache-Control": "no-cache",
    "Content-Security-Policy": "frame-ancestors 'none'",  # the rest of the policy is in the page
    "X-Content-Type-Options": "nosniff",
}


def add_files(app: web.Application, prefix: str, files: Mapping[str, bytes]) -> None:
    """Serve `files` under `prefix`, which starts and ends with a slash."""

    async def send(request: web.Request) -> web.Response:
        name = request.match_info["name"] or "index.html"
        if name not in files:
            raise web.HTTPNotFound
        kind = _CONTENT_TYPES.get(PurePosixPath(name).suffix, "application/octet-stream")
        return web.Response(body=files[name], content_type=kind, headers=_HEADERS)

    app.router.add_get(prefix + "{name:.*}", send)


@asynccontextmanager
async def listen(app: web.Application, port: int) -> AsyncIterator[str]:
    """Serve `app` on the loopback interface, and yield its address. Port 0 takes a free one."""
    runner = web.AppRunner(app, access_log=None, shutdown_timeout=0.1)
    await runner.setup()
    try:
        try:
            await web.TCPSite(runner, LOOPBACK, port).start()
        except OSError as error:
            cause = os.strerror(error.errno) if error.errno else error
            raise InputError(
                f"cannot listen on port {port}: {cause}. Stop the program that uses it, or give"
                " another `port`."
            ) from error
        yield f"http://{LOOPBACK}:{runner.addresses[0][1]}/"
    finally:
        await runner.cleanup()
