"""The window in which a paired host may sync, and a new host may pair."""

from time import ticks_add, ticks_diff, ticks_ms

from paee_device.native import const

_OPEN_MS = const(120_000)
_SYNC_MS = const(30_000)
_PASSKEY_MS = const(35_000)  # Bluetooth gives up on a passkey after 30 s


class Pairing:
    def __init__(self) -> None:
        self.is_open = False
        self.is_for_sync = False  # the window is short, and ends when a paired host has come
        self.has_hosts = False  # the radio keeps this up to date
        self.passkey: int | None = None  # for the wearer to type on the host
        self._closes_at = ticks_ms()

    def open(self, for_new_host: bool = False) -> None:
        self.is_open = True
        self.is_for_sync = self.has_hosts and not for_new_host
        self._closes_at = ticks_add(ticks_ms(), _SYNC_MS if self.is_for_sync else _OPEN_MS)

    def close(self) -> None:
        self.is_open = False
        self.passkey = None

    def show_passkey(self, passkey: "int | None") -> None:
        self.passkey = passkey
        if passkey is not None and self.is_for_sync:
            self._closes_at = ticks_add(ticks_ms(), _PASSKEY_MS)

    def poll(self) -> int:
        left_ms = ticks_diff(self._closes_at, ticks_ms())
        if self.is_open and left_ms <= 0:
            self.close()
        return left_ms if self.is_open else _OPEN_MS
