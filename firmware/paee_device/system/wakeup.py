"""A flag that interrupts set, and on which the loop can wait without spinning."""

import io
import select

from micropython import const

_STREAM_POLL = const(3)


class Wakeup(io.IOBase):
    def __init__(self) -> None:
        self.is_set = False
        self._poller = select.poll()
        self._poller.register(self, select.POLLIN)

    def set(self) -> None:
        self.is_set = True

    def wait(self, timeout_ms: int) -> bool:
        """Stay awake until the flag is set or the time is up. True, and cleared, if it was set."""
        self._poller.ipoll(timeout_ms)
        if not self.is_set:
            return False
        self.is_set = False
        return True

    def ioctl(self, request: int, flags: int) -> int:
        return flags if request == _STREAM_POLL and self.is_set else 0
