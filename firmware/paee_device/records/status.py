"""The answer to the STATUS command."""

import struct

from paee_device.native import const
from paee_device.records.envelope import Cursor

LAYOUT = const("<IIIIHBBBIhII")
V2_LAYOUT = const("<BBII")  # appended to it

# The states of a workout.
NO_WORKOUT = const(0)
WORKOUT_RUNNING = const(1)
WORKOUT_PAUSED = const(2)

_CHARGING = const(1)
_STRAP_CONNECTED = const(2)


class StatusReport:
    def __init__(self) -> None:
        self.log_id = 0  # changes when the unit is reset or reflashed
        self.first_seq = 0
        self.next_seq = 0
        self.params_id = 0
        self.faults = 0
        self.choice = 0
        self.battery_percent = 0
        self.charging = False
        self.strap_connected = False
        self.utc_s = 0
        self.utc_offset_min = 0
        self.today_cal = 0
        self.today_steps = 0
        self.workout_state = NO_WORKOUT
        self.workout_activity = 0
        self.workout_ms = 0
        self.workout_cal = 0

    def encode(self, version: int = 2) -> bytes:
        data = struct.pack(
            LAYOUT,
            self.log_id,
            self.first_seq,
            self.next_seq,
            self.params_id,
            self.faults,
            self.choice,
            self.battery_percent,
            _CHARGING * self.charging | _STRAP_CONNECTED * self.strap_connected,
            self.utc_s,
            self.utc_offset_min,
            self.today_cal,
            self.today_steps,
        )
        workout = (self.workout_state, self.workout_activity, self.workout_ms, self.workout_cal)
        return data + struct.pack(V2_LAYOUT, *workout) if version > 1 else data

    @staticmethod
    def decode(data: bytes) -> "StatusReport":
        """Bytes after the known fields are from a later release, and are skipped."""
        report, cursor = StatusReport(), Cursor(data)
        (
            report.log_id,
            report.first_seq,
            report.next_seq,
            report.params_id,
            report.faults,
            report.choice,
            report.battery_percent,
            flags,
            report.utc_s,
            report.utc_offset_min,
            report.today_cal,
            report.today_steps,
        ) = cursor.fields(LAYOUT)
        report.charging = bool(flags & _CHARGING)
        report.strap_connected = bool(flags & _STRAP_CONNECTED)
        if len(data) > struct.calcsize(LAYOUT):
            report.workout_state, report.workout_activity, report.workout_ms, report.workout_cal = (
                cursor.fields(V2_LAYOUT)
            )
        return report
