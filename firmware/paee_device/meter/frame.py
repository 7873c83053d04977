"""Turns a window into the frame of its own gravity, so that the sensor's axes no longer matter.

The result is a track at half the meter's rate, which leaves out what differs most between one
sensor's filter and another's. A point has four channels: the vertical, the magnitude, and two
horizontals of no particular heading. Each window is scaled so that they fit around TRACK_ZERO.
"""

from paee_device.meter.fixed import isqrt, log2_x8
from paee_device.native import const, micropython, ptr16, ptr32

TRACK_ZERO = const(1024)

# A frame starts with three unit vectors, gravity's first, each part as _ZERO + _UNIT * its value.
_UNIT = const(4096)
_ZERO = const(8192)
MEAN = const(9)  # 3 of them, as samples are
SCALE = const(12)  # a count of the track is 2**(SCALE - 4) milli-g
_LAST = const(13)  # 3: gravity's direction in the window before,
_USUAL = const(16)  # 3: over the last minute,
_UPRIGHT = const(19)  # 3: and in walking
WALKED = const(22)  # windows that the upright is the mean of
LEAN = const(23)  # 2: the upright along each horizontal, as TRACK_ZERO + 512 * its value
FRAME_SIZE = const(25)

_MIN_GRAVITY_MG = const(64)
_UNKNOWN_TURN = const(120)  # about 2.5 degrees
_UPRIGHT_WINDOWS = const(24)
_TURNED_TILT = const(70)  # walking at 32 degrees from the upright: the unit has been moved


@micropython.viper
def downsample(i: int, at: int, samples: ptr16, track: ptr16, end: int, frame: ptr32) -> int:
    """Put the mean of each two samples on axis `i` into the track, from `at` up to `end`.

    Notes the axis's mean, and returns how far the values reach from it.
    """
    axis = i
    end += at
    total = 0
    low = (int(samples[i]) + int(samples[i + 3])) >> 1
    high = low
    while end - at:
        value = (int(samples[i]) + int(samples[i + 3])) >> 1
        track[at] = value
        total += value
        if value > high:
            high = value
        elif value < low:
            low = value
        i += 6
        at += 4
    mean = (total + ((end - axis) >> 3)) // (end >> 2)
    frame[MEAN + axis] = mean
    return high - mean if high - mean > mean - low else mean - low


@micropython.viper
def find_frame(frame: ptr32, reach: int, bias_mg: int) -> int:
    """Fill in the frame, from its means. Returns the size of gravity in milli-g."""
    scale = 0
    while (reach >> scale) >= 32:
        scale += 1
    frame[SCALE] = scale
    x = int(frame[MEAN]) - bias_mg
    y = int(frame[MEAN + 1]) - bias_mg
    z = int(frame[MEAN + 2]) - bias_mg
    gravity_mg = int(isqrt(x * x + y * y + z * z))
    if gravity_mg < _MIN_GRAVITY_MG:  # any direction will do
        x = 0
        y = 0
        z = _UNIT
    else:
        x = x * _UNIT // gravity_mg
        y = y * _UNIT // gravity_mg
        z = z * _UNIT // gravity_mg
    frame[0] = _ZERO + x
    frame[1] = _ZERO + y
    frame[2] = _ZERO + z
    # The reflection that takes the z axis to the vertical takes x and y to the horizontal.
    if z < 0:
        x = 0 - x
        y = 0 - y
        z = 0 - z
    z += _UNIT
    frame[3] = _ZERO + _UNIT - x * x // z
    frame[4] = _ZERO - x * y // z
    frame[5] = _ZERO - x
    frame[6] = int(frame[4])
    frame[7] = _ZERO + _UNIT - y * y // z
    frame[8] = _ZERO - y
    return gravity_mg


@micropython.viper
def project(track: ptr16, at: int, end: int, frame: ptr32, bias_mg: int, gravity_mg: int) -> int:
    """Turn each point from x, y, z into the four channels.

    Returns the mean of the magnitude's. That of the others is TRACK_ZERO.
    """
    vx = int(frame[0]) - _ZERO
    vy = int(frame[1]) - _ZERO
    vz = int(frame[2]) - _ZERO
    ax = int(frame[3]) - _ZERO
    ay = int(frame[4]) - _ZERO
    az = int(frame[5]) - _ZERO
    by = int(frame[7]) - _ZERO
    bz = int(frame[8]) - _ZERO
    x = int(frame[MEAN]) - bias_mg
    y = int(frame[MEAN + 1]) - bias_mg
    z = int(frame[MEAN + 2]) - bias_mg
    scale = int(frame[SCALE])
    shift = scale + 8
    zero = (2 * TRACK_ZERO + 1) << (shift - 1)
    v0 = zero - vx * x - vy * y - vz * z
    a0 = zero - ax * x - ay * y - az * z
    b0 = zero - ay * x - by * y - bz * z
    total = 0
    size = gravity_mg + 1
    while end - at:
        x = int(track[at]) - bias_mg
        y = int(track[at + 1]) - bias_mg
        z = int(track[at + 2]) - bias_mg
        track[at] = (vx * x + vy * y + vz * z + v0) >> shift
        track[at + 2] = (ax * x + ay * y + az * z + a0) >> shift
        track[at + 3] = (ay * x + by * y + bz * z + b0) >> shift
        square = x * x + y * y + z * z + 1
        while True:  # Newton's method, from the last point's root
            error = square // size - size
            size += error >> 1
            if not (error + 32) >> 6:
                break
        x = (((size - gravity_mg) << 4) >> scale) + TRACK_ZERO
        track[at + 1] = x
        total += x
        at += 4
    return total // (end >> 2)


@micropython.viper
def describe_gravity(frame: ptr32, age: int, is_walking: int, features: ptr16, first: int) -> int:
    """Three features: how far gravity is from the last window's, the last minute's and the upright.

    The last is 1 + 252 * sin(half the angle), or 0 until the wearer has walked.
    """
    walked = int(frame[WALKED])
    turn = 64
    drift = 64
    tilt = 0
    across = 0
    along = 0
    axis = 0
    while axis < 3:
        now = int(frame[axis])
        error = now - int(frame[_LAST + axis])
        turn += error * error
        frame[_LAST + axis] = now
        error = now - int(frame[_USUAL + axis])
        drift += error * error
        frame[_USUAL + axis] = int(frame[_USUAL + axis]) + error // age
        if walked != 0:
            up = int(frame[_UPRIGHT + axis])
            tilt += (now - up) * (now - up)
            across += (int(frame[3 + axis]) - _ZERO) * (up - _ZERO)
            along += (int(frame[6 + axis]) - _ZERO) * (up - _ZERO)
        axis += 1
    tilt = 1 + ((int(isqrt(tilt)) * 126) >> 12) if walked != 0 else 0
    frame[LEAN] = TRACK_ZERO + (across >> 15)
    frame[LEAN + 1] = TRACK_ZERO + (along >> 15)
    features[first] = int(log2_x8(turn)) if age > 1 else _UNKNOWN_TURN
    features[first + 1] = int(log2_x8(drift)) if age > 1 else _UNKNOWN_TURN
    features[first + 2] = tilt

    if is_walking != 0:
        if tilt > _TURNED_TILT and walked > 3:
            walked = 3
        elif walked < _UPRIGHT_WINDOWS:
            walked += 1
        frame[WALKED] = walked
        axis = 0
        while axis < 3:
            up = int(frame[_UPRIGHT + axis])
            frame[_UPRIGHT + axis] = up + (int(frame[axis]) - up) // walked
            axis += 1
    return 0
