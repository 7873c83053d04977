"""TDK InvenSense MPU-6886 (data sheet DS-000193), with the gyroscope off."""

import time

from micropython import const

from paee_device.drivers.accelerometer import Accelerometer

_USER_CTRL = const(0x6A)
_PWR_MGMT_1 = const(0x6B)
_FIFO_COUNT = const(0x72)
_WHO_AM_I = const(0x75)

_SETTINGS = const(
    b"\x6b\x01"  # awake
    b"\x6c\x07"  # gyroscope off
    b"\x1c\x10"  # 8 g
    b"\x1b\x00"  # this and the next put the divider in force
    b"\x1a\x41"  # and a full FIFO stops
    b"\x19\x27"  # 1000 / (1 + 39) Hz
    b"\x1d\x05"  # low-pass at 10.2 Hz
    b"\x69\x02"  # no cap on the output
    b"\x23\x08"  # acceleration into the FIFO
)


class Mpu6886(Accelerometer):
    chip = "MPU6886"
    FRAME_BYTES = 8
    HIGH_BYTE = 0
    DATA_REGISTER = 0x74
    SUSPECT_REPEATS = 8

    def start(self) -> None:
        bus, address = self.bus, self.address
        self.expect(bus.get(address, _WHO_AM_I) == 0x19)
        bus.put(address, _PWR_MGMT_1, 0x80)
        time.sleep_ms(100)
        bus.configure(address, _SETTINGS)
        time.sleep_ms(50)  # 20 ms to start, and the filter settles
        self.flush()

    def waiting_bytes(self) -> int:
        word = self.word
        self.bus.read(self.address, _FIFO_COUNT, word)
        return word[0] << 8 | word[1]

    def flush(self) -> None:
        self.bus.put(self.address, _USER_CTRL, 0x44)

    def is_alive(self) -> bool:
        """A working MPU6886 never repeats a frame, so repeats mean that it is frozen."""
        return False
