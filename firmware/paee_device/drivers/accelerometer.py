"""What the accelerometers' drivers share. Each gives filtered samples at 25 Hz and 8 g."""

from micropython import const

from paee_device.drivers.frames import count_repeats, decode

TYPE_CHECKING = False
if TYPE_CHECKING:
    from array import array

    from paee_device.drivers.bus import Bus

MAX_SAMPLES = const(170)
_FIFO_BYTES = const(1024)
_FULL_BYTES = const(1008)
_LONG_RUN = const(1_000_000)
_EIO = const(5)


class Accelerometer:
    """Every method raises OSError if the chip does not answer, or answers nonsense.

    The FIFO stops when it is full, so its samples always follow on from the last ones read.
    """

    FRAME_BYTES = 0
    HIGH_BYTE = 0  # its place in a word
    DATA_REGISTER = 0
    SUSPECT_REPEATS = 0  # so many equal frames call for `is_alive`

    def __init__(self, bus: "Bus", address: int) -> None:
        self.bus = bus
        self.address = address
        self.word = bytearray(2)
        self.depth = _FULL_BYTES // self.FRAME_BYTES  # the samples that may wait
        self.repeats = 0  # how many equal frames the stream has ended with
        self.overflowed = False  # at the last read
        # The last frame of one read stays in front of the next, to be compared with it.
        self._frames = bytearray(self.FRAME_BYTES + _FIFO_BYTES)
        self._fresh = memoryview(self._frames)[self.FRAME_BYTES :]

    def read_into(self, samples: "array[int]", trim: "array[int]") -> int:
        """Empty the FIFO into room for MAX_SAMPLES, and return how many there were."""
        waiting = self.waiting_bytes()
        self.expect(waiting <= _FIFO_BYTES)
        size = self.FRAME_BYTES
        count = waiting // size
        self.overflowed = waiting >= _FULL_BYTES
        if count:
            frames = self._frames
            self.bus.read(self.address, self.DATA_REGISTER, self._fresh[: count * size])
            decode(self.HIGH_BYTE, count, size, self._fresh, trim, samples)
            run = count_repeats(frames, count + 1, size)
            self.repeats = min(self.repeats + count, _LONG_RUN) if run > count else run
            for i in range(size):
                frames[i] = frames[count * size + i]
        if self.overflowed:
            self.flush()  # a part frame may be left, and would shift the axes
        return count

    def is_blank(self) -> bool:
        """Whether the stream has ended in frames of all zeros or all ones."""
        frames = self._frames
        if self.repeats < 2 or frames[0] not in (0x00, 0xFF):
            return False
        return all(frames[i] == frames[0] for i in range(self.FRAME_BYTES))

    def expect(self, sound: bool) -> None:
        if not sound:
            raise OSError(_EIO)

    def start(self) -> None:
        """Reset the chip and set it up. The FIFO is empty when this returns."""
        raise NotImplementedError

    def waiting_bytes(self) -> int:
        raise NotImplementedError

    def flush(self) -> None:
        raise NotImplementedError

    def is_alive(self) -> bool:
        """Whether a chip that repeats itself still senses. It may need `start` afterwards."""
        raise NotImplementedError
