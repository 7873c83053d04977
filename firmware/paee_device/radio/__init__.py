"""Bluetooth: when the radio is on, and how the stack's events reach the main loop.

The radio rules out light sleep, so it is on only while something asks for it.
"""

from time import ticks_add, ticks_diff, ticks_ms

import bluetooth

from paee_device import trace
from paee_device.native import const
from paee_device.radio.bonds import Bonds
from paee_device.radio.peripheral import Peripheral
from paee_device.system import cpu, recovery

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from paee_device.device import Device
    from paee_device.interfaces import Ble
    from paee_device.radio.strap import Strap
    from paee_device.system.wakeup import Wakeup

_GATTS_WRITE = const(3)
_GATTS_READ_REQUEST = const(4)
_NOTIFICATIONS = const((18, 19))  # any peer can notify and indicate, without limit
_GET_SECRET = const(29)
_SET_SECRET = const(30)
_DISPLAY_ONLY = const(0)
_MTU = const(247)  # fills one packet of the link layer

_RECONNECT_MS = const(5_000)  # after a host has gone, in case it comes back
_RECONNECT_LIVE_MS = const(30_000)  # if it followed the live stream
_RETRY_MS = const(10_000)  # after the stack has failed
_AFTER_UPDATE_MS = const(30_000)
_SYNC_WINDOW_MS = const(3_000)
_IDLE_MS = const(60_000)
_MAX_WRITES = const(8)  # waiting for the main loop; more are dropped


class Radio:
    def __init__(self, device: "Device", wakeup: "Wakeup") -> None:
        self._device = device
        self._wakeup = wakeup
        self._ble: Ble = bluetooth.BLE()  # type: ignore[assignment]
        self._bonds = Bonds()
        device.pairing.has_hosts = bool(self._bonds.hosts())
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
            self._retry_at = ticks_add(ticks_ms(), _RETRY_MS)
            return _RETRY_MS

    def stop(self) -> None:
        self._ble.active(False)
        self._events.clear()
        self._device.status.radio_on = False
        peripheral, self._peripheral = self._peripheral, None
        if self._strap:
            self._strap.close()
        if peripheral:
            peripheral.close()
        self._device.pairing.has_hosts = bool(self._bonds.hosts())

    def _poll(self) -> int:
        device, status = self._device, self._device.status
        if device.log.id != self._log_id:  # the wearer has reset the unit
            self._log_id = device.log.id
            self._open_ms = 0
            self._bonds.revert()
            self.stop()
        if device.settings.strap and not self._strap:
            from paee_device.radio.strap import Strap  # most wearers have none

            self._strap = Strap(self._ble, device)
        wait_ms = self._time_window()
        self._handle_events()
        strap, peripheral = self._strap, self._peripheral
        if strap:
            wait_ms = min(wait_ms, strap.update())
        is_always_on = status.on_usb or device.settings.stream_always
        for_host = bool(self._open_ms or device.pairing.is_open or is_always_on)
        has_link = peripheral and peripheral.link is not None
        if for_host or has_link or (strap and strap.wants_radio):
            peripheral = peripheral or self._start()
            wait_ms = min(wait_ms, peripheral.poll(for_host))
            if strap and not peripheral.is_securing:
                strap.poll()
            if status.host_connected:
                device.pairing.has_hosts = True
        elif peripheral:
            self.stop()
        return wait_ms

    def _time_window(self) -> int:
        """Open and close the window for a paired host, and return the time to the next change."""
        device, now = self._device, ticks_ms()
        self._open_ms = max(0, self._open_ms - ticks_diff(now, self._polled_at))
        self._polled_at = now
        every_ms = 0 if device.settings.battery_saver else device.settings.sync_every_min * 60_000
        due_ms = every_ms - ticks_diff(now, self._opened_at) if every_ms else _IDLE_MS
        if device.status.host_connected:
            self._opened_at = now
            self._open_ms = _RECONNECT_LIVE_MS if device.status.host_follows else _RECONNECT_MS
        elif due_ms <= 0:
            self._opened_at = now
            self._open_ms = max(self._open_ms, _SYNC_WINDOW_MS * device.pairing.has_hosts)
        elif not every_ms:
            self._opened_at = now
        if device.status.host_expected:
            device.status.host_expected, self._open_ms = False, _AFTER_UPDATE_MS
        if self._peripheral and self._peripheral.has_timed_out:
            self._peripheral.has_timed_out = device.status.host_connected
            self._open_ms = 0  # or a host that reconnects by itself would keep the radio on
        return min(self._open_ms or _IDLE_MS, due_ms if due_ms > 0 else every_ms)

    def _handle_events(self) -> None:
        if self._first_error and not self._is_error_logged:
            self._is_error_logged = True
            recovery.log("A Bluetooth event failed: %r\n" % self._first_error, None)
        while self._events and self._peripheral:
            event, data = self._events.pop(0)
            self._peripheral.handle(event, data)
            if self._strap:
                self._strap.queue(event, data)

    def _start(self) -> Peripheral:
        ble = self._ble
        self._device.status.radio_on = True
        cpu.set_speed(cpu.RADIO_MHZ)
        ble.irq(self._on_event)
        ble.active(True)
        ble.config(mtu=_MTU, bond=True, le_secure=True, mitm=True, io=_DISPLAY_ONLY)
        self._peripheral = peripheral = Peripheral(ble, self._device, self._bonds)
        if self._bonds.is_changed:  # the stack has generated this unit's identity key
            self._bonds.commit()
        return peripheral

    def _on_event(self, event: int, data: "Any") -> "bytes | int | None":
        """Runs on the stack's own task. `data` is valid only until this returns."""
        try:
            if (self._strap and self._strap.filters(event, data)) or event in _NOTIFICATIONS:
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
    is_temporary = isinstance(value, (memoryview, bluetooth.UUID))
    return bytes(value) if is_temporary else value  # type: ignore[call-overload]
