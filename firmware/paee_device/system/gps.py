"""Finds a GPS receiver, if one is fitted, and reports its speed.

Listening keeps the processor awake, so it stops while there is nothing to learn from it.
"""

from time import ticks_add, ticks_diff, ticks_ms

from paee_device.meter.meter import NO_SPEED
from paee_device.native import const
from paee_device.records.activities import UNKNOWN, is_idle

TYPE_CHECKING = False
if TYPE_CHECKING:
    from paee_device.device import Device
    from paee_device.drivers.nmea import Nmea
    from paee_device.interfaces import Board

_POLL_MS = const(250)  # at 38400 baud, the UART's buffer lasts this long
_STALE_MS = const(5000)
_MOVING_CM_S = const(150)
_LINGER_MS = const(300_000)  # after the last movement, of the wearer or over the ground
_PROBE_MS = const(2500)
_FIX_MS = const(8000)  # for a receiver that was on a minute ago
_DOZE_MS = const(60_000)
_UNFITTED_MS = const(900_000)


class Gps:
    def __init__(self, board: "Board", device: "Device") -> None:
        self._board = board
        self._device = device
        self._nmea: Nmea | None = None
        self._is_fitted = False
        self._heard_at = self._until = ticks_ms()  # the end of this spell, listening or not
        self._switch(True, _PROBE_MS)

    def poll(self) -> int:
        status = self._device.status
        activity = self._device.recorder.activity
        is_active = self._is_fitted and not (is_idle(activity) or activity == UNKNOWN)
        if status.gps_on:
            self._listen(is_active)
        left_ms = ticks_diff(self._until, ticks_ms())
        if status.gps_on and left_ms <= 0:
            self._switch(False, _DOZE_MS if self._is_fitted else _UNFITTED_MS)
        elif not status.gps_on and (left_ms <= 0 or is_active):
            self._switch(True, _FIX_MS if self._is_fitted else _PROBE_MS)
        return _POLL_MS if status.gps_on else ticks_diff(self._until, ticks_ms())

    def _listen(self, is_active: bool) -> None:
        uart, status, now = self._board.gps_uart, self._device.status, ticks_ms()
        speed_cm_s = None
        while uart.any():
            if not self._nmea:  # most units have no receiver, and keep the memory
                from paee_device.drivers.nmea import Nmea

                self._nmea = Nmea()
            stated = self._nmea.feed(uart.read(256) or b"")
            speed_cm_s = speed_cm_s if stated is None else stated
        if speed_cm_s is not None:
            if is_active or speed_cm_s >= _MOVING_CM_S or not self._is_fitted:
                self._until = ticks_add(now, _LINGER_MS)
            self._is_fitted = True
            self._heard_at = now
            status.speed_cm_s = speed_cm_s
        elif ticks_diff(now, self._heard_at) > _STALE_MS:
            self._is_fitted = False
            status.speed_cm_s = NO_SPEED

    def _switch(self, on: bool, duration_ms: int) -> None:
        self._device.status.gps_on = on
        self._device.status.speed_cm_s = NO_SPEED
        self._board.gps_power(on)
        self._heard_at = ticks_ms()
        self._until = ticks_add(self._heard_at, duration_ms)
