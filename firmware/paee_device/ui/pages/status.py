"""What is wrong with the unit and how to fix it, then its state, versions and serial number."""

import sys

from paee_device import VERSION
from paee_device.native import const
from paee_device.records import faults
from paee_device.records.fonts import SMALL
from paee_device.ui import style, words
from paee_device.ui.pages import Page

_VALUE_X = const(110)

# Each fault, its name, and what to do about it.
_FAULTS = (
    (faults.FAULT_NOT_CALIBRATED, "Not calibrated", "Flash a parameter set."),
    (faults.FAULT_DAMAGED_SET, "Calibration damaged", "Flash the parameters again."),
    (faults.FAULT_NO_PROFILE, "Profile incomplete", "Set up, or run paee profile."),
    (faults.FAULT_CLOCK_UNSET, "Time not set", "Set it in Settings, or sync."),
    (faults.FAULT_SENSOR, "Sensor fault", "Retrying. Restart if it lasts."),
    (faults.FAULT_LOW_BATTERY, "Low battery", "Charge it soon."),
    (faults.FAULT_STORAGE, "Storage fault", "Sync, then reset."),
    (faults.FAULT_SAFE_MODE, "Safe mode", "Sync to fetch the crash log."),
    (faults.FAULT_NEWER_DATA, "Data from a later release", "Update the firmware."),
    (faults.FAULT_ROLLED_BACK, "Update undone", "It failed to start."),
)


class Line:
    def __init__(self, name: str = "", value: str = "", rgb: int = style.WHITE) -> None:
        self.name = name
        self.value = value
        self.rgb = rgb  # of the value


class StatusPage(Page):
    def draw(self) -> None:
        canvas = self.canvas
        pitch = 28 if self.is_tall else 26
        count = (self.foot() - self.head) // pitch // 2 * 2  # so a fault stays with its advice
        lines = self._lines()
        first, sheet = self.paginate(len(lines), count)
        self.header("Status", sheet)
        for line in lines[first : first + count]:
            y, x = canvas.top + 21, _VALUE_X if line.name else 4
            canvas.text(4, y if line.value else y - 4, line.name, SMALL, style.GREY)
            self.label(x, y, line.value, canvas.width - 4 - x, line.rgb)
            canvas.show(canvas.top + pitch)
        self.footer()

    def _lines(self) -> "list[Line]":
        device, status, lines = self.device, self.device.status, []
        for fault, name, advice in _FAULTS:
            if status.faults & fault:
                lines += [Line(value=name, rgb=style.WARNING), Line(advice)]
        link = "Connected" if status.host_connected else "Waiting" if status.radio_on else "Off"
        lines += [
            Line("Battery", "%d%%%s" % (status.battery_percent, " charging" * status.charging)),
            Line("Bluetooth", link),
            Line("Heart strap", "Connected" if status.strap_connected else "None"),
        ]
        lines += self._wrapped("Serial", device.calibration.serial)
        lines.append(Line("Firmware", VERSION))
        lines.append(Line("MicroPython", "%d.%d.%d" % sys.implementation.version[:3]))
        if device.params:
            lines += self._wrapped("Parameters", device.params.name)
            lines.append(Line("Parameter ID", "%08x" % device.params.id))
        drain, awake = status.drain_percent_per_day, status.awake_permille
        return lines + [
            Line("Drain", "Measuring" if drain is None else "%d%% a day" % drain),
            Line("Awake", "Measuring" if awake is None else words.tenths(awake) + "%"),
            Line("Early wakes", str(status.early_wakeups)),
        ]

    def _wrapped(self, name: str, value: str) -> "list[Line]":
        if self.canvas.measure(value, SMALL) <= self.canvas.width - 4 - _VALUE_X:
            return [Line(name, value)]
        return [Line(name), Line(value=value)]
