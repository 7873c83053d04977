"""The phone app, connected to a simulated unit. Only `navigator.bluetooth` is replaced."""

from collections.abc import Sequence
from pathlib import Path

from aiohttp import web

from paee.app.server import add_files
from paee.app.site import site_files
from paee.app.updates import update_files
from paee.simulator.phone.radio import PhoneRadio

__all__ = ["PhoneRadio", "add_phone_app"]

_PAGE = Path(__file__).with_name("page")
_APP_SCRIPT = b'<script type="module" src="main.js">'
_STAND_IN_SCRIPT = b'<script type="module" src="stand-in/bluetooth.js"></script>\n'


def add_phone_app(app: web.Application, radio: PhoneRadio, updates: Sequence[Path] = ()) -> None:
    """Serve the app at /app/. The caller keeps the world running."""
    files = site_files() | {f"stand-in/{path.name}": path.read_bytes() for path in _PAGE.iterdir()}
    files["index.html"] = files["index.html"].replace(_APP_SCRIPT, _STAND_IN_SCRIPT + _APP_SCRIPT)
    app.router.add_get("/app/stand-in/radio", radio.attend)
    add_files(app, "/app/", files | update_files(updates))
