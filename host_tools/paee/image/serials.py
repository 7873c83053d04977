"""Serial numbers of units."""

import re
from collections.abc import Iterator

from paee.core.errors import InputError
from paee_device.records.identity import MAX_SERIAL_BYTES

_SERIAL = re.compile(rf"[A-Za-z0-9][A-Za-z0-9._-]{{0,{MAX_SERIAL_BYTES - 1}}}")


def checked_serial(text: str) -> str:
    serial = text.strip()
    if not _SERIAL.fullmatch(serial):
        raise InputError(
            f"{text!r} cannot be a serial number. Use up to {MAX_SERIAL_BYTES} letters, digits, "
            "dots, dashes and underscores, and start with a letter or a digit, as in PAEE-0001."
        )
    return serial


def next_serial(serial: str) -> str:
    """Count up, so that PAEE-0099 is followed by PAEE-0100."""
    stem = serial.rstrip("0123456789")
    digits = serial[len(stem) :]
    if not digits:
        raise InputError(
            f"a batch counts up from `serial`. End it with digits, as in {serial}0001."
        )
    return checked_serial(stem + str(int(digits) + 1).zfill(len(digits)))


def serials_from(serial: str) -> Iterator[str]:
    while True:
        yield serial
        serial = next_serial(serial)
