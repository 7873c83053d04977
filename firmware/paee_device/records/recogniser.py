"""A recogniser: a small integer network, and the costs that smooth its predictions.

The unit runs it straight from the stored bytes. `paee.training.packing` writes them, and
docs/researcher/recognition.md gives the layout.
"""

from paee_device.native import const
from paee_device.records import states
from paee_device.records.envelope import Cursor, RecordError, unseal

KIND = const(b"PREC")
VERSION = const(1)
FEATURES = const(88)
CLASSES = states.COUNT - 1  # the network has an output for each state but household


class Recogniser:
    def __init__(self, data: bytes) -> None:
        """Every size is checked here, since the kernels check none."""
        cursor = Cursor(unseal(KIND, VERSION, data)[1])
        self.data = data
        self.name = cursor.text()
        # Rest with more AC a second than `household_mg` is household.
        self.placement, self.household_mg = cursor.fields("<BH")
        self.switch_costs = bytes(cursor.take(states.COUNT * states.COUNT))
        self.sizes = bytes(cursor.take(cursor.byte()))  # of each layer
        size = 3 * FEATURES
        inputs = FEATURES
        for outputs in self.sizes:
            if inputs % 8 or not 0 < outputs <= FEATURES:
                raise RecordError("a layer's size is out of range")
            size += (inputs + 4) * outputs
            inputs = outputs
        if inputs != CLASSES or self.placement > 1:
            raise RecordError("unknown classes or placement")
        cursor.take(size)
        cursor.finish()
        self.at = len(data) - 4 - size  # where the network starts

    @staticmethod
    def decode(data: bytes) -> "Recogniser":
        return Recogniser(bytes(data))
