"""What the wearer can set, apart from the profile."""

import struct

from paee_device.native import const
from paee_device.records.envelope import Cursor, RecordError, seal, unseal

# Name, default, lowest and highest, in the order stored.
FIELDS = const(
    (
        ("imperial", 0, 0, 1),
        ("kilojoules", 0, 0, 1),
        ("total_energy", 0, 0, 1),  # show energy with rest included
        ("goal_kcal", 400, 10, 9990),
        ("right_wrist", 0, 0, 1),
        ("brightness_percent", 60, 5, 100),
        ("day_start_min", 360, 0, 1425),  # after local midnight, in quarters of an hour
        ("stream_always", 0, 0, 1),
        ("sync_every_min", 60, 0, 1440),  # between windows for a paired host; 0 for none
        ("strap", 0, 0, 1),  # look for a heart-rate strap
        ("battery_saver", 0, 0, 1),  # since version 2
    )
)

_KIND = const(b"PSET")
_VERSION = const(2)
_V1_FIELDS = const(10)


class Settings:
    """Never changed in place: `changed` gives a checked copy."""

    imperial: int
    kilojoules: int
    total_energy: int
    goal_kcal: int
    right_wrist: int
    brightness_percent: int
    day_start_min: int
    stream_always: int
    sync_every_min: int
    strap: int
    battery_saver: int

    def __init__(self, **values: int) -> None:
        for name, default, lowest, highest in FIELDS:
            value = int(values.pop(name, default))
            if not lowest <= value <= highest:
                raise RecordError("%s must be from %d to %d" % (name, lowest, highest))
            setattr(self, name, value)
        for name in values:
            raise RecordError("there is no setting %s" % name)
        if self.day_start_min % 15:
            raise RecordError("the day must start on a quarter of an hour")

    def changed(self, **changes: int) -> "Settings":
        values = {field[0]: getattr(self, field[0]) for field in FIELDS}
        values.update(changes)
        return Settings(**values)

    def encode(self, version: int = _VERSION) -> bytes:
        """Encode in `version`, or in version 1 if that loses nothing."""
        values = [getattr(self, field[0]) for field in FIELDS]
        if version == 1 or values[_V1_FIELDS:] == [field[1] for field in FIELDS[_V1_FIELDS:]]:
            version, values = 1, values[:_V1_FIELDS]
        return seal(_KIND, version, struct.pack("<%dH" % len(values), *values))

    @staticmethod
    def decode(data: bytes) -> "Settings":
        version, body = unseal(_KIND, _VERSION, data)
        cursor = Cursor(body)
        values = cursor.fields("<%dH" % (len(FIELDS) if version > 1 else _V1_FIELDS))
        cursor.finish()
        return Settings(**{field[0]: value for field, value in zip(FIELDS, values)})
