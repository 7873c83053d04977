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
    from typing import Any

    from paee_device.unit import Unit

_PAUSE_S = const(300)
_IDLE_MS = const(60_000)


class Fence:
    """Stands for a part of the loop, and drops it if it fails."""

    def __init__(self, make: "Callable[[], Any]", unit: "Unit | None") -> None:
        self._unit = unit
        try:
            self._part = make()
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
        report(error, self._unit)


def pause(feed: "Callable[[], None]") -> None:
    """Even safe mode crashes. Spare the flash, and listen to the cable, before each new try."""
    print("paee keeps crashing. Connect it and run `paee flash`.")
    for _ in range(_PAUSE_S):
        feed()
        time.sleep_ms(1000)


def report(error: Exception, unit: "Unit | None") -> None:
    sys.print_exception(error)
    text = io.StringIO()
    sys.print_exception(error, text)
    log(text.getvalue(), unit)


def log(detail: str, unit: "Unit | None") -> None:
    try:
        crashlog.add("%s, firmware %s" % (_describe_time(unit), VERSION), detail)
    except (OSError, MemoryError) as error:
        print("The crash was not logged:", repr(error))


def _describe_time(unit: "Unit | None") -> str:
    if not (unit and unit.clock.is_set):
        return "time unknown"
    days, minutes = divmod(unit.clock.utc_s() // 60, 1440)
    return "%d-%02d-%02d %02d:%02d UTC" % (date(days) + divmod(minutes, 60))
