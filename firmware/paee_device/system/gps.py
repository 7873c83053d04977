"""Finds a GPS receiver, if one is fitted, and reports its speed.

The receiver draws more than the processor, and listening to it rules out light sleep. So it is
on only during exercise.
"""

from time import ticks_diff, ticks_ms

from paee_device.meter.meter import NO_SPEED
from paee_device.native import const
from paee_device.system.exercise import Exercise

TYPE_CHECKING = False
if TYPE_CHECKING:
    from paee_device.device import Device
    from paee_device.drivers.nmea import Nmea
    from paee_device.interfaces import Board

_POLL_MS = const(250)  # at 38400 baud, the UART's buffer lasts this long
_IDLE_MS = const(60_000)
_TRAVELLING_CM_S = const(150)  # a smooth ride can look like sitting
_PROBE_MS = const(2500)  # a receiver talks within this time, with or without a fix
_STALE_MS = const(5000)
_RETRY_MS = const(60_000)  # after a receiver has gone silent
_RETRY_UNFITTED_MS = const(43_200_000)  # or at the start of a workout


class Gps:
    def __init__(self, board: "Board", device: "Device") -> None:
        self._board = board
        self._status = device.status
        self._exercise = Exercise(device)
        self._nmea: Nmea | None = None
        self._is_fitted = False
        self._polled_at = ticks_ms()
        self._retry_ms = 0  # counts down
        self._switch(True)  # the unit is awake after a reset anyway

    def poll(self) -> int:
        status, exercise, now = self._status, self._exercise, ticks_ms()
        elapsed_ms, self._polled_at = ticks_diff(now, self._polled_at), now
        exercise.update(elapsed_ms, status.speed_cm_s >= _TRAVELLING_CM_S)
        self._retry_ms = 0 if exercise.has_begun else max(self._retry_ms - elapsed_ms, 0)
        if not status.gps_on:
            if exercise.is_on and not self._retry_ms:
                self._switch(True)
            return self._wait_ms()
        self._listen()
        if ticks_diff(now, self._heard_at) > (_STALE_MS if self._is_fitted else _PROBE_MS):
            self._retry_ms = _RETRY_MS if self._is_fitted else _RETRY_UNFITTED_MS
            self._switch(False)
        elif self._is_fitted and not exercise.is_on:
            self._switch(False)
        return self._wait_ms()

    def _wait_ms(self) -> int:
        if self._status.gps_on:
            return _POLL_MS
        return min(self._retry_ms or _IDLE_MS, _IDLE_MS)

    def _listen(self) -> None:
        uart = self._board.gps_uart
        while uart.any():
            if not self._nmea:  # most units have no receiver
                from paee_device.drivers.nmea import Nmea

                self._nmea = Nmea()
            speed_cm_s = self._nmea.feed(uart.read(256) or b"")
            if speed_cm_s is not None:
                self._is_fitted = True
                self._heard_at = ticks_ms()
                self._status.speed_cm_s = speed_cm_s

    def _switch(self, on: bool) -> None:
        self._status.gps_on = on
        self._status.speed_cm_s = NO_SPEED
        self._board.gps_power(on)
        self._heard_at = ticks_ms()
        uart = self._board.gps_uart
        while uart.any():  # what a receiver with no switch has sent meanwhile is out of date
            uart.read(256)
