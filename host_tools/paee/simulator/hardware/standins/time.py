"""The ESP32's `time`, on the virtual clock."""

import _sim
from micropython import const

_MASK = const(0x3FFFFFFF)
_HALF = const(0x20000000)
_READ_US = const(5)  # so that a loop that watches the clock comes to an end


def ticks_us() -> int:
    _sim.spent_us += _READ_US
    return _sim.now_us() & _MASK


def ticks_ms() -> int:
    _sim.spent_us += _READ_US
    return _sim.now_us() // 1000 & _MASK


def ticks_add(ticks: int, delta: int) -> int:
    if not -_HALF < delta < _HALF:
        raise OverflowError("ticks interval overflow")
    return ticks + delta & _MASK


def ticks_diff(end: int, start: int) -> int:
    return (end - start + _HALF & _MASK) - _HALF


def sleep_us(duration_us: int) -> None:
    _sim.spent_us += max(duration_us, 0)


def sleep_ms(duration_ms: int) -> None:
    end_us = _sim.now_us() + duration_ms * 1000
    _sim.wait(max(duration_ms, 0) * 1000)
    while _sim.now_us() < end_us:
        _sim.wait(end_us - _sim.now_us())


def sleep(duration_s: float) -> None:
    sleep_ms(int(duration_s * 1000))
