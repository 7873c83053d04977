"""What a GPS receiver says each second, given a speed."""

from datetime import datetime
from functools import reduce
from operator import xor

_KNOT_MPS = 1852 / 3600
_POSITION = "0000.0000,N,00000.0000,E"  # the firmware reads none


def sentence(body: str) -> bytes:
    return f"${body}*{reduce(xor, body.encode()):02X}\r\n".encode()


def second_of_nmea(utc: datetime, speed_mps: float | None) -> bytes:
    """GGA, RMC and VTG. No speed is no fix."""
    time, date = f"{utc:%H%M%S}.00", f"{utc:%d%m%y}"
    if speed_mps is None:
        bodies = (
            f"GNGGA,{time},,,,,0,00,25.5,,,,,,",
            f"GNRMC,{time},V,,,,,,,{date},,,N",
            "GNVTG,,,,,,,,,N",
        )
    else:
        knots = f"{speed_mps / _KNOT_MPS:.3f}"
        bodies = (
            f"GNGGA,{time},{_POSITION},1,08,1.1,0.0,M,0.0,M,,",
            f"GNRMC,{time},A,{_POSITION},{knots},0.0,{date},,,A",
            f"GNVTG,0.0,T,,M,{knots},N,{speed_mps * 3.6:.3f},K,A",
        )
    return b"".join(map(sentence, bodies))
