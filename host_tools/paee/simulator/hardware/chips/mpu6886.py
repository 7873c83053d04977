"""TDK InvenSense MPU-6886, after data sheet DS-000193 revision 1.1."""

from typing import ClassVar

import numpy as np

from paee.simulator.hardware.chips.accelerometer import FIFO_BYTES, Accelerometer
from paee.simulator.hardware.motion import NOMINAL_RATE_HZ, Samples

_SMPLRT_DIV, _CONFIG, _GYRO_CONFIG, _ACCEL_CONFIG, _ACCEL_CONFIG2 = range(0x19, 0x1E)
_FIFO_EN = 0x23
_INT_STATUS = 0x3A
_ACCEL_XOUT_H = 0x3B
_ACCEL_INTEL_CTRL, _USER_CTRL, _PWR_MGMT_1, _PWR_MGMT_2 = range(0x69, 0x6D)
_FIFO_COUNTH, _FIFO_COUNTL, _FIFO_R_W, _WHO_AM_I = range(0x72, 0x76)

_OUTPUT_CAP = 0x7F7F  # until OUTPUT_LIMIT is set
_WAKE_US = 20_000
_SKIN_COUNTS = round((31 - 25) * 326.8)
_TEMPERATURE_NOISE_COUNTS = 8  # an assumption: the data sheet gives no figure


class Mpu6886(Accelerometer):
    FRAME_BYTES = 8  # x, y, z and the temperature
    RESET_VALUES: ClassVar = {_CONFIG: 0x80, _PWR_MGMT_1: 0x41, _WHO_AM_I: 0x19}
    WRITABLE = frozenset({*range(0x19, 0x1F), *range(0x20, 0x24), 0x37, 0x38, 0x60, 0x61}) | {
        *range(0x68, 0x6D)
    }
    START_UP_US = 2_000
    _awake_us = 0

    @property
    def _asleep(self) -> bool:
        return bool(self.registers[_PWR_MGMT_1] & 0x40)

    def store(self, register: int, value: int) -> None:
        if register == _PWR_MGMT_1:
            if value & 0x80:
                self.reset()
                return
            if self._asleep:
                self._awake_us = self.now_us + _WAKE_US
        elif self._asleep:
            self.refuse(f"register {register:#04x} is written while the chip sleeps")
        if register == _USER_CTRL and value & 0x04:
            self.fifo.clear()
            value &= ~0x04
        self.registers[register] = value
        if self.is_filling():
            self._check_stream()

    def load(self, register: int) -> int:
        value = self.registers[register]
        if register == _INT_STATUS:
            self.registers[register] = 0
        return value

    def read_burst(self, register: int, size: int) -> bytes:
        if register == _FIFO_R_W:
            data = bytes(self.fifo[:size])
            del self.fifo[:size]
            self.spend_time_for(size)
            return data.ljust(size, b"\xff")
        if register == _FIFO_COUNTL:
            self.refuse("the FIFO count latches only when its high byte is read first")
        if register == _FIFO_COUNTH:
            self.registers[_FIFO_COUNTH:_FIFO_R_W] = len(self.fifo).to_bytes(2)
        elif _ACCEL_XOUT_H <= register < _ACCEL_XOUT_H + 8 and not self._asleep:
            self.registers[_ACCEL_XOUT_H : _ACCEL_XOUT_H + 8] = self.frames(self.latest_mg)
        return super().read_burst(register, size)

    def is_filling(self) -> bool:
        registers = self.registers
        sensing = not self._asleep and not registers[_PWR_MGMT_2] & 0x38
        return bool(sensing and registers[_USER_CTRL] & 0x40 and registers[_FIFO_EN] & 0x08)

    def frames(self, mg: Samples) -> bytes:
        counts = self.counts(mg, 16384 >> (self.registers[_ACCEL_CONFIG] >> 3 & 3), 16)
        if not self.registers[_ACCEL_INTEL_CTRL] & 0x02:
            counts = np.minimum(counts, _OUTPUT_CAP)
        frames = np.empty((len(mg), 4), ">i2")
        frames[:, :3] = counts
        frames[:, 3] = _SKIN_COUNTS
        if not self.registers[_PWR_MGMT_1] & 0x08:
            frames[:, 3] = self.context.random.normal(
                _SKIN_COUNTS, _TEMPERATURE_NOISE_COUNTS, len(mg)
            )
        return frames.tobytes()

    def queue(self, frames: bytes) -> None:
        self.fifo += frames
        if len(self.fifo) <= FIFO_BYTES:
            return
        self.registers[_INT_STATUS] |= 0x10
        if self.registers[_CONFIG] & 0x40:
            del self.fifo[FIFO_BYTES:]
        else:
            # Nothing promises that overwriting keeps frames whole, so here it does not.
            del self.fifo[: len(self.fifo) - FIFO_BYTES + 2]

    def current_ma(self) -> float:
        if self._asleep:
            return 0.006
        if self.registers[_PWR_MGMT_2] & 0x07 != 0x07:
            return 2.79
        return 0.075 if self.registers[_PWR_MGMT_1] & 0x20 else 0.321

    def _check_stream(self) -> None:
        """The motion is played as filtered 25 Hz samples, so refuse any other set-up."""
        registers = self.registers
        divides = not registers[_GYRO_CONFIG] & 0x03 and 1 <= registers[_CONFIG] & 0x07 <= 6
        if not divides or 1000 / (1 + registers[_SMPLRT_DIV]) != NOMINAL_RATE_HZ:
            self.refuse("the FIFO fills at a rate other than 25 Hz")
        if registers[_PWR_MGMT_1] & 0x20 or registers[_ACCEL_CONFIG2] & 0x0F not in (5, 6):
            self.refuse("without a low-pass under 12.5 Hz, the samples alias")
        if registers[_FIFO_EN] & 0x10:
            self.refuse("gyroscope frames are not modelled")
        if self.now_us < self._awake_us:
            self.refuse("the FIFO is on before the accelerometer has started")
