"""Splits a window into eight blocks, to measure its posture and its vibration.

This works on the samples at their full rate, so it sees the road vibration that the track (see
frame.py) leaves out.
"""

from paee_device.meter.fixed import log2_x8
from paee_device.native import const, micropython, ptr16, ptr32

BLOCK_SAMPLES = const(16)
_TO_MG = const(4)  # a shift, from a block's sum to its mean
BLOCKS_SIZE = const(32)  # for each block: the sums of x, y and z, and the vibration's power


@micropython.viper
def sum_blocks(i: int, samples: ptr16, count: int, blocks: ptr32) -> int:
    """Fill `count` blocks from the samples, which start at `i`.

    The vibration is a - b - c + d for four samples in a row: a band-pass from 5 to 10 Hz.
    """
    at = 0
    while count * 4 - at:
        power = 0
        axis = 0
        while axis - 3:
            total = 0
            stop = i + 3 * BLOCK_SAMPLES
            while stop - i:
                outer = int(samples[i]) + int(samples[i + 9])
                inner = int(samples[i + 3]) + int(samples[i + 6])
                total += outer + inner
                outer = (outer - inner) >> 1
                power += (outer * outer) >> 3
                i += 12
            blocks[at + axis] = total
            i -= 3 * BLOCK_SAMPLES - 1
            axis += 1
        blocks[at + 3] = power
        i += 3 * BLOCK_SAMPLES - 3
        at += 4
    return 0


@micropython.viper
def find_mean(axis: int, blocks: ptr32, count: int, means: ptr32, first: int) -> int:
    """Write the mean sample of each axis, from `first`."""
    while axis - 3:
        total = count * (BLOCK_SAMPLES >> 1)
        at = axis
        while at < count * 4:
            total += int(blocks[at])
            at += 4
        means[first + axis] = total // (count * BLOCK_SAMPLES)
        axis += 1
    return 0


@micropython.viper
def describe_blocks(at: int, blocks: ptr32, count: int, features: ptr16, first: int) -> int:
    """Write six features, each of them 8 * log2 of a power.

    They are the typical vibration; the change of posture from a block to the next, and to the third
    after it; and the lowest, the highest and the last vibration.
    """
    total = 0
    low = 255
    high = 0
    level = 0
    while count * 4 - at:
        level = int(log2_x8(int(blocks[at + 3])))
        total += level
        if level < low:
            low = level
        if level > high:
            high = level
        at += 4
    features[first] = total // count
    features[first + 3] = low
    features[first + 4] = high
    features[first + 5] = level

    lag = 1
    while lag < 4:
        pairs = count - lag if count > lag else 1
        ahead = (count - pairs) * 4
        total = 0
        at = 0
        while pairs * 4 - at:
            x = (int(blocks[at + ahead]) - int(blocks[at])) >> _TO_MG
            y = (int(blocks[at + ahead + 1]) - int(blocks[at + 1])) >> _TO_MG
            z = (int(blocks[at + ahead + 2]) - int(blocks[at + 2])) >> _TO_MG
            total += (x * x + y * y + z * z) // pairs
            at += 4
        features[first + 1 + (lag >> 1)] = int(log2_x8(total))
        lag += 2
    return 0
