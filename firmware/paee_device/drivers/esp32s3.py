"""What the ESP32-S3 needs and MicroPython has no call for."""

from machine import mem32
from micropython import const

# ESP-IDF, soc/esp32s3: rtc_io_reg.h. GPIO0 to GPIO21 each have a register, in order.
_FIRST_RTC_PAD = const(0x6000_8484)
_PULL_DOWN = const(1 << 28)
_PULL_UP = const(1 << 27)


def pull_up_in_sleep(*pins: int) -> None:
    """Pull wake pins up during light sleep.

    The RTC then has them, and it has pulls of its own. They start as pull-downs, and
    `Pin.PULL_UP` does not change them.
    """
    for pin in pins:
        address = _FIRST_RTC_PAD + 4 * pin
        mem32[address] = mem32[address] & ~_PULL_DOWN | _PULL_UP
