"""What `paee flash` has a unit measure, with the app stopped. The host checks the results."""

import sys
import time
from array import array
from binascii import a2b_base64, crc32

from paee_device.drivers.accelerometer import MAX_SAMPLES
from paee_device.drivers.frames import trim_table
from paee_device.meter.window import BIAS_MG

TYPE_CHECKING = False
if TYPE_CHECKING:
    from paee_device.interfaces import Board


def silent_chips(board: "Board") -> "list[str]":
    """Start each chip that can answer, and name those that do not. The display cannot."""
    time.sleep_ms(500)  # the board has just switched the supplies on
    silent = []
    for name, ask in (
        ("accelerometer", board.accelerometer.start),
        ("clock", board.clock_chip.read),
        ("battery gauge", board.battery.check),
        ("controls", board.controls.check),
    ):
        try:
            ask()
        except OSError:
            silent.append(name)
    return silent


def second_of_samples(board: "Board") -> "list[int]":
    """Return x, y, z and so on in milli-g, without the unit's gain and offset."""
    samples = array("h", bytes(MAX_SAMPLES * 6))
    board.accelerometer.flush()
    time.sleep_ms(1000)
    count = board.accelerometer.read_into(samples, trim_table())
    return [samples[i] - BIAS_MG for i in range(count * 3)]


def run_kernel(kernel: str, arguments: tuple, buffers: "list[bytes]") -> "tuple[int, list[int]]":
    """Return the kernel's result and each buffer's CRC. The argument (n,) is the n-th buffer."""
    module, function = ("paee_device." + kernel).rsplit(".", 1)
    __import__(module)
    filled = [bytearray(a2b_base64(buffer)) for buffer in buffers]
    values = [filled[value[0]] if isinstance(value, tuple) else value for value in arguments]
    return getattr(sys.modules[module], function)(*values), [crc32(buffer) for buffer in filled]
