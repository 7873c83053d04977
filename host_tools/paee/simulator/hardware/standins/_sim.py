"""The stand-ins' socket to the host: one request, then one reply. The other end is child.py."""

import sys
from array import array

from micropython import const, mem_total

# The order of child.Op.
CALL = const(0)
WAIT = const(1)
LIGHT_SLEEP = const(2)
FEED = const(3)
PIN_INIT = const(4)
PIN_WRITE = const(5)
I2C = const(6)
SPI = const(7)
FLASH_PROGRAM = const(8)
FLASH_ERASE = const(9)

_line = open(int(sys.argv[1]), "r+b")
_request = array("q", bytes(64))
_reply = array("q", bytes(40))
_listeners = {}

spent_us = 0  # processor time that has not yet been reported to the host
value = 0  # of the last reply
before_wait = None


def now_us() -> int:
    return _reply[1] + spent_us


def levels() -> int:
    """Every pin's level as a bit, which each reply brings."""
    return _reply[3]


def tell(op: int, a: int = 0, b: int = 0, c: int = 0, d: int = 0, data: bytes = b"") -> None:
    """A request that has no reply."""
    global spent_us
    request = _request
    request[0] = op
    request[1] = spent_us
    request[2] = mem_total()
    request[3] = a
    request[4] = b
    request[5] = c
    request[6] = d
    request[7] = len(data)
    _reply[1] += spent_us
    spent_us = 0
    _line.write(request)
    if data:
        _line.write(data)


def receive(into: "bytearray | None" = None) -> bytes:
    global value
    if not _line.readinto(_reply):
        raise SystemExit
    if _reply[0]:
        raise OSError(_reply[0])
    value = _reply[2]
    if not _reply[4]:
        return b""
    if into is None:
        return _line.read(_reply[4])
    _line.readinto(into, _reply[4])
    return b""


def call(name: str, payload: bytes = b"") -> bytes:
    """Ask the service that the host attached under this name."""
    tell(CALL, data=name.encode() + b"\0" + payload)
    return receive()


def numbers(name: str, *values: int) -> int:
    """`call`, for a service that takes and gives integers."""
    answer = call(name, bytes(array("q", values)))
    return array("q", answer)[0] if answer else 0


def listen(name: str, callback: object) -> None:
    _listeners[name] = callback


def wait(duration_us: int) -> None:
    """Stay awake this long, or until the host has posted events, and deliver those."""
    before_wait()
    tell(WAIT, duration_us)
    event = receive()
    while event:
        more = value
        cut = event.find(b"\0")
        _listeners[event[:cut].decode()](event[cut + 1 :])
        if not more:
            return
        tell(WAIT)
        event = receive()


def soft_reset(raw: bool = False) -> None:
    """Start a new interpreter. In the raw REPL, that runs boot.py but not main.py."""
    numbers("soft_reset", raw)
