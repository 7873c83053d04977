"""What the guard does once something has crashed."""

import io
import sys
import time

from micropython import const

from paee_device import VERSION
from paee_device.records.calendar import date
from paee_device.system import crashlog

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from paee_device.app import App
    from paee_device.interfaces import Part

_PAUSE_S = const(300)
_IDLE_MS = const(60_000)


class FaultIsolatedPart:
    """Wraps a part of the loop, and drops it if it fails."""

    def __init__(self, create: "Callable[[App], Part]", app: "App") -> None:
        self._app = app
        try:
            self._part: Part | None = create(app)
        except Exception as error:
            self._drop(error)

    def poll(self) -> int:
        try:
            if self._part:
                return self._part.poll()
        except Exception as error:
            self._drop(error)
        return _IDLE_MS

    def _drop(self, error: Exception) -> None:
        self._part = None
        report(error, self._app)


def pause(feed: "Callable[[], None]") -> None:
    """Even safe mode crashes. Wait before each new try, to save the flash and allow a repair."""
    print("paee keeps crashing. Connect it and run `paee flash`.")
    for _ in range(_PAUSE_S):
        feed()
        time.sleep_ms(1000)


def report(error: Exception, app: "App | None") -> None:
    sys.print_exception(error)
    text = io.StringIO()
    sys.print_exception(error, text)
    log(text.getvalue(), app)


def log(detail: str, app: "App | None") -> None:
    try:
        crashlog.add("%s, firmware %s" % (_describe_time(app), VERSION), detail)
    except (OSError, MemoryError) as error:
        print("The crash was not logged:", repr(error))


def _describe_time(app: "App | None") -> str:
    if not (app and app.device.clock.is_set):
        return "time unknown"
    days, minutes = divmod(app.device.clock.utc_s() // 60, 1440)
    return "%d-%02d-%02d %02d:%02d UTC" % (date(days) + divmod(minutes, 60))
