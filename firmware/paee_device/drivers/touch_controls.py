"""A watch's controls: the AXP2101's power key, and a FocalTech FT6336 touch panel."""

from machine import Pin
from micropython import const

from paee_device import trace
from paee_device.drivers.controls import KEY_MAIN, Controls

TYPE_CHECKING = False
if TYPE_CHECKING:
    from paee_device.drivers.axp2101 import Axp2101
    from paee_device.drivers.bus import Bus

_ADDRESS = const(0x38)
_TD_STATUS = const(0x02)
_CHIP_ID = const(0xA3)
_SETTINGS = const(
    b"\xa4\x00"  # the interrupt line is low for as long as a finger is down
    b"\x86\x01\x87\x02"  # monitor mode 2 s after the last touch. Never hibernate: no reset pin
)


class TouchControls(Controls):
    has_touch = True
    PULL = Pin.PULL_UP  # as in LilyGO's library

    def __init__(self, pmu: "Axp2101", pmu_irq: int, bus: "Bus", touch_irq: int) -> None:
        super().__init__(pmu_irq, touch_irq)
        self._key_line, self._touch_line = self.lines
        self._pmu = pmu
        self._bus = bus
        self._report = bytearray(5)
        self._set_up = False

    def connect_panel(self, is_powered: bool) -> None:
        """Follow the panel's supply. Without one its lines are low, and must not be pulled up."""
        self._set_up = False
        if is_powered:
            self._bus.recover()
            self.use_lines([self._key_line, self._touch_line])
        else:
            self.use_lines([self._key_line])
            self._touch_line.irq(None)
            self._touch_line.init(Pin.IN, None)  # type: ignore[arg-type]
            self._bus.release()

    def read(self) -> int:
        pmu = self._pmu
        pressed = not self._key_line() and pmu.take_events()
        if pressed and not pmu.key_down and self.notify:
            self.notify()  # so that the release is read too
        return KEY_MAIN if pressed or pmu.key_down else 0

    def check(self) -> None:
        if self._bus.get(_ADDRESS, _CHIP_ID) not in (0x64, 0x36):
            raise OSError("wrong chip")

    def touch(self) -> "tuple[int, int] | None":
        """Return where a finger is, if one is down."""
        if len(self.lines) == 1:
            return None
        report = self._report
        try:
            if not self._set_up:  # not at boot: it answers only 300 ms after its supply is up
                self._bus.configure(_ADDRESS, _SETTINGS)
                self._set_up = True
            if self._touch_line():
                return None
            self._bus.read(_ADDRESS, _TD_STATUS, report)
        except OSError as error:
            if self._set_up:  # before that, silence is normal
                trace.note("read the touch panel", error)
            self._set_up = False
            return None
        if not 1 <= report[0] & 0x0F <= 2:
            return None
        return (report[1] & 0x0F) << 8 | report[2], (report[3] & 0x0F) << 8 | report[4]
