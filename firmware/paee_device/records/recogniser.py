"""A recogniser: a small integer network, and the costs that smooth its predictions.

The device runs it straight from the stored bytes. `paee.training.packing` writes them, and
docs/researcher/recognition.md gives the layout.
"""

from paee_device.native import const
from paee_device.records import states
from paee_device.records.envelope import Cursor, RecordError, unseal

KIND = const(b"PREC")
VERSION = const(2)
FEATURES = const(104)  # that this release computes; also the largest size of a layer

_V1_FEATURES = const(88)
_V1_STATES = const(8)  # its network has no output for the last, household


class Recogniser:
    def __init__(self, data: bytes) -> None:
        """Every size is checked here, since the kernels check none."""
        version, body = unseal(KIND, VERSION, data)
        cursor = Cursor(body)
        self.data = data
        self.name = cursor.text()
        # Rest with a mean AC above `household_mg` is household.
        self.placement, self.household_mg = cursor.fields("<BH")
        # It uses the first so many features and states.
        counts = cursor.fields("<BB") if version > 1 else (_V1_FEATURES, _V1_STATES)
        self.feature_count, self.state_count = counts
        if self.feature_count > FEATURES or not _V1_STATES <= self.state_count <= states.COUNT:
            raise RecordError("unknown features or states")
        self.switch_costs = bytes(cursor.take(self.state_count**2))
        self.sizes = bytes(cursor.take(cursor.byte()))  # of each layer
        inputs = self.feature_count
        size = 3 * inputs
        for outputs in self.sizes:
            if inputs % 8 or not 0 < outputs <= FEATURES:
                raise RecordError("a layer's size is out of range")
            size += (inputs + 4) * outputs
            inputs = outputs
        if inputs != (self.state_count if version > 1 else _V1_STATES - 1) or self.placement > 1:
            raise RecordError("unknown classes or placement")
        cursor.take(size)
        cursor.finish()
        self.at = len(data) - 4 - size  # where the network starts

    @staticmethod
    def decode(data: bytes) -> "Recogniser":
        return Recogniser(bytes(data))
