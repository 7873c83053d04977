"""`bluetooth`, as on the ESP32. The stack itself is ble/stack.py; calls and events go as JSON."""

import json
import sys
from binascii import hexlify, unhexlify

import _sim
from micropython import const

_GET_SECRET = const(29)
_SET_SECRET = const(30)
_IDENTITY_KEY = const(10)

_handler = None
_is_active = False


class UUID:
    def __init__(self, value: "int | str | bytes") -> None:
        if isinstance(value, int):
            if not 0 <= value <= 0xFFFF:
                raise ValueError("invalid UUID")
            value = value.to_bytes(2, "little")
        elif isinstance(value, str):
            value = reversed(unhexlify(value.replace("-", "")))
        self._bytes = bytearray(value)
        if len(self._bytes) not in (2, 4, 16):
            raise ValueError("invalid UUID")

    def __eq__(self, other: object) -> bool:
        return isinstance(other, UUID) and self._bytes == other._bytes

    def __iter__(self) -> object:
        return iter(self._bytes)


def _pack(value: object) -> object:
    if isinstance(value, (tuple, list)):
        return [_pack(item) for item in value]
    if isinstance(value, UUID):
        value = value._bytes
    if isinstance(value, (bytes, bytearray, memoryview, str)):
        return str(hexlify(value), "ascii")
    return value


def _call(*words: object) -> object:
    answer = _sim.call("bluetooth", json.dumps((words[0], _pack(words[1:]))).encode())
    return json.loads(answer) if answer else None


def _raise(event: int, data: tuple) -> object:
    global _handler
    try:
        return _handler and _handler(event, data)
    except Exception as error:
        print("Unhandled exception in IRQ callback handler")
        sys.print_exception(error)
        _handler = None
        return None


def _deliver(payload: bytes) -> None:
    """Bytes and UUIDs are valid only inside the handler, so they are overwritten after it."""
    event, values, question = json.loads(payload)
    temporary = []
    for at, value in enumerate(values):
        if isinstance(value, str):
            temporary.append(bytearray(unhexlify(value)))
            values[at] = memoryview(temporary[-1])
        elif isinstance(value, list):
            values[at] = UUID(unhexlify(value[0]))
            temporary.append(values[at]._bytes)
    answer = _raise(event, tuple(values)) if _is_active else None
    if question:
        _call("answer", question, answer)
    for buffer in temporary:
        buffer[:] = b"\xa5" * len(buffer)


class BLE:
    def irq(self, handler: object) -> None:
        global _handler
        _handler = handler

    def active(self, on: "bool | None" = None) -> bool:
        global _is_active
        if on or (_is_active and on is not None):
            _is_active = False
            _call("active", bool(on))
            _is_active = bool(on)
        if on and not _raise(_GET_SECRET, (_IDENTITY_KEY, 0, memoryview(b"irk"))):
            _raise(_SET_SECRET, (_IDENTITY_KEY, memoryview(b"irk"), memoryview(bytes(range(16)))))
        return _is_active

    def config(self, **settings: object) -> None:
        for name, value in settings.items():
            _call("config", name, value)

    def gap_advertise(self, interval_us: "int | None", adv_data: "bytes | None" = None) -> None:
        _call("gap_advertise", interval_us, adv_data)

    def gap_scan(
        self,
        duration_ms: "int | None",
        interval_us: int = 1_280_000,
        window_us: int = 11_250,
        active: bool = False,
    ) -> None:
        _call("gap_scan", duration_ms, interval_us, window_us)

    def gap_connect(self, addr_type: "int | None", addr: bytes = b"", scan_ms: int = 2000) -> None:
        _call("gap_connect", addr_type, addr, scan_ms)

    def gap_disconnect(self, link: int) -> bool:
        return _call("gap_disconnect", link)

    def gap_passkey(self, link: int, action: int, passkey: int) -> None:
        _call("gap_passkey", link, action, passkey)

    def gatts_register_services(self, services: tuple) -> tuple:
        return tuple(tuple(handles) for handles in _call("gatts_register_services", services))

    def gatts_set_buffer(self, handle: int, size: int) -> None:
        _call("gatts_set_buffer", handle, size)

    def gatts_read(self, handle: int) -> bytes:
        return unhexlify(_call("gatts_read", handle))

    def gatts_write(self, handle: int, data: bytes, send_update: bool = False) -> None:
        _call("gatts_write", handle, data, send_update)

    def gatts_notify(self, link: int, handle: int, data: bytes) -> None:
        _call("gatts_notify", link, handle, data)

    def gattc_discover_services(self, link: int, uuid: UUID) -> None:
        _call("gattc_discover_services", link, uuid)

    def gattc_discover_characteristics(self, link: int, start: int, end: int, uuid: UUID) -> None:
        _call("gattc_discover_characteristics", link, start, end, uuid)

    def gattc_discover_descriptors(self, link: int, start: int, end: int) -> None:
        _call("gattc_discover_descriptors", link, start, end)

    def gattc_write(self, link: int, handle: int, data: bytes, mode: int = 0) -> None:
        _call("gattc_write", link, handle, data, mode)


_sim.listen("bluetooth", _deliver)
