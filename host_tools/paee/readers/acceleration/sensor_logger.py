"""Sensor Logger's CSV. Every sensor has the same header, so the file's name has to tell."""

from dataclasses import replace

from paee.readers.acceleration import plain
from paee.readers.acceleration.layout import Head, Layout
from paee.readers.cells import cell_at
from paee.readers.options import ReadOptions
from paee.readers.source import NotThisKindError

_OTHER_SENSORS = ("gyroscope", "magnetometer", "gravity", "orientation")


def find_layout(head: Head, options: ReadOptions) -> Layout | None:
    has_elapsed = {"time", "seconds_elapsed", "x", "y", "z"} <= set(head.names)
    if not has_elapsed and head.names != ["time", "z", "y", "x"]:
        return None
    name = head.source.file_name.lower()
    other = next((sensor for sensor in _OTHER_SENSORS if sensor in name), None)
    if other and "acc" not in name and not options.units:
        raise NotThisKindError.of(
            head.source,
            f"by its name, this is Sensor Logger's {other} file. "
            "Use TotalAcceleration.csv or Accelerometer.csv.",
        )
    layout = plain.named_layout(head, options)
    # A spreadsheet rounds the nanoseconds to six digits, and leaves the seconds intact.
    is_rounded = bool(head.grid and "e" in cell_at(head.grid.cells, layout.time)[:12].lower())
    return replace(
        layout,
        format="Sensor Logger",
        time=head.names.index("seconds_elapsed" if is_rounded and has_elapsed else "time"),
        units="m/s2" if name.startswith("accelerometer.") else None,
        usual_units="m/s2",
    )
