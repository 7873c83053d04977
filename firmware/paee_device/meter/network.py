"""Runs a recogniser's network over a window's features."""

from paee_device.native import const, micropython, ptr8, ptr16, ptr32

TYPE_CHECKING = False
if TYPE_CHECKING:
    from array import array

    from paee_device.records.recogniser import Recogniser

_SIGNED_BYTE = const(128)  # is added to a weight to store it
_SIGNED_BIAS = const(0x80_0000)


@micropython.viper
def standardise(at: int, i: int, data: ptr8, features: ptr16, count: int, inputs: ptr16) -> int:
    """Bring each feature to a byte: 128 at its mean in training, and 32 more for each deviation."""
    while count - i:
        mean = int(data[at]) | (int(data[at + 1]) << 8)
        value = (((int(features[i]) - mean) * int(data[at + 2])) >> 4) + 128
        if value >> 8:
            value = 0 if value < 0 else 255
        inputs[i] = value
        at += 3
        i += 1
    return at


@micropython.viper
def layer(at: int, unit: int, data: ptr8, sums: ptr32, values: ptr16, count: int, size: int) -> int:
    """Replace `count` values by `size` weighted sums of them, scaled to within 1 and 255.

    The weights lie eight inputs at a time, so that an input is fetched once. Returns the next `at`.
    """
    offset = _SIGNED_BIAS
    while unit - size:
        sums[unit] = int(data[at]) | (int(data[at + 1]) << 8) | (int(data[at + 2]) << 16)
        at += 3
        unit += 1
    i = 0
    while i - count:
        a = int(values[i])
        b = int(values[i + 1])
        c = int(values[i + 2])
        d = int(values[i + 3])
        e = int(values[i + 4])
        f = int(values[i + 5])
        g = int(values[i + 6])
        h = int(values[i + 7])
        offset += (a + b + c + d + e + f + g + h) * _SIGNED_BYTE
        unit = 0
        while unit - size:
            sums[unit] = (
                int(data[at]) * a
                + int(data[at + 1]) * b
                + int(data[at + 2]) * c
                + int(data[at + 3]) * d
                + int(data[at + 4]) * e
                + int(data[at + 5]) * f
                + int(data[at + 6]) * g
                + int(data[at + 7]) * h
                + int(sums[unit])
            )
            at += 8
            unit += 1
        i += 8
    unit = 0
    while unit - size:
        a = (int(sums[unit]) - offset) >> (int(data[at]) & 15)
        values[unit] = 1 if a < 1 else 255 if a > 255 else a
        at += 1
        unit += 1
    return at


def predict(
    recogniser: "Recogniser", features: "array[int]", scores: "array[int]", sums: "array[int]"
) -> None:
    """Write each class's score to the start of `scores`. Four more is e times as likely."""
    data = recogniser.data
    count = recogniser.feature_count
    at = standardise(recogniser.at, 0, data, features, count, scores)
    for size in recogniser.sizes:
        at = layer(at, 0, data, sums, scores, count, size)
        count = size
