"""The conditions under which a unit takes an update. Each reason is shown to the wearer."""

import sys

from paee_device import VERSION
from paee_device.native import const
from paee_device.records.envelope import RecordError
from paee_device.records.params import PLACEMENTS, ParameterSet
from paee_device.records.recogniser import Recogniser
from paee_device.records.release import ANY_BUILD
from paee_device.storage import files

TYPE_CHECKING = False
if TYPE_CHECKING:
    from paee_device.device.calibration import FactoryData
    from paee_device.device.status import DeviceStatus
    from paee_device.records.release import Manifest

BUILD = getattr(sys.implementation, "_mpy", 0) >> 8 & 0x3F  # the machine code that runs here

_LEAST_BATTERY_PERCENT = const(30)


class Refusal(Exception):
    pass


def require(condition: object, reason: str) -> None:
    if not condition:
        raise Refusal(reason)


def check_battery(status: "DeviceStatus") -> None:
    require(
        status.charging or status.battery_percent >= _LEAST_BATTERY_PERCENT,
        "the battery is under %d%%. Charge it first" % _LEAST_BATTERY_PERCENT,
    )


def check_manifest(manifest: "Manifest", calibration: "FactoryData") -> None:
    require(manifest.board == calibration.board, "it is for another board, " + manifest.board)
    worn = calibration.params or calibration.recogniser
    if worn:
        reason = "it is not for a unit worn at the " + PLACEMENTS[worn.placement]
        require(manifest.placement == worn.placement, reason)
    if manifest.firmware:
        reason = "its firmware is older than the unit's, " + VERSION
        require(_numbers(manifest.firmware) >= _numbers(VERSION), reason)
    builds = {file.build for file in manifest.files} - {ANY_BUILD}
    require(not builds or BUILD in builds, "it is not compiled for this unit's MicroPython")


def check_calibration(path: str, staged: str, old: "ParameterSet | None", is_alone: bool) -> None:
    """Check a new parameter set or recogniser. If it comes alone, this firmware must read it."""
    try:
        if path == "/cal/recogniser.bin":
            Recogniser.decode(files.read(staged) or b"")
        elif path == "/cal/params.bin":
            for row in ParameterSet.decode(files.read(staged) or b"").rows:
                before = old.row(row.activity) if old else None
                if before:
                    reason = "it gives the id of %s to %s" % (before.name, row.name)
                    require(before.name == row.name, reason)
    except RecordError:
        require(not is_alone, "its calibration needs newer firmware")


def _numbers(version: str) -> "list[int]":
    return [int(part) for part in version.split(".")]
