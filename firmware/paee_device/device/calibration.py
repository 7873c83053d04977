"""What the maker wrote into /cal. It does not change while the firmware runs."""

from paee_device.records.activities import AUTOMATIC, NAMES
from paee_device.records.faults import FAULT_DAMAGED_SET, FAULT_NOT_CALIBRATED
from paee_device.records.identity import Identity
from paee_device.records.params import ParameterSet
from paee_device.records.recogniser import Recogniser
from paee_device.storage import files

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import TypeVar

    from paee_device.device.journal import Journal
    from paee_device.device.status import DeviceStatus

    _T = TypeVar("_T")

_COPY = "/data/sets/%08x"


class FactoryData:
    def __init__(self, status: "DeviceStatus") -> None:
        self.params = _load("params", ParameterSet.decode, status)
        self.recogniser = _load("recogniser", Recogniser.decode, status)
        identity = _load("identity", Identity.decode, status)
        self.serial = identity.serial if identity else ""
        self.board = identity.board if identity else ""
        status.set_fault(FAULT_NOT_CALIBRATED, not self.params)

    def knows(self, activity: int) -> bool:
        """Return whether this activity can be chosen."""
        if activity == AUTOMATIC or 0 <= activity < len(NAMES):
            return True
        return bool(self.params and self.params.row(activity))

    def keep_copy(self, journal: "Journal") -> None:
        """Copy the parameter set, so that its segments can be understood after it is replaced."""
        if self.params and not files.exists(_COPY % self.params.id):
            journal.store(_COPY % self.params.id, self.params.encode())

    def find_params(self, params_id: int) -> "ParameterSet | None":
        """Return the present parameter set, or an earlier one, by its id."""
        if self.params and self.params.id == params_id:
            return self.params
        return files.load(_COPY % params_id, ParameterSet.decode)


def _load(name: str, decode: "Callable[[bytes], _T]", status: "DeviceStatus") -> "_T | None":
    path = "/cal/%s.bin" % name
    record = files.load(path, decode)
    if not record and files.exists(path):
        status.set_fault(FAULT_DAMAGED_SET, True)
    return record
