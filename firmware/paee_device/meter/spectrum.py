"""The power of a track (see frame.py) at each frequency up to 6.25 Hz, and features of that."""

from array import array

from paee_device.meter.fixed import log2_x8, ratio
from paee_device.native import const, micropython, ptr8, ptr16, ptr32

POINTS = const(64)  # of a whole window's track, so that bin k is k cycles in it
BINS = const(32)
# Where each spectrum starts in `powers`. The vertical's is first.
MAGNITUDE = const(32)
HORIZONTAL = const(64)
_USUAL = const(96)  # of all motion over the last minute, as shares of _WHOLE
POWERS_SIZE = const(128)

_WHOLE = const(4096)
_ZERO = const(0x10_0000)  # of the transform's values
_ONE = const(1024)  # of the cosines, which are stored plus one
_SLOW_BINS = const(4)  # under 0.7 Hz: gestures and breathing, not a rhythm of the legs
_BODY_BINS = const(13)
_FLOOR_LEVELS = const(96)  # levels below the total at which a band counts as empty


def _cosines() -> "array[int]":
    table = array("h", bytes(2 * POINTS))
    quarter = (1024, 1019, 1004, 980, 946, 903, 851, 792, 724, 650, 569, 483, 392, 297, 200, 100, 0)
    for i, cosine in enumerate(quarter):
        table[i] = table[-i] = _ONE + cosine
        table[32 - i] = table[32 + i] = _ONE - cosine
    return table


COSINES = _cosines()
BAND_ENDS = b"\x03\x05\x07\x09\x0b\x0e\x12\x18\x20"


@micropython.viper
def apply_hann(
    track: ptr16, at: int, work: ptr32, points: int, mean: int, next_mean: int, cosines: ptr16
) -> int:
    """Apply a Hann window to two neighbouring channels, and lay them out for `fft`."""
    step = (POINTS << 8) // points
    i = 0
    while i - POINTS:
        to = ((i & 3) << 5) | ((i & 12) << 1) | ((i & 48) >> 3)  # its digits in base 4, reversed
        weight = 2 * _ONE - int(cosines[(i * step) >> 8]) if i < points else 0
        work[to] = (((int(track[at]) - mean) * weight) >> 10) + _ZERO
        work[to + 1] = (((int(track[at + 1]) - next_mean) * weight) >> 10) + _ZERO
        at += 4
        i += 1
    return 0


@micropython.viper
def fft(at: int, span: int, work: ptr32, cosines: ptr16) -> int:
    """A radix-4 Fourier transform, in place, in three passes: `span` is 2, 8 and then 32."""
    first = at
    while span < 2 * POINTS:
        angle = first * 16 // span
        cos1 = int(cosines[angle]) - _ONE
        cos2 = int(cosines[angle * 2]) - _ONE
        cos3 = int(cosines[angle * 3]) - _ONE
        sin1 = int(cosines[angle + 48]) - _ONE
        sin2 = int(cosines[(angle * 2 + 48) & 63]) - _ONE
        sin3 = int(cosines[(angle * 3 + 48) & 63]) - _ONE
        at = first
        while at < 2 * POINTS:
            ax = int(work[at])  # keeps its _ZERO, and so gives each result one
            ay = int(work[at + 1])
            at += span
            bx = int(work[at]) - _ZERO
            by = int(work[at + 1]) - _ZERO
            at += span
            cx = int(work[at]) - _ZERO
            cy = int(work[at + 1]) - _ZERO
            at += span
            dx = int(work[at]) - _ZERO
            dy = int(work[at + 1]) - _ZERO
            if angle:
                x = (bx * cos1 + by * sin1) >> 10
                by = (by * cos1 - bx * sin1) >> 10
                bx = x
                x = (cx * cos2 + cy * sin2) >> 10
                cy = (cy * cos2 - cx * sin2) >> 10
                cx = x
                x = (dx * cos3 + dy * sin3) >> 10
                dy = (dy * cos3 - dx * sin3) >> 10
                dx = x
            work[at] = ax - cx - by + dy
            work[at + 1] = ay - cy + bx - dx
            at -= span
            work[at] = ax + cx - bx - dx
            work[at + 1] = ay + cy - by - dy
            at -= span
            work[at] = ax - cx + by - dy
            work[at + 1] = ay - cy - bx + dx
            at -= span
            work[at] = ax + cx + bx + dx
            work[at + 1] = ay + cy + by + dy
            at += span << 2
        first += 2
        if first == span:
            first = 0
            span <<= 2
    return 0


@micropython.viper
def split_powers(work: ptr32, k: int, powers: ptr32, at: int, next_at: int) -> int:
    """The spectra of the two channels that were transformed as one; their sum if `at` is both's."""
    while k - BINS:
        a = int(work[k + k])
        b = int(work[k + k + 1])
        c = int(work[(POINTS - k) << 1])
        d = int(work[((POINTS - k) << 1) + 1])
        x = (b + d - 2 * _ZERO) >> 4
        y = (a - c) >> 4
        power = x * x + y * y
        if at != next_at:
            powers[next_at + k] = power
            power = 0
        x = (a + c - 2 * _ZERO) >> 4
        y = (b - d) >> 4
        powers[at + k] = power + x * x + y * y
        k += 1
    return 0


def find_powers(
    track: "array[int]",
    points: int,
    zero: int,
    magnitude_mean: int,
    work: "array[int]",
    powers: "array[int]",
) -> None:
    """Fill in the spectra of the vertical, the magnitude and the horizontal."""
    apply_hann(track, 0, work, points, zero, magnitude_mean, COSINES)
    fft(0, 2, work, COSINES)
    split_powers(work, 1, powers, 0, MAGNITUDE)
    apply_hann(track, 2, work, points, zero, zero, COSINES)
    fft(0, 2, work, COSINES)
    split_powers(work, 1, powers, HORIZONTAL, HORIZONTAL)


@micropython.viper
def describe_spectrum(powers: ptr32, at: int, features: ptr16, first: int, band_ends: ptr8) -> int:
    """Fourteen features of one spectrum.

    They are its peak, in eighths of a bin, and that peak's share; then the levels, against the
    whole, at 1/2, 3/2 and 2 times the peak and in nine bands.
    """
    total = 0
    peak = _SLOW_BINS
    most = 0
    k = 1
    while k - BINS:
        power = int(powers[k + at])
        total += power
        if power > most and k >= _SLOW_BINS and k < BINS - 1:
            peak = k
            most = power
        k += 1
    below = int(powers[at + peak - 1])
    above = int(powers[at + peak + 1])
    most += below + above
    eighths = (peak << 3) + ((int(ratio(above - below, most)) - 124) >> 3)
    features[first] = eighths
    features[first + 1] = int(ratio(4 * most - 2 * total, total))

    floor = int(log2_x8(total)) - _FLOOR_LEVELS
    k = 1
    i = 0
    while i < 12:
        if i < 3:
            peak = (eighths * (1 if i == 0 else i + 2)) >> 4
            if peak > BINS - 2:
                peak = BINS - 2
            power = int(powers[at + peak]) + int(powers[at + peak + 1])
        else:
            power = 0
            while k < int(band_ends[i - 3]):
                power += int(powers[k + at])
                k += 1
        power = int(log2_x8(power)) - floor
        features[first + 2 + i] = power if power > 0 else 0
        i += 1
    return 0


@micropython.viper
def describe_whole_spectrum(powers: ptr32, age: int, features: ptr16, first: int) -> int:
    """Seven features of the spectrum of all motion, which joins the last minute's.

    They are its peak and that peak's share, the slow share, and its likeness to the last minute's;
    then that one's peak, peak's share and sharpness.
    """
    total = 0
    k = 1
    while k - BINS:
        total += int(powers[k]) + int(powers[HORIZONTAL + k])
        k += 1
    total = total // _WHOLE + 1
    likeness = 0
    slow = 0
    sharpness = 0
    peak = 0
    most = 0
    last = 0
    usual_peak = 0
    usual_most = 0
    usual_last = 0
    k = 1
    while k - BINS:
        share = (int(powers[k]) + int(powers[HORIZONTAL + k])) // total
        usual = int(powers[_USUAL + k])
        if k < _SLOW_BINS:
            slow += share
        else:
            likeness += share if share < usual else usual
        usual += (share - usual) // age
        powers[_USUAL + k] = usual
        if k > _SLOW_BINS:
            if share + last > most:
                most = share + last
                peak = (k << 3) - (last << 3) // most
            if usual + usual_last > usual_most:
                usual_most = usual + usual_last
                usual_peak = (k << 3) - (usual_last << 3) // usual_most
            if usual > usual_last:
                sharpness += usual - usual_last
        last = share
        usual_last = usual
        k += 1
    features[first] = peak
    features[first + 1] = most >> 4
    features[first + 2] = slow >> 4
    features[first + 3] = (likeness if age > 1 else most) >> 4
    features[first + 4] = usual_peak
    features[first + 5] = usual_most >> 4
    features[first + 6] = sharpness >> 3
    return 0


@micropython.viper
def body_band_level(k: int, powers: ptr32, at: int) -> int:
    """Return 8 * log2 of the share of a spectrum that lies below 2.4 Hz."""
    total = 0
    slow = 0
    while k - BINS:
        total += int(powers[at + k])
        k += 1
        if k == _BODY_BINS:
            slow = total
    return int(log2_x8(slow)) - int(log2_x8(total))
