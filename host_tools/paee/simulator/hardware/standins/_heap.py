"""Sets the firmware's heap apart from the stand-ins', and reports its peaks to heap.py."""

import gc

import _sim
from micropython import const

_STEP_BYTES = const(256)
_BALLAST_BYTES = const(32)
_ROOMY_POOL_BYTES = const(20_000)  # a pool of 2560 names: more than the firmware has

_ballast = None
_baseline = _peak = _first_name = _probes = 0


def set_apart(size: int) -> None:
    """Leave `size` bytes free, and make room elsewhere for the firmware's interned names."""
    global _ballast, _baseline, _first_name, _probes
    grown = 0
    while grown < _ROOMY_POOL_BYTES:
        before = gc.mem_alloc()
        for _ in range(256):
            _first_name = _next_name()
        gc.collect()
        grown = gc.mem_alloc() - before
    _probes = 0
    for _ in range((gc.mem_free() - size) // _BALLAST_BYTES):
        _ballast = (_ballast,)
    _baseline = gc.mem_alloc()
    _sim.before_wait = _watch
    _sim.listen("heap", _forget_peak)


def firmware_bytes() -> int:
    return gc.mem_alloc() - _baseline


def _next_name() -> int:
    """Names are numbered in turn, and a name's id is its number, tagged."""
    global _probes
    _probes += 1
    parts = ("?" if _baseline else "#", chr(0x100 + _probes))
    hasattr(gc, "".join(parts))  # this interns it
    return id("".join(parts)) >> 3


def _watch() -> None:
    """Garbage counts until it is collected."""
    global _peak
    if firmware_bytes() > _peak + _STEP_BYTES:
        gc.collect()
        alive = firmware_bytes()
        if alive > _peak + _STEP_BYTES:
            _peak = alive
            _sim.numbers("heap", alive, _next_name() - _first_name - _probes)


def _forget_peak(_: bytes) -> None:
    global _peak
    _peak = 0
