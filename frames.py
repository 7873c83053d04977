"""Turns an accelerometer's FIFO frames into the meter's samples.

At 8 g both chips give 16-bit words of 4096 to the g. The kernels follow the rules in native.py.
"""

from array import array

from paee_device.native import const, micropython, ptr8, ptr16, ptr32

_BIAS_MG = const(8192)
_RANGE_MG = const(8000)
_TOP_COUNT = const(0xFFF0)  # the last code of 12 bits
_GAIN_BITS = const(14)
_GAIN_ONE = const(0x4000)


def trim_table(
    offsets_mg: "tuple[int, ...]" = (0, 0, 0), gains: "tuple[int, ...]" = (_GAIN_ONE,) * 3
) -> "array[int]":
    """Arrange a unit's sensor calibration (see records.identity) for `decode`."""
    return array("i", [offset + _BIAS_MG for offset in offsets_mg] + list(gains))


@micropython.viper
def decode(at: int, count: int, size: int, frames: ptr8, trim: ptr32, samples: ptr16) -> int:
    """`at` is the place of a word's high byte, 0 or 1, and `size` is a frame's."""
    length = count * size
    axis = 0
    while axis < 3:
        gain = int(trim[axis + 3])
        scale = (gain * 125 + 256) >> 9  # milli-g a count
        offset = (int(trim[axis]) - _BIAS_MG) * gain
        shift = (_BIAS_MG << _GAIN_BITS) + (_GAIN_ONE >> 1) - offset - (scale << 15)
        out = axis
        end = at + length
        while end - at:
            count = ((int(frames[at]) ^ 0x80) << 8) + int(frames[at ^ 1])  # from 0 at -8 g
            samples[out] = (scale * count + shift) >> _GAIN_BITS
            if (count - 0x4000) & 0x8000:  # beyond 4 g; no trim takes less than that out of range
                value = (scale * count + shift) >> _GAIN_BITS
                # A clipped sample must still look clipped after the trim.
                if count >= _TOP_COUNT or value > _BIAS_MG + _RANGE_MG:
                    samples[out] = _BIAS_MG + _RANGE_MG
                elif count == 0 or value < _BIAS_MG - _RANGE_MG:
                    samples[out] = _BIAS_MG - _RANGE_MG
            at += size
            out += 3
        at += 2 - length
        axis += 1
    return 0


@micropython.viper
def count_repeats(frames: ptr8, count: int, size: int) -> int:
    """Count the frames at the end that are equal, bit for bit."""
    end = count * size
    at = end - size
    while at > 0:
        if int(frames[at - 1]) != int(frames[at - 1 + size]):
            break
        at -= 1
    return 1
