"""Features of a track (see frame.py) in time: how strong, how rough and how lopsided it is."""

from paee_device.meter.fixed import isqrt, log2_x8, ratio
from paee_device.native import const, micropython, ptr16

_BLOCK = const(32)  # values of a track: about a step


@micropython.viper
def describe_shape(
    track: ptr16, at: int, mean: int, end: int, scale: int, features: ptr16, first: int
) -> int:
    """Seven features of one channel. Returns its mean square.

    They are its level, skew, mean size, highest and lowest value, and the size and skew of its
    rise from point to point. A level is 64 + 16 * log2(rms in milli-g).
    """
    count = end >> 2
    last = int(track[at]) - mean
    low = 0
    high = 0
    sizes = 0
    squares = 0
    cubes = 0
    rise_squares = 0
    rise_cubes = 0
    end += at
    while end - at:
        value = int(track[at]) - mean
        square = value * value
        squares += square
        cubes += ((square >> 5) * value) >> 5
        if value > 0:
            sizes += value
            if value > high:
                high = value
        elif value < low:
            low = value
        rise = value - last
        last = value
        square = rise * rise
        rise_squares += square
        rise_cubes += ((square >> 5) * rise) >> 5
        at += 4
    power = squares // count
    rms = int(isqrt(power))
    rise_rms = int(isqrt(rise_squares // count))
    features[first] = int(log2_x8(power)) + (scale << 4)
    features[first + 1] = int(ratio(cubes, ((squares >> 5) * rms) >> 5))
    features[first + 2] = int(ratio(sizes * 8 - rms * count * 3, rms * count))
    features[first + 3] = int(ratio(high - 3 * rms, rms))
    features[first + 4] = int(ratio(0 - low - 3 * rms, rms))
    features[first + 5] = int(ratio((rise_rms - rms) * 2, rms))
    features[first + 6] = int(ratio(rise_cubes, ((rise_squares >> 5) * rise_rms) >> 5))
    return power


@micropython.viper
def describe_change(
    track: ptr16, at: int, end: int, scale: int, features: ptr16, first: int
) -> int:
    """Three features: the level of change between points, in the quietest block, and the range."""
    v = int(track[0])
    x = int(track[2])
    y = int(track[3])
    total = 0
    least = 1 << 29
    most = 0
    while at + _BLOCK <= end:
        stop = at + _BLOCK
        change = 0
        while stop - at:
            v -= int(track[at])
            x -= int(track[at + 2])
            y -= int(track[at + 3])
            change += v * v + x * x + y * y
            v = int(track[at])
            x = int(track[at + 2])
            y = int(track[at + 3])
            at += 4
        total += change
        if change < least:
            least = change
        if change > most:
            most = change
    features[first] = int(log2_x8(total // (at >> 2))) + (scale << 4)
    features[first + 1] = int(log2_x8(least >> 3)) + (scale << 4)
    features[first + 2] = int(log2_x8(most)) - int(log2_x8(least))
    return 0


@micropython.viper
def describe_sway(
    track: ptr16,
    at: int,
    zero: int,
    end: int,
    features: ptr16,
    first: int,
    scale: int,
    vertical_power: int,
    lean_x: int,
    lean_y: int,
) -> int:
    """Twelve features of the horizontal motion, none of which changes as it is turned or mirrored.

    After the level of all motion and the horizontal's share, they are lengths and dot products of
    four vectors in the horizontal: where it goes with the vertical (xv, yv), with the vertical's
    rise (xr, yr), where it is skewed (x3, y3), and where the wearer leans.
    """
    xx = 0
    flat = 0
    xy = 0
    xv = 0
    yv = 0
    xr = 0
    yr = 0
    x3 = 0
    y3 = 0
    before = int(track[0]) - zero
    v = before
    while end - at:
        x = int(track[at + 2]) - zero
        y = int(track[at + 3]) - zero
        at += 4
        after = int(track[at]) - zero if at - end else v
        size = x * x
        xx += size
        size += y * y
        flat += size
        size >>= 10
        xy += x * y
        x3 += size * x
        y3 += size * y
        xv += x * v
        yv += y * v
        rise = after - before
        xr += rise * x
        yr += rise * y
        before = v
        v = after

    power = flat // (end >> 2)
    features[first] = int(log2_x8(power + vertical_power)) + (scale << 4)
    features[first + 1] = int(ratio((power - vertical_power) * 2, power + vertical_power))
    # From here each part of a vector is 64 for a perfect correlation.
    rms = int(isqrt(power))
    size = rms * int(isqrt(vertical_power)) * (end >> 2)
    xv = int(ratio(xv, size)) - 128
    yv = int(ratio(yv, size)) - 128
    xr = int(ratio(xr, size)) - 128
    yr = int(ratio(yr, size)) - 128
    x3 = int(ratio(x3, (flat >> 10) * rms)) - 128
    y3 = int(ratio(y3, (flat >> 10) * rms)) - 128
    x = int(ratio(xx + xx - flat, flat)) - 128
    y = int(ratio(xy + xy, flat)) - 128
    with_vertical = int(isqrt(xv * xv + yv * yv)) + 2
    with_rise = int(isqrt(xr * xr + yr * yr)) + 2
    features[first + 2] = int(isqrt(x * x + y * y))  # 64 along a line, 0 round a circle
    features[first + 3] = with_vertical
    features[first + 4] = with_rise
    features[first + 5] = int(isqrt(x3 * x3 + y3 * y3))
    features[first + 6] = int(ratio(xv * xr + yv * yr, with_rise * 32))
    features[first + 7] = int(ratio(x3 * xr + y3 * yr, with_rise * 48))
    features[first + 8] = int(ratio(x3 * xv + y3 * yv, with_vertical * 48))
    size = x * (xr * xr - yr * yr) + 2 * y * xr * yr  # how far that line lies along (xr, yr)
    features[first + 9] = int(ratio(size, with_rise * with_rise * 32))
    lean_x -= zero
    lean_y -= zero
    features[first + 10] = int(ratio(lean_x * xr + lean_y * yr, with_rise * 100))
    features[first + 11] = int(ratio(lean_x * xv + lean_y * yv, with_vertical * 100))
    return 0
