"""What the parts of the main loop report about themselves."""

from paee_device.meter.meter import NO_SPEED


class DeviceStatus:
    """Each group of fields is written by the part that its comment names, and read by any."""

    def __init__(self) -> None:
        self.faults = 0  # see records/faults.py
        # Power
        self.battery_percent = 100
        self.charging = False
        self.on_usb = False
        self.drain_percent_per_day: int | None = None  # None until enough charge has gone
        self.awake_permille: int | None = None  # of the time on battery
        self.early_wakeups = 0  # light sleeps that ended early, with no key or touch
        # Radio
        self.radio_on = False
        self.host_connected = False
        self.host_follows = False  # it has asked for the live stream
        self.strap_connected = False
        self.hr_bpm = 0
        # Gps
        self.gps_on = False
        self.speed_cm_s = NO_SPEED
        # Ui
        self.display_on = False
        # An update sets this, and the radio clears it when it opens a window for the host.
        self.host_expected = False

    def set_fault(self, fault: int, is_on: object) -> None:
        self.faults = self.faults | fault if is_on else self.faults & ~fault

    def snapshot(self) -> "tuple[object, ...]":
        return tuple(self.__dict__.values())
