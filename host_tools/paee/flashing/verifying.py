"""Checks a returned unit, and writes nothing to it."""

from paee.core.errors import PaeeError
from paee.flashing import update
from paee.flashing.production_log import PASSED, ProductionLog
from paee.flashing.unit import ConnectedUnit
from paee.image.contents import PARAMS_PATH, RECOGNISER_PATH
from paee_device import VERSION
from paee_device.records import identity
from paee_device.records.params import ParameterSet
from paee_device.records.recogniser import Recogniser

_CRASH_LOG_PATH = "/data/crash.txt"
_REPAIR = "Run the command without `only` to repair it. Its history is kept."


def verify_unit(unit: ConnectedUnit, serial: str | None, log: ProductionLog) -> None:
    if crashes := unit.remote.call("read", _CRASH_LOG_PATH):
        unit.tell(crashes.decode(errors="replace").rstrip())
    own = unit.read_identity(serial)
    params = unit.read(PARAMS_PATH, ParameterSet.decode)
    recogniser = unit.read(RECOGNISER_PATH, Recogniser.decode)
    if not (own and params and recogniser):
        path = identity.PATH if not own else RECOGNISER_PATH if params else PARAMS_PATH
        raise PaeeError(f"{path} on the unit is missing or damaged. {_REPAIR}")
    held = update.survey(unit.remote)
    unit.log_calibration(params, held)
    unit.log_firmware(held)

    is_this_release = unit.row.firmware == VERSION
    if not is_this_release:
        _compare_with_log(unit, log)
    elif wrong := sorted(update.differing(unit.firmware, held)):
        raise PaeeError(
            f"{wrong[0]} on the unit is not that of firmware {VERSION} "
            f"({len(wrong)} such files in all). {_REPAIR}"
        )
    else:
        unit.tell(f"all {len(unit.firmware)} files are those of firmware {VERSION}")
    unit.test_sensor(own)
    if is_this_release:  # the known answers are for this release's kernels
        unit.test_kernels()


def _compare_with_log(unit: ConnectedUnit, log: ProductionLog) -> None:
    version = unit.row.firmware
    known = {
        row["firmware_sha256"]
        for row in log.rows()
        if (row["board"], row["firmware"], row["result"]) == (unit.board.name, version, PASSED)
        and row["action"] != "verify"
    }
    if not known:
        unit.tell(f"the files were not checked: {log.path} has no unit with firmware {version}")
    elif unit.row.firmware_sha256 in known:
        unit.tell(f"the files are those that {log.path} shows for firmware {version}")
    else:
        raise PaeeError(f"the files differ from firmware {version} in {log.path}. {_REPAIR}")
