"""Finds the serial port that a unit is plugged into."""

import errno
from collections.abc import Iterator
from time import sleep

import serial
from serial.tools import list_ports

from paee.core.errors import InputError, PaeeError

# The makers of the USB bridges on ESP32 boards: WCH, Silicon Labs, FTDI, and Espressif itself.
_VENDORS = {0x1A86, 0x10C4, 0x0403, 0x303A}
_POLL_S = 0.25
_RETURN_S = 10


def unit_ports() -> list[str]:
    return sorted(port.device for port in list_ports.comports() if port.vid in _VENDORS)


def find_port() -> str:
    ports = unit_ports()
    if not ports:
        raise InputError(
            "no unit is plugged in. Connect one by a USB cable that carries data, and switch it "
            "on; or name its serial port with `port`."
        )
    if len(ports) > 1:
        raise InputError(f"there may be a unit on {' or '.join(ports)}. Choose with `port`.")
    return ports[0]


def after_reset(port: str, before: list[str]) -> str:
    """Return the port after a reset. On native USB it goes away, and may return renamed."""
    if port not in before:
        return port
    for _ in range(_RETURN_S):
        sleep(1)
        returned = set(unit_ports()) - (set(before) - {port})
        if returned:
            return port if port in returned else min(returned)
    raise PaeeError(f"{port} did not come back after the reset. Switch the unit off and on.")


def arrivals() -> Iterator[str]:
    """Yield the port of a lone unit that is plugged in now, then of each one plugged in later."""
    seen = unit_ports()
    if len(seen) == 1:
        seen = []
    while True:
        present = unit_ports()
        new = [port for port in present if port not in seen]
        if new:
            yield new[0]
            seen = [port for port in unit_ports() if port not in new[1:]]
        else:
            seen = present
            sleep(_POLL_S)


def why_closed(port: str) -> str:
    """Return the message for a port that would not open."""
    try:
        serial.Serial(port, exclusive=True).close()
        number = None
    except OSError as error:
        number = error.errno
    advice = {
        errno.ENOENT: "it does not exist. Plug the unit in, or leave `port` out to find it",
        errno.EACCES: "permission is denied. On Linux, join the group that owns it (dialout)",
    }.get(number or 0, "it is busy, or is no serial port. Close any terminal that is using it")
    return f"cannot open {port}: {advice}."
