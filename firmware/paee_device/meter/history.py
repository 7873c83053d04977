"""Features that relate a window to those before it. `memory` has a place for each feature."""

from paee_device.native import const, micropython, ptr8, ptr16, ptr32

_MAX_PEAK_CHANGE = const(24)  # in eighths of a bin: 35 steps a minute


@micropython.viper
def average(
    i: int, age: int, features: ptr16, memory: ptr32, averaged: ptr8, count: int, first: int
) -> int:
    """Write the running means of `count` features from `first`, and then their mean deviations."""
    while count - i:
        mean = int(memory[first + i])
        error = (int(features[int(averaged[i])]) << 4) - mean
        mean += error // age
        spread = 0
        if age > 1:
            spread = int(memory[first + count + i])
            spread += ((error if error > 0 else 0 - error) - spread) // (age - 1)
        memory[first + i] = mean
        memory[first + count + i] = spread
        features[first + i] = mean >> 4
        features[first + count + i] = spread >> 2
        i += 1
    return 0


@micropython.viper
def compare(
    has_previous: int, level: int, peak: int, share: int, features: ptr16, memory: ptr32, first: int
) -> int:
    """Write the previous window's level, peak and peak's share, and how far the peak has moved.

    With no previous window, this one takes its place, and the peak counts as having moved far.
    """
    change = peak - int(memory[first + 1])
    if change < 0:
        change = 0 - change
    features[first] = int(memory[first]) if has_previous else level
    features[first + 1] = int(memory[first + 1]) if has_previous else peak
    features[first + 2] = int(memory[first + 2]) if has_previous else share
    features[first + 3] = change if has_previous and change < _MAX_PEAK_CHANGE else _MAX_PEAK_CHANGE
    memory[first] = level
    memory[first + 1] = peak
    memory[first + 2] = share
    return 0
