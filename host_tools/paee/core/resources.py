"""Where the firmware, the boards and the calibration lie, in a checkout or an installed wheel."""

from pathlib import Path

import paee_device

DEVICE_PACKAGE = Path(paee_device.__file__).resolve().parent

_installed = DEVICE_PACKAGE.parent / "paee_data"
_root = _installed if _installed.is_dir() else DEVICE_PACKAGE.parents[1]

FIRMWARE = _root / "firmware"  # boot.py, main.py and install.py
NOTICE = _root / "NOTICE"
BOARDS = _root / "boards"
CALIBRATION = _root / "calibration"
