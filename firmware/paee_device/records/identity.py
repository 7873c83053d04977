"""What sets one unit apart: its serial number, and its sensor's gain and offset.

true milli-g = (raw milli-g - offsets_mg[axis]) * gains[axis] >> GAIN_BITS
"""

import struct

from paee_device.native import const
from paee_device.records.envelope import Cursor, RecordError, pack_text, seal, unseal

PATH = const("/cal/identity.bin")
GAIN_BITS = const(14)
GAIN_ONE = const(0x4000)
MAX_SERIAL_BYTES = const(20)  # one BLE read at the smallest MTU
MAX_OFFSET_MG = const(500)
MAX_GAIN_ERROR = const(0x1000)  # a quarter

_KIND = const(b"PIDN")
_VERSION = const(1)
_AXES = const("<3h")


class Identity:
    def __init__(
        self,
        serial: str,
        board: str,
        offsets_mg: "tuple[int, ...]" = (0, 0, 0),
        gains: "tuple[int, ...]" = (GAIN_ONE, GAIN_ONE, GAIN_ONE),
    ) -> None:
        if not 0 < len(serial.encode()) <= MAX_SERIAL_BYTES:
            raise RecordError("the serial number is empty or too long")
        for axis in range(3):
            if (
                abs(offsets_mg[axis]) > MAX_OFFSET_MG
                or abs(gains[axis] - GAIN_ONE) > MAX_GAIN_ERROR
            ):
                raise RecordError("the sensor's calibration is out of range")
        self.serial = serial
        self.board = board
        self.offsets_mg = offsets_mg
        self.gains = gains

    def encode(self) -> bytes:
        sensor = struct.pack(_AXES, *self.offsets_mg) + struct.pack(_AXES, *self.gains)
        return seal(_KIND, _VERSION, pack_text(self.serial) + pack_text(self.board) + sensor)

    @staticmethod
    def decode(data: bytes) -> "Identity":
        cursor = Cursor(unseal(_KIND, _VERSION, data)[1])
        identity = Identity(
            cursor.text(), cursor.text(), cursor.fields(_AXES), cursor.fields(_AXES)
        )
        cursor.finish()
        return identity
