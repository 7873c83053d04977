"""Speed over the ground from NMEA 0183. No position is read."""

from paee_device.meter.meter import NO_SPEED
from paee_device.native import const

_MAX_LINE_BYTES = const(120)  # the standard says 82, and precise receivers say more
_MAX_KNOTS = const(999)


class Nmea:
    """A parser that takes bytes in any pieces, and ignores incomplete or damaged sentences."""

    def __init__(self) -> None:
        self._rest = b""

    def feed(self, data: bytes) -> "int | None":
        """Return the last speed in cm/s, NO_SPEED for no fix, or None if no sentence had one."""
        lines = (self._rest + data).split(b"\n")
        self._rest = lines.pop()[-_MAX_LINE_BYTES:]
        while lines:
            speed_cm_s = _speed_in(lines.pop()[-_MAX_LINE_BYTES:])
            if speed_cm_s is not None:
                return speed_cm_s
        return None


def _speed_in(line: bytes) -> "int | None":
    start, end = line.rfind(b"$"), line.rfind(b"*")
    kind = line[start + 3 : start + 7]
    if start < 0 or line[start + 1 : start + 2] == b"P" or kind not in (b"RMC,", b"VTG,"):
        return None
    body = line[start + 1 : end]
    checksum = 0
    for byte in body:
        checksum ^= byte
    if end < start or line[end + 1 :].rstrip().upper() != ("%02X" % checksum).encode():
        return None
    fields = body.split(b",") + [b""] * 12
    if kind == b"RMC,":
        knots, mode = fields[7], fields[12] if fields[2] == b"A" else b"N"
    else:
        knots, mode = fields[5], fields[9]
    whole, fraction = knots.split(b".", 1) if b"." in knots else (knots, b"")
    # No fix, dead reckoning, manual input and simulation all measure nothing.
    if mode in (b"N", b"E", b"M", b"S") or not (whole + fraction).isdigit():
        return NO_SPEED
    hundredths = int(whole + (fraction + b"00")[:2])
    return (hundredths * 463 + 450) // 900 if hundredths <= _MAX_KNOTS * 100 else NO_SPEED
