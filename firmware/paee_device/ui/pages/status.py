"""What is wrong with the unit and how to mend it, then its state, versions and serial number."""

import sys

from paee_device import VERSION
from paee_device.native import const
from paee_device.records.fonts import SMALL
from paee_device.ui import style
from paee_device.ui.pages import Page

_VALUE_X = const(110)

# In the order of the bits in records/faults.py.
_FAULTS = const(
    (
        "Not calibrated|Flash a parameter set.",
        "Calibration damaged|Flash the parameters again.",
        "Profile incomplete|Set up, or run paee profile.",
        "Time not set|Sync with a computer.",
        "Sensor fault|Retrying. Restart if it lasts.",
        "Low battery|Charge it soon.",
        "Storage fault|Sync, then reset.",
        "Safe mode|Sync to fetch the crash log.",
        "Data from a later release|Update the firmware.",
    )
)


class Status(Page):
    place = 5

    def draw(self) -> None:
        canvas = self.canvas
        pitch = 28 if self.is_tall else 26
        count = (self.foot() - self.head) // pitch // 2 * 2  # so a fault stays with its mend
        lines = self._lines()
        first, sheet = self.turn(len(lines), count)
        self.header("Status", sheet)
        for line in lines[first : first + count]:
            y = canvas.top + 21
            if line[0] == "!":
                self.label(4, y, line[1:], canvas.width - 8, style.WARNING)
            else:
                name, value = line.split("|", 1)
                canvas.text(4, y if value else y - 4, name, SMALL, style.GREY)
                x = _VALUE_X if name else 4
                self.label(x, y, value, canvas.width - 4 - x)
            canvas.show(canvas.top + pitch)
        self.footer()

    def _lines(self) -> "list[str]":
        """Each is "!warning" or "name|value"."""
        device, lines = self.device, []
        for bit, fault in enumerate(_FAULTS):
            if device.status.faults >> bit & 1:
                title, mend = fault.split("|")
                lines += ["!" + title, mend + "|"]
        link = (
            "Connected"
            if device.status.host_connected
            else "Waiting"
            if device.status.radio_on
            else "Off"
        )
        lines.append(
            "Battery|%d%%%s" % (device.status.battery_percent, " charging" * device.status.charging)
        )
        lines.append("Bluetooth|" + link)
        lines.append("Heart strap|" + ("Connected" if device.status.strap_connected else "None"))
        lines += self._whole("Serial", device.calibration.serial)
        lines.append("Firmware|" + VERSION)
        lines.append("MicroPython|%d.%d.%d" % sys.implementation.version[:3])
        if device.params:
            lines += self._whole("Parameters", device.params.name)
            lines.append("Their id|%08x" % device.params.id)
        return lines

    def _whole(self, name: str, value: str) -> "list[str]":
        if self.canvas.measure(value, SMALL) <= self.canvas.width - 4 - _VALUE_X:
            return [name + "|" + value]
        return [name + "|", "|" + value]


SCREEN = Status
