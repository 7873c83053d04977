"""What a host and a unit say to each other over BLE. docs/maker/ble.md gives the bytes.

A command is one write, and holds one frame. The unit's frames form a stream of bytes, which is
cut into numbered notifications without regard to where a frame ends.
"""

import struct

from paee_device.native import const
from paee_device.records.envelope import Cursor, RecordError, pack_text
from paee_device.records.zone import CHANGE_LAYOUT, read_changes

TYPE_CHECKING = False
if TYPE_CHECKING:
    from paee_device.records.zone import Changes

PROTOCOL = const(1)  # the version in which every link starts
VERSION = const(2)  # the newest, which IDENTIFY switches to
UUID = const("7ae0000%d-5c1d-4b8e-9f3a-6d2c81e4b7a9")  # takes one of the next four
SERVICE = const(0)
ACCESS = const(1)
COMMAND = const(2)
STREAM = const(3)

# The kinds of frame that a host sends.
HELLO = const(0x01)
STATUS = const(0x02)
SET_TIME = const(0x03)
PROFILE = const(0x04)
SETTINGS = const(0x05)
CHOOSE = const(0x06)
FLUSH = const(0x07)
SYNC = const(0x08)
DAY = const(0x09)
PARAMS = const(0x0A)
CRASH_LOG = const(0x0B)
UPDATE = const(0x20)  # see release.py
WORKOUT = const(0x0C)
IDENTIFY = const(0x0D)
DAYS = const(0x0E)

# The kinds that a unit sends.
DONE = const(0x80)
REFUSED = const(0x81)
SEGMENT = const(0x82)
CAUGHT_UP = const(0x83)
RUNNING = const(0x84)

# The actions of WORKOUT.
WORKOUT_START = const(1)
WORKOUT_PAUSE = const(2)
WORKOUT_RESUME = const(3)
WORKOUT_STOP = const(4)

CHOICE_TRUSTED = const(1)  # a flag of CHOOSE
DAY_GROUPS = const(32)  # DAYS gives the days whose number leaves one remainder by this
MAX_CLOCK_CHANGES = const(16)  # eight years of summer time

TIME_LAYOUT = const("<IHh")  # utc_s, ms, utc_offset_min
SYNC_LAYOUT = const("<IBB")  # first sequence number, whether to follow, running_every_s

HEAD_SIZE = const(3)
MAX_COMMAND_SIZE = const(244)  # one write at an MTU of 247


def frame(kind: int, body: bytes = b"") -> bytes:
    return struct.pack("<BH", kind, len(body)) + body


def frame_size(data: "bytes | bytearray") -> int:
    """Return the size of the frame that `data` starts with, or HEAD_SIZE if that is not known."""
    return HEAD_SIZE + (data[1] | data[2] << 8 if len(data) >= HEAD_SIZE else 0)


def unframe(data: bytes) -> "tuple[int, bytes]":
    if len(data) != frame_size(data):
        raise RecordError("the command is cut short or too long")
    return data[0], data[HEAD_SIZE:]


def unpack(layout: str, body: bytes) -> "tuple[int, ...]":
    """Return the fields of a command. A body of any other size is a RecordError."""
    cursor = Cursor(body)
    fields = cursor.fields(layout)
    cursor.finish()
    return fields


def next_number(number: int) -> int:
    """Return the number of the next notification. Only the first of a stream is number 0."""
    return number % 255 + 1


def encode_identity(serial: str) -> bytes:
    return bytes((VERSION,)) + pack_text(serial)


def decode_identity(body: bytes) -> "tuple[int, str]":
    """Return the protocol version and the serial number in the answer to IDENTIFY."""
    cursor = Cursor(body)
    return cursor.byte(), cursor.text()


def encode_time(utc_s: int, ms: int, offset_min: int, changes: "Changes | None" = None) -> bytes:
    """Encode the body of SET_TIME. Only a unit of version 2 accepts `changes`."""
    body = struct.pack(TIME_LAYOUT, utc_s, ms, offset_min)
    if changes is None:
        return body
    return body + bytes((len(changes),)) + b"".join(struct.pack(CHANGE_LAYOUT, *c) for c in changes)


def decode_time(body: bytes) -> "tuple[int, int, int, Changes | None]":
    cursor = Cursor(body)
    utc_s, ms, offset_min = cursor.fields(TIME_LAYOUT)
    has_rule = len(body) > struct.calcsize(TIME_LAYOUT)
    changes = read_changes(cursor, cursor.byte()) if has_rule else None
    cursor.finish()
    return utc_s, ms, offset_min, changes
