"""What the parts of the main loop report about themselves."""

from paee_device.meter.meter import NO_SPEED


class Status:
    """Each group of fields is written by the part that its comment names, and read by any."""

    def __init__(self) -> None:
        self.faults = 0  # see records/faults.py
        # Power
        self.battery_percent = 100
        self.charging = False
        # Radio
        self.radio_on = False
        self.host_connected = False
        self.strap_connected = False
        self.hr_bpm = 0
        # Gps
        self.gps_on = False
        self.speed_cm_s = NO_SPEED
        # Ui
        self.display_on = False
        # A key or the cable sets this, and the radio clears it when it opens a window for a host.
        self.radio_wanted = False

    def set_fault(self, fault: int, is_on: object) -> None:
        self.faults = self.faults | fault if is_on else self.faults & ~fault

    def snapshot(self) -> "tuple[object, ...]":
        return tuple(self.__dict__.values())
