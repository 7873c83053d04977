"""`select.poll`, for streams written in Python. A wait is one request, not a polling loop."""

import sys

import _sim
from micropython import const

POLLIN = const(1)
_STREAM_POLL = const(3)
_FOREVER_US = const(1 << 50)
_UNREAD_INPUT_BIT = const(60)  # among the levels of the pins: see processor.py


class poll:
    def __init__(self) -> None:
        self._entries = []

    def register(self, stream: object, events: int) -> None:
        self._entries.append((stream, events))

    def poll(self, timeout_ms: int) -> "list[tuple[object, int]] | tuple":
        """Only the console can be polled this way, and without waiting."""
        assert timeout_ms == 0 and self._entries[0][0] is sys.stdin
        return self._entries if _sim.levels() >> _UNREAD_INPUT_BIT & 1 else ()

    def ipoll(self, timeout_ms: int = -1) -> "list[tuple[object, int]] | tuple":
        end_us = _sim.now_us() + (_FOREVER_US if timeout_ms < 0 else timeout_ms * 1000)
        while True:
            # Events are delivered only in a wait, so there is one even when a stream is ready.
            _sim.wait(0 if self._ready() else max(end_us - _sim.now_us(), 0))
            ready = self._ready()
            if ready or _sim.now_us() >= end_us:
                return ready

    def _ready(self) -> "tuple":
        ready = ()
        for entry in self._entries:
            if entry[0].ioctl(_STREAM_POLL, entry[1]):
                ready += (entry,)
        return ready
