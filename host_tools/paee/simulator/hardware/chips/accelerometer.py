"""What the two accelerometers share: a FIFO fed by the wearer's motion, and ways to fail."""

from typing import ClassVar, Literal

import numpy as np
from numpy.typing import NDArray

from paee.simulator.hardware import timing_model
from paee.simulator.hardware.chips.chip import ChipContext, I2cChip
from paee.simulator.hardware.motion import Motion, Samples

FIFO_BYTES = 1024
# "zeros" and "ones" garble every byte read; the others touch only the samples.
Failure = Literal["zeros", "ones", "zero samples", "one samples", "frozen"]
_FILL = {"zeros": b"\x00", "ones": b"\xff", "zero samples": b"\x00", "one samples": b"\xff"}


class Accelerometer(I2cChip):
    FRAME_BYTES: ClassVar[int]

    def __init__(self, context: ChipContext) -> None:
        super().__init__(context)
        self.motion = Motion()
        self.gain = np.ones(3)  # this part's own errors: it reads gain * true + offset
        self.offset_mg = np.zeros(3)
        self.lost_samples = 0  # to a full FIFO
        self.resets = 0  # by command
        self.fifo = bytearray()
        self.failure: Failure | None = None
        self.latest_mg: Samples = np.array([[0, 0, 1000]], np.int16)
        self._reset_cures = False
        self._last_frame = bytes(self.FRAME_BYTES)

    def fail(self, failure: Failure | None, reset_cures: bool = False) -> None:
        self.catch_up()
        self.failure = failure
        self._reset_cures = reset_cures

    def restart(self) -> None:
        super().restart()
        self.motion.take(self.now_us)
        self.fifo.clear()
        self._draw()

    def reset(self) -> None:
        self.resets += 1
        if self._reset_cures:
            self.failure = None
        self.restart()

    def read(self, register: int, size: int) -> bytes:
        self.catch_up()
        data = self.read_burst(register, size)
        return _FILL[self.failure] * size if self.failure in ("zeros", "ones") else data

    def write(self, register: int, data: bytes) -> None:
        self.catch_up()
        super().write(register, data)
        self._draw()

    def catch_up(self) -> None:
        """Take the samples that fell due since the last bus transfer."""
        mg = self.motion.take(self.now_us)
        if not len(mg):
            return
        if not self.failure:
            self.latest_mg = mg[-1:]
        if not self.is_filling():
            return
        if self.failure:
            fill = _FILL.get(self.failure)
            frames = (fill * self.FRAME_BYTES if fill else self._last_frame) * len(mg)
        else:
            frames = self.frames(mg)
            self._last_frame = frames[-self.FRAME_BYTES :]
        room = (FIFO_BYTES - len(self.fifo)) // self.FRAME_BYTES
        self.lost_samples += max(len(mg) - room, 0)
        self.queue(frames)

    def counts(self, mg: NDArray, per_g: int, bits: int) -> NDArray[np.float64]:
        """Convert samples to ADC counts."""
        counts = np.rint((mg * self.gain + self.offset_mg) * (per_g / 1000))
        top = 1 << bits - 1
        return np.minimum(np.maximum(counts, -top), top - 1)

    def spend_time_for(self, read_bytes: int) -> None:
        """Samples that leave the FIFO cost the processor time."""
        self.context.cpu.compute(read_bytes // self.FRAME_BYTES * timing_model.SAMPLE_US)

    def read_burst(self, register: int, size: int) -> bytes:
        return super().read(register, size)

    def is_filling(self) -> bool:
        raise NotImplementedError

    def frames(self, mg: Samples) -> bytes:
        raise NotImplementedError

    def queue(self, frames: bytes) -> None:
        raise NotImplementedError

    def current_ma(self) -> float:
        raise NotImplementedError

    def _draw(self) -> None:
        self.context.charge.draw("accelerometer", self.current_ma() if self.powered else 0)
