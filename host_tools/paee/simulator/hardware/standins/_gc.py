"""`gc`, with a collection that takes virtual time."""

import gc
from gc import *  # noqa: F403

import _heap
import _sim


def collect() -> None:
    gc.collect()
    _sim.numbers("collect", _heap.firmware_bytes())
