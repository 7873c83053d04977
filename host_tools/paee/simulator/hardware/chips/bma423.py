"""Bosch BMA423 without its feature blob, after data sheet BST-BMA423-DS000 revision 1.0.

With `is_bma456` set it is a BMA456H, which newer watches have. The differences are taken from
Bosch's bma4 driver.
"""

from typing import ClassVar

import numpy as np

from paee.simulator.hardware.chips.accelerometer import FIFO_BYTES, Accelerometer
from paee.simulator.hardware.chips.chip import ENODEV
from paee.simulator.hardware.motion import Samples

_CHIP_ID, _STATUS = 0x00, 0x03
_DATA = 0x12
_FIFO_LENGTH, _FIFO_DATA = 0x24, 0x26
_ACC_CONF, _ACC_RANGE = 0x40, 0x41
_FIFO_DOWNS, _FIFO_CONFIG_0, _FIFO_CONFIG_1 = 0x45, 0x48, 0x49
_SELF_TEST = 0x6D
_PWR_CONF, _PWR_CTRL, _CMD = 0x7C, 0x7D, 0x7E

_SOFT_RESET, _FIFO_FLUSH = 0xB6, 0xB0
_SAVING_WRITE_GAP_US = 1_000
_LEAVE_SAVING_US = 450
_SELF_TEST_SETTLE_US = 50_000
_SELF_TEST_CONF = 0xAC  # 1600 Hz, continuous, normal filter
_SELF_TEST_MG = np.array([250, 500, 250])  # each way; the least difference is 400, 800, 400
_BMA456_SELF_TEST_MG = np.array([1000, 1000, 1000])  # the least difference is 1800
_BMA456_ID = 0x16
_HIGH_AMPLITUDE = 0x08


class Bma423(Accelerometer):
    FRAME_BYTES = 6
    RESET_VALUES: ClassVar = {
        _CHIP_ID: 0x13,
        _STATUS: 0x10,
        _ACC_CONF: 0xA8,
        _ACC_RANGE: 0x01,
        _FIFO_DOWNS: 0x80,
        0x47: 0x02,
        _FIFO_CONFIG_0: 0x02,
        _FIFO_CONFIG_1: 0x10,
        _PWR_CONF: 0x03,
    }
    WRITABLE = frozenset(
        {0x40, 0x41, *range(0x45, 0x4A), *range(0x53, 0x59), 0x6D, 0x7C, 0x7D, 0x7E}
    )
    START_UP_US = 2_000
    is_bma456 = False
    never_acknowledges_reset = False  # a fault; a running chip does not in any case
    _writable_us = 0
    _deflected_us = 0

    @property
    def _saving(self) -> bool:
        return bool(self.registers[_PWR_CONF] & 0x01)

    @property
    def _sensing(self) -> bool:
        return bool(self.registers[_PWR_CTRL] & 0x04)

    def load(self, register: int) -> int:
        return _BMA456_ID if register == _CHIP_ID and self.is_bma456 else self.registers[register]

    def store(self, register: int, value: int) -> None:
        if self.now_us < self._writable_us:
            self.refuse(f"register {register:#04x} is written too soon in power save")
        was_saving = self._saving
        if register == _CMD:
            self._command(value)
        else:
            self.registers[register] = value
        if register == _SELF_TEST:
            self._deflected_us = self.now_us + _SELF_TEST_SETTLE_US
        if was_saving:
            gap_us = _SAVING_WRITE_GAP_US if self._saving else _LEAVE_SAVING_US
            self._writable_us = self.now_us + gap_us
        if self.is_filling():
            self._check_stream()

    def read_burst(self, register: int, size: int) -> bytes:
        if register == _FIFO_DATA:
            return self._read_fifo(size)
        self.registers[_FIFO_LENGTH:_FIFO_DATA] = len(self.fifo).to_bytes(2, "little")
        if _DATA <= register < _DATA + 6 and self._sensing:
            self.registers[_DATA : _DATA + 6] = self.frames(self.latest_mg + self._deflection_mg())
        return super().read_burst(register, size)

    def is_filling(self) -> bool:
        return self._sensing and bool(self.registers[_FIFO_CONFIG_1] & 0x40)

    def frames(self, mg: Samples) -> bytes:
        bits = 16 if self.is_bma456 else 12
        counts = self.counts(mg, 1 << bits - 2 - (self.registers[_ACC_RANGE] & 3), bits)
        return (counts * (1 << 16 - bits)).astype("<i2").tobytes()

    def queue(self, frames: bytes) -> None:
        self.fifo += frames
        capacity = FIFO_BYTES - FIFO_BYTES % self.FRAME_BYTES
        if self.registers[_FIFO_CONFIG_0] & 0x01:
            del self.fifo[capacity:]
        else:
            del self.fifo[:-capacity]

    def current_ma(self) -> float:
        if not self._sensing:
            return 0.0035
        return 0.150 if self.registers[_ACC_CONF] & 0x80 or not self._saving else 0.014

    def _command(self, command: int) -> None:
        if command == _SOFT_RESET:
            is_running = self._sensing or not self._saving
            self.reset()
            if is_running or self.never_acknowledges_reset:  # as owners of the watch report
                raise OSError(ENODEV, "the chip resets before it acknowledges")
        elif command == _FIFO_FLUSH:
            self.fifo.clear()
        else:
            self.refuse(f"{command:#04x} is no command")

    def _read_fifo(self, size: int) -> bytes:
        if self._saving or self.now_us < self._writable_us:
            self.refuse("the FIFO cannot be read in power save")
        data = bytes(self.fifo[:size])
        del self.fifo[: size - size % self.FRAME_BYTES]  # a part frame is sent again
        self.spend_time_for(size)
        return (data + b"\x00\x80" * size)[:size]

    def _deflection_mg(self) -> Samples:
        test = self.registers[_SELF_TEST]
        if not test & 0x01 or self.failure:
            return np.zeros(3, np.int16)
        if (self.registers[_ACC_CONF], self.registers[_ACC_RANGE]) != (_SELF_TEST_CONF, 2):
            self.refuse("the self-test needs 1600 Hz, the continuous filter and 8 g")
        if self.now_us < self._deflected_us:
            self.refuse("the self-test is read before it has settled")
        if bool(test & _HIGH_AMPLITUDE) == self.is_bma456:
            self.refuse("the self-test needs high amplitude on a BMA423, and low on a BMA456")
        size_mg = _BMA456_SELF_TEST_MG if self.is_bma456 else _SELF_TEST_MG
        return size_mg if test & 0x04 else -size_mg

    def _check_stream(self) -> None:
        """The motion is played as filtered 25 Hz samples, so refuse any other set-up."""
        registers = self.registers
        if registers[_ACC_CONF] & 0x0F != 6 or registers[_FIFO_DOWNS] & 0x70:
            self.refuse("the FIFO fills at a rate other than 25 Hz")
        if registers[_ACC_CONF] >> 4 not in (8, 9, 10) or not registers[_FIFO_DOWNS] & 0x80:
            self.refuse("without the continuous filter, the samples alias")
        if registers[_FIFO_CONFIG_1] & 0x10:
            self.refuse("frames with headers are not modelled")
