"""M5StickC Plus2, worn at the waist."""

import time

from machine import SPI, UART, Pin

from paee_device.drivers.adc_battery import AdcBattery
from paee_device.drivers.bus import Bus
from paee_device.drivers.controls import Controls
from paee_device.drivers.mpu6886 import Mpu6886
from paee_device.drivers.pcf8563 import Pcf8563
from paee_device.drivers.st7789 import St7789

NAME = "m5stickc-plus2"
BATTERY_HOURS = (60, 6)  # modelled: in ordinary use, and streaming always
USB_NEEDS_RESTART = False

_bus = Bus(0, sda=21, scl=22)
accelerometer = Mpu6886(_bus, 0x68)
clock_chip = Pcf8563(_bus)
battery = AdcBattery(38)
controls = Controls(37, 39, 35)

Pin(12, Pin.OUT, value=1)  # the display's reset
_spi = SPI(1, 20_000_000, sck=Pin(13), mosi=Pin(15), miso=None)
display = St7789(_spi, cs=5, dc=14, backlight=27, area=(40, 53, 240, 135), madctl=0x60)

gps_uart = UART(1, 9600, tx=32, rx=33, rxbuf=1024)  # on the Grove port


def gps_power(on: bool) -> None:
    """The Grove port's supply has no switch."""


def power_off() -> None:
    """With the cable in, the board runs on: the hold is then set again."""
    Pin(4, Pin.OUT, value=0, hold=False)  # type: ignore[call-arg]
    time.sleep_ms(500)
    Pin(4, Pin.OUT, value=1, hold=True)  # type: ignore[call-arg]


TYPE_CHECKING = False
if TYPE_CHECKING:  # mypy checks here that this module has all that the firmware needs
    import board

    from paee_device.interfaces import Board

    _checked: Board = board
