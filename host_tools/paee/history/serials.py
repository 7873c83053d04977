"""Completes the serial numbers of which a phone knew only the end.

A unit of the first release cannot tell a browser its serial number. Its logs are filed under
PARTIAL and the last characters, until the same log arrives with the whole number.
"""

from zlib import crc32

from paee.history.reader import Reader

PARTIAL = "..."


def whole_serial(history: Reader, serial: str, log_id: int) -> str:
    """Return the serial number to file a log under. Call it inside a transaction."""
    for _, held, held_id in history.logs():
        if held_id != log_id:
            continue
        if _completes(held, serial):
            return held
        if _completes(serial, held):
            _rename(history, held, serial)
    return serial


def _completes(whole: str, partial: str) -> bool:
    is_partial = partial.startswith(PARTIAL) and not whole.startswith(PARTIAL)
    return is_partial and whole.endswith(partial.removeprefix(PARTIAL))


def _rename(history: Reader, partial: str, whole: str) -> None:
    history.query("UPDATE logs SET serial = ? WHERE serial = ?", whole, partial)
    for correction in history.stored_corrections():
        if correction.unit == partial:
            correction.unit = whole
            record = correction.encode()
            row = (record, crc32(record.encode()), correction.id)
            history.query("UPDATE corrections SET record = ?, checksum = ? WHERE id = ?", *row)
