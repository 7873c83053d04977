"""LilyGO T-Watch S3, worn on the wrist."""

from machine import SPI, UART, Pin

from paee_device.drivers.axp2101 import ALDO1, ALDO2, ALDO3, BLDO1, DC3, DC4, Axp2101
from paee_device.drivers.bma423 import Bma423
from paee_device.drivers.bus import Bus
from paee_device.drivers.esp32s3 import pull_up_in_sleep
from paee_device.drivers.pcf8563 import Pcf8563
from paee_device.drivers.st7789 import St7789
from paee_device.drivers.touch_controls import TouchControls

NAME = "twatch-s3"
BATTERY_HOURS = (130, 5)  # modelled: in ordinary use, and streaming always
USB_NEEDS_RESTART = True  # the ESP32-S3's own USB port may be dead after a light sleep

_bus = Bus(0, sda=10, scl=11)
battery = Axp2101(_bus, rails=ALDO1 | ALDO2 | ALDO3)  # clock; backlight; display and touch
accelerometer = Bma423(_bus, 0x19)
clock_chip = Pcf8563(_bus)
controls = TouchControls(battery, pmu_irq=21, bus=Bus(1, sda=39, scl=40), touch_irq=16)
pull_up_in_sleep(21, 16)


def _panel_power(on: bool) -> None:
    """The display and the touch panel share a rail."""
    battery.switch(ALDO3, on)
    controls.connect_panel(on)


_spi = SPI(1, 20_000_000, sck=Pin(18), mosi=Pin(13), miso=None)
display = St7789(
    _spi, cs=12, dc=38, backlight=45, area=(0, 80, 240, 240), madctl=0xC0, supply=_panel_power
)

gps_uart = UART(1, 38400, tx=42, rx=41, rxbuf=1024)  # only the S3 Plus has the receiver
power_off = battery.power_off


def gps_power(on: bool) -> None:
    """Later receivers are on BLDO1 and early ones on DC3. The LS550G also needs DC4."""
    battery.switch(BLDO1 | DC3 | DC4, on)


TYPE_CHECKING = False
if TYPE_CHECKING:  # mypy checks here that this module has all that the firmware needs
    import board

    from paee_device.interfaces import Board

    _checked: Board = board
