"""Bosch BMA423 (data sheet BST-BMA423-DS000), and the BMA456H that replaces it in newer watches.

At 8 g both give 4096 counts to the g. The FIFO needs none of their feature blobs.
"""

import struct
import time

from micropython import const

from paee_device import trace
from paee_device.drivers.accelerometer import Accelerometer

_CHIP_ID = const(0x00)
_DATA = const(0x12)
_FIFO_LENGTH = const(0x24)
_SELF_TEST = const(0x6D)
_PWR_CONF = const(0x7C)
_PWR_CTRL = const(0x7D)
_CMD = const(0x7E)

_BMA423 = const(0x13)
_BMA456 = const(0x16)
_POWER_SAVE_GAP_US = const(1000)  # between writes

_SETTINGS = const(
    b"\x6d\x00"  # no self-test, in case the reset did not happen
    b"\x40\xa6"  # 25 Hz, continuous filter at 10 Hz
    b"\x41\x02"  # 8 g
    b"\x48\x01"  # a full FIFO stops
    b"\x49\x40"  # acceleration into the FIFO, without headers
    b"\x7d\x04"  # on
)
_TEST_SETTINGS = const(b"\x49\x00\x40\xac")  # FIFO off; 1600 Hz
_MIN_SWING = const(820)  # 200 mg: half of the least that either data sheet promises


class Bma423(Accelerometer):
    FRAME_BYTES = 6
    HIGH_BYTE = 1
    DATA_REGISTER = 0x26
    SUSPECT_REPEATS = 50

    def start(self) -> None:
        bus, address = self.bus, self.address
        self._identify()
        # A running chip may not acknowledge its reset, so it is stopped first.
        for register, value in ((_PWR_CTRL, 0x00), (_PWR_CONF, 0x03)):
            bus.put(address, register, value)
            time.sleep_us(_POWER_SAVE_GAP_US)
        try:
            bus.put(address, _CMD, 0xB6)
        except OSError as error:
            trace.note("get an answer to the accelerometer's reset", error)
        time.sleep_ms(20)
        self._identify()
        bus.put(address, _PWR_CONF, 0x00)  # power save blocks the FIFO and quick writes
        time.sleep_ms(2)
        bus.configure(address, _SETTINGS)
        time.sleep_ms(80)  # the filter settles
        self.flush()

    def waiting_bytes(self) -> int:
        word = self.word
        self.bus.read(self.address, _FIFO_LENGTH, word)
        return word[1] << 8 | word[0]

    def flush(self) -> None:
        self.bus.put(self.address, _CMD, 0xB0)

    def is_alive(self) -> bool:
        """Run the self-test. A BMA423 at rest does repeat: its noise is an eighth of a count."""
        self.bus.configure(self.address, _TEST_SETTINGS)
        time.sleep_ms(3)
        amplitude = 0x08 if self.chip == "BMA423" else 0x00  # as in Bosch's bma4 driver
        up = self._deflect(amplitude | 0x05)
        down = self._deflect(amplitude | 0x01)
        return min(abs(up[axis] - down[axis]) for axis in range(3)) >= _MIN_SWING

    def _identify(self) -> None:
        chip_id = self.bus.get(self.address, _CHIP_ID)
        if chip_id not in (_BMA423, _BMA456):
            raise OSError("unknown chip id 0x%02x" % chip_id)
        self.chip = "BMA423" if chip_id == _BMA423 else "BMA456"

    def _deflect(self, setting: int) -> "tuple[int, ...]":
        self.bus.put(self.address, _SELF_TEST, setting)
        time.sleep_ms(51)
        data = bytearray(6)
        self.bus.read(self.address, _DATA, data)
        return struct.unpack("<3h", data)
