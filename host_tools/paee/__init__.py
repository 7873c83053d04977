"""Host tools of the paee wearable: estimate, simulate, calibrate, flash and sync."""

from paee.core import aliases
from paee_device import VERSION as __version__

__all__ = ["__version__"]

aliases.install()
