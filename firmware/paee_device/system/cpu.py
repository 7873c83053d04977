"""The processor's speed.

Work costs the least charge at full speed, since the sleep comes sooner. Waiting awake, for the
display or the radio, costs the least at 80 MHz. While the radio is on, stay at 80 or 160 MHz: on
the ESP32 a change to or from 240 MHz restarts the PLL from which the radio runs.
"""

import machine
from micropython import const

FAST_MHZ = const(240)
RADIO_MHZ = const(160)
SLOW_MHZ = const(80)  # the least at which the radio and the buses work

_mhz = 0


def set_speed(mhz: int) -> None:
    """Change the speed if need be. A change takes up to 10 ms."""
    global _mhz
    if mhz != _mhz:
        machine.freq(mhz * 1_000_000)
        _mhz = mhz
