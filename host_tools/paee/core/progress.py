"""How long work tells its caller how far it has come."""

from collections.abc import Callable

ProgressCallback = Callable[[float], None]  # takes the share done, from 0 to 1
