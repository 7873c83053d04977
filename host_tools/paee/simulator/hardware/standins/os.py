"""`os`, with random bytes that can follow the simulator's seed."""

import _sim
import uos
from uos import *  # noqa: F403


def urandom(size: int) -> bytes:
    return _sim.call("urandom", bytes((size,))) or uos.urandom(size)
