"""The window in which a new host may pair."""

from time import ticks_add, ticks_diff, ticks_ms

from paee_device.native import const

_OPEN_MS = const(120_000)


class Pairing:
    def __init__(self) -> None:
        self.is_open = False
        self.passkey: int | None = None  # for the wearer to type on the host
        self._closes_at = ticks_ms()

    def open(self) -> None:
        self.is_open = True
        self._closes_at = ticks_add(ticks_ms(), _OPEN_MS)

    def close(self) -> None:
        self.is_open = False
        self.passkey = None

    def show_passkey(self, passkey: "int | None") -> None:
        self.passkey = passkey

    def poll(self) -> int:
        left_ms = ticks_diff(self._closes_at, ticks_ms())
        if self.is_open and left_ms <= 0:
            self.close()
        return left_ms if self.is_open else _OPEN_MS
