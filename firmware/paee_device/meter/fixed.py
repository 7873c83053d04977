"""Fixed-point arithmetic that never leaves MicroPython's small integers."""

from paee_device.native import const, micropython

_LIMIT = const(0x1000_0000)
LIMIT = const(_LIMIT)  # results saturate here, so that a sum of three stays under 2**30


@micropython.viper
def mul_div(a: int, b: int, divisor: int) -> int:
    """a * b / divisor to the nearest, by long multiplication if need be; 0 < divisor <= 2**29."""
    negative = 0
    if a < 0:
        a = 0 - a
        negative = 1
    if b < 0:
        b = 0 - b
        negative = 1 - negative
    if a < _LIMIT // (b + 1):
        a = (a * b + (divisor >> 1)) // divisor
        return 0 - a if negative != 0 else a
    whole = a // divisor
    if whole > _LIMIT:
        whole = _LIMIT
    part = a % divisor
    quotient = 0
    remainder = 0
    bit = 0
    while (b >> bit) != 0:
        bit += 1
    while bit > 0 and quotient < _LIMIT:
        bit -= 1
        quotient += quotient
        remainder += remainder
        if remainder >= divisor:
            remainder -= divisor
            quotient += 1
        if ((b >> bit) & 1) != 0:
            quotient += whole
            remainder += part
            if remainder >= divisor:
                remainder -= divisor
                quotient += 1
    if remainder + remainder >= divisor:
        quotient += 1
    if quotient > _LIMIT:
        quotient = _LIMIT
    if negative != 0:
        return 0 - quotient
    return quotient


@micropython.viper
def log2_x8(power: int) -> int:
    """8 * log2(power), with straight lines between the octaves: from 0 to 240."""
    octaves = 0
    step = 16
    while step != 0:
        if (power >> (octaves + step)) > 0:
            octaves += step
        step >>= 1
    if octaves < 3:
        return (octaves << 3) + ((power << (3 - octaves)) & 7)
    return (octaves << 3) + ((power >> (octaves - 3)) & 7)


@micropython.viper
def ratio(a: int, b: int) -> int:
    """128 + 64 * a / (b + 1), held within a byte; b >= 0."""
    while b >= 0x10_0000:
        a >>= 4
        b >>= 4
    b += 1
    if a >= b + b:
        return 255
    if a <= 0 - b - b:
        return 0
    return ((a + b + b) << 6) // b


@micropython.viper
def isqrt(square: int) -> int:
    """The square root, rounded down."""
    found = 0
    bit = 1 << 28
    while (bit >> 6) > square:
        bit >>= 8
    while bit != 0:
        if square >= found + bit:
            square -= found + bit
            found += bit + bit
        found >>= 1
        bit >>= 2
    return found
