"""Decides whether the device is on a body."""

from paee_device.meter.features import LEVEL, MEAN_SLOW_SHARE, TURN
from paee_device.native import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from paee_device.meter.features import Features

_MOVING_LEVEL = const(138)  # 25 mg rms
_MOVING_TURN = const(108)  # 1.5 degrees
_BREATHING_LEVEL = const(80)  # 2 mg rms
_BREATHING_SHARE = const(110)  # of 256; white noise has about 55
_OFF_BODY_MS = const(1_800_000)
_NEVER_WORN_MS = const(540_000)  # under one idle segment, which can then be renamed whole
_PUTTING_ON_MS = const(15_000)


class Wear:
    """The device is off the body after half an hour with no movement, turn or breath."""

    def __init__(self) -> None:
        self.is_worn = True
        self._left_ms = _NEVER_WORN_MS
        self._moved_ms = 0  # recent movement; it decays during stillness

    def confirm(self) -> None:
        self.is_worn = True
        self._left_ms = _OFF_BODY_MS

    def is_worn_after(self, features: "Features", duration_ms: int) -> bool:
        values = features.values
        level = values[LEVEL]
        if level > _MOVING_LEVEL or (
            features.age > 1
            and (
                values[TURN] > _MOVING_TURN
                or (level > _BREATHING_LEVEL and values[MEAN_SLOW_SHARE] > _BREATHING_SHARE)
            )
        ):
            self._moved_ms = min(self._moved_ms + duration_ms, _PUTTING_ON_MS)
            if self.is_worn or self._moved_ms == _PUTTING_ON_MS:
                self.confirm()
        else:
            self._moved_ms = max(0, self._moved_ms - (duration_ms >> 2))
            self._left_ms = max(0, self._left_ms - duration_ms)
            if not self._left_ms:
                self.is_worn = False
        return self.is_worn
