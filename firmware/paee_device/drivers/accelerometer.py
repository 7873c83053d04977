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
_MAX_REPEATS = const(1_000_000)
_EIO = const(5)


class Accelerometer:
    """Every method raises OSError if the chip does not answer, or gives an impossible answer.

    The FIFO stops when it is full, so its samples always follow on from the last ones read.
    """

    chip = ""  # its name, once started
    FRAME_BYTES = 0
    HIGH_BYTE = 0  # the index of the high byte in a 16-bit word
    DATA_REGISTER = 0
    SUSPECT_REPEATS = 0  # after this many equal frames, `is_alive` is checked

    def __init__(self, bus: "Bus", address: int) -> None:
        self.bus = bus
        self.address = address
        self.word = bytearray(2)
        self.depth = _FULL_BYTES // self.FRAME_BYTES  # samples that the FIFO holds
        self.repeats = 0  # how many equal frames the stream has ended with
        self.overflowed = False  # at the last read
        self.was_read = False  # the user may clear this
        # The last frame of one read stays in front of the next, to be compared with it.
        self._frames = bytearray(self.FRAME_BYTES + _FIFO_BYTES)
        self._fresh = memoryview(self._frames)[self.FRAME_BYTES :]

    def read_into(self, samples: "array[int]", trim: "array[int]") -> int:
        """Empty the FIFO into `samples`, which holds MAX_SAMPLES, and return their count."""
        self.was_read = True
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
            self.repeats = min(self.repeats + count, _MAX_REPEATS) if run > count else run
            for i in range(size):
                frames[i] = frames[count * size + i]
        if self.overflowed:
            self.flush()  # a part frame may be left, and would shift the axes
        return count

    def is_blank(self) -> bool:
        """Return whether the last samples were frames of all zeros or all ones."""
        frames = self._frames
        if self.repeats < 2 or frames[0] not in (0x00, 0xFF):
            return False
        return all(frames[i] == frames[0] for i in range(self.FRAME_BYTES))

    def expect(self, is_valid: bool) -> None:
        if not is_valid:
            raise OSError(_EIO)

    def start(self) -> None:
        """Reset the chip and set it up. The FIFO is empty when this returns."""
        raise NotImplementedError

    def waiting_bytes(self) -> int:
        raise NotImplementedError

    def flush(self) -> None:
        raise NotImplementedError

    def is_alive(self) -> bool:
        """Return whether a chip that repeats a frame still works. Call `start` afterwards."""
        raise NotImplementedError
