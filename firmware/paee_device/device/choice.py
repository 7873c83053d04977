"""The activity that the wearer or a host has chosen."""

from paee_device.native import const
from paee_device.records.activities import AUTOMATIC, is_idle
from paee_device.storage import files

TYPE_CHECKING = False
if TYPE_CHECKING:
    from paee_device.device.calibration import FactoryData
    from paee_device.device.journal import Journal
    from paee_device.records.segment import Segment

_PATH = const("/data/choice.bin")
# These are added to the stored activity.
_ON_UNIT = const(0x100)
_TRUSTED = const(0x200)
_REST_MG = const(20)  # mean AC: less than even a wrist on the bars of an exercise bike
_LONG_REST_MS = const(600_000)


def is_rest(segment: "Segment") -> bool:
    """Return whether the meter saw rest in spite of a choice, or there was hardly any motion."""
    return is_idle(segment.activity) or segment.ac_mgs < _REST_MG * segment.duration_ms // 1000


class Choice:
    def __init__(self, journal: "Journal", calibration: "FactoryData") -> None:
        self._journal = journal
        self._rest_ms = 0
        stored = files.load_number(_PATH)
        if stored is None or not calibration.knows(stored & 0xFF):
            stored = AUTOMATIC
        self._take(stored)

    def set(self, activity: int, on_unit: bool = False, is_trusted: bool = False) -> None:
        stored = activity + _ON_UNIT * on_unit + _TRUSTED * is_trusted
        self._take(stored)
        self._journal.store(_PATH, files.sealed_number(stored))

    def observe(self, segment: "Segment") -> None:
        """Count how long the wearer has rested."""
        is_counted = self.ends_at_rest and is_rest(segment)
        self._rest_ms = self._rest_ms + segment.duration_ms if is_counted else 0

    def has_expired(self) -> bool:
        return self._rest_ms >= _LONG_REST_MS

    def _take(self, stored: int) -> None:
        self.activity = activity = stored & 0xFF
        self.is_trusted = bool(stored & _TRUSTED)  # a label, which the meter must not doubt
        self.ends_at_rest = (
            bool(stored & _ON_UNIT) and activity != AUTOMATIC and not is_idle(activity)
        )
        self._rest_ms = 0
