"""Bluetooth: when the radio is on, and the way from the stack's events to the main loop.

The radio rules out light sleep, so it is on only while something asks for it.
"""

from time import ticks_add, ticks_diff, ticks_ms

import bluetooth

from paee_device import trace
from paee_device.native import const
from paee_device.radio.bonds import Bonds
from paee_device.radio.peripheral import Peripheral
from paee_device.system import recovery

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from paee_device.device import Device
    from paee_device.radio.strap import Strap
    from paee_device.system.wakeup import Wakeup

_GATTS_WRITE = const(3)
_GATTS_READ_REQUEST = const(4)
_UNASKED = const((18, 19))  # any peer can notify and indicate, without limit
_GET_SECRET = const(29)
_SET_SECRET = const(30)
_DISPLAY_ONLY = const(0)
_MTU = const(247)  # fills one packet of the link layer

_AFTER_KEY_MS = const(10_000)  # also after a host has gone, in case it comes back
_SYNC_WINDOW_MS = const(3_000)
_IDLE_MS = const(60_000)
_MAX_WRITES = const(8)  # waiting for the main loop; more are dropped


class Radio:
    def __init__(self, device: "Device", wakeup: "Wakeup") -> None:
        self._device = device
        self._wakeup = wakeup
        self._ble: Any = bluetooth.BLE()
        self._bonds = Bonds()
        self._log_id = device.log.id
        self._peripheral: Peripheral | None = None  # there while the radio is on
        self._strap: Strap | None = None
        self._events: list[tuple[int, Any]] = []
        self._first_error: Exception | None = None  # in `_on_event`, which cannot write to flash
        self._is_error_logged = False
        self._open_ms = 0  # what is left of the window for a host
        self._polled_at = self._opened_at = self._retry_at = ticks_ms()

    def poll(self) -> int:
        wait_ms = ticks_diff(self._retry_at, ticks_ms())
        if wait_ms > 0:
            return wait_ms
        self._retry_at = ticks_ms()
        try:
            return self._poll()
        except (OSError, MemoryError) as error:  # a failing stack must not stop the measuring
            trace.note("run Bluetooth", error)
            self.stop()
            self._retry_at = ticks_add(ticks_ms(), _AFTER_KEY_MS)
            return _AFTER_KEY_MS

    def stop(self) -> None:
        self._ble.active(False)
        self._events.clear()
        self._device.status.radio_on = False
        peripheral, self._peripheral = self._peripheral, None
        if self._strap:
            self._strap.close()
        if peripheral:
            peripheral.close()

    def _poll(self) -> int:
        device = self._device
        if device.log.id != self._log_id:  # the wearer has reset the unit
            self._log_id = device.log.id
            self._open_ms = 0
            self._bonds.revert()
            self.stop()
        is_asked, device.status.radio_wanted = device.status.radio_wanted, False
        wait_ms = self._time_window(is_asked)
        for_host = bool(
            self._open_ms
            or device.pairing.is_open
            or device.status.charging
            or device.settings.stream_always
        )
        if device.settings.strap and not self._strap:
            from paee_device.radio.strap import Strap  # most wearers never spend heap on it

            self._strap = Strap(self._ble, device)
        self._handle_events()
        for_strap = self._strap and self._strap.wants_radio(is_asked or for_host)
        peripheral = self._peripheral
        if for_host or for_strap or (peripheral and peripheral.link is not None):
            peripheral = peripheral or self._start()
            wait_ms = min(wait_ms, peripheral.poll(for_host or device.status.strap_connected))
            if for_strap and self._strap:
                wait_ms = min(wait_ms, self._strap.poll())
        elif peripheral:
            self.stop()
        return wait_ms

    def _time_window(self, is_asked: bool) -> int:
        """Open and close the window for a paired host. Returns the time until the next change."""
        device = self._device
        now = ticks_ms()
        self._open_ms = max(0, self._open_ms - ticks_diff(now, self._polled_at))
        self._polled_at = now
        every_ms = device.settings.sync_every_min * 60_000
        due_ms = every_ms - ticks_diff(now, self._opened_at) if every_ms else _IDLE_MS
        if is_asked or device.status.host_connected or due_ms <= 0:
            self._opened_at = now
            if self._bonds.hosts():
                self._open_ms = max(self._open_ms, _AFTER_KEY_MS if due_ms > 0 else _SYNC_WINDOW_MS)
            due_ms = every_ms or _IDLE_MS
        return min(self._open_ms or _IDLE_MS, due_ms)

    def _handle_events(self) -> None:
        if self._first_error and not self._is_error_logged:
            self._is_error_logged = True
            recovery.log("A Bluetooth event failed: %r\n" % self._first_error, None)
        while self._events and self._peripheral:
            event, data = self._events.pop(0)
            self._peripheral.handle(event, data)
            if self._strap:
                self._strap.handle(event, data)

    def _start(self) -> Peripheral:
        ble = self._ble
        self._device.status.radio_on = True
        ble.irq(self._on_event)
        ble.active(True)
        ble.config(mtu=_MTU, bond=True, le_secure=True, mitm=True, io=_DISPLAY_ONLY)
        self._peripheral = peripheral = Peripheral(ble, self._device, self._bonds)
        if self._bonds.is_changed:  # the stack has made up this unit's identity key
            self._bonds.commit()
        return peripheral

    def _on_event(self, event: int, data: "Any") -> "bytes | int | None":
        """Runs on the stack's own task. `data` is valid only until this returns."""
        try:
            if (self._strap and self._strap.filters(event, data)) or event in _UNASKED:
                return None
            data = tuple(_copy(value) for value in data)
            if event == _GET_SECRET:
                return self._bonds.get(*data)
            self._wakeup.set()
            if event == _SET_SECRET:
                return self._bonds.set(*data)
            if event == _GATTS_READ_REQUEST:
                if self._peripheral:
                    self._peripheral.services.before_read()
            elif event != _GATTS_WRITE:
                self._events.append((event, data))
            elif len(self._events) < _MAX_WRITES:
                self._events.append((event, data + (self._ble.gatts_read(data[1]),)))
        except Exception as error:  # one that escaped would unregister this handler for good
            trace.note("handle a Bluetooth event", error)
            self._first_error = self._first_error or error
        return None


def _copy(value: object) -> object:
    is_lent = isinstance(value, (memoryview, bluetooth.UUID))
    return bytes(value) if is_lent else value  # type: ignore[call-overload]
