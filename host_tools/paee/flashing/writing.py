"""Brings a unit's files up to date, reads them back, and runs the self-test."""

from collections.abc import Callable
from contextlib import AbstractContextManager

from paee.core.errors import InputError
from paee.core.progress import ProgressCallback
from paee.flashing import selftest, sensor, update
from paee.flashing.job import FlashJob
from paee.flashing.unit import ConnectedUnit
from paee.image.calibration import load_calibration
from paee.image.contents import PARAMS_PATH, RECOGNISER_PATH, Files, calibration_files, key_files
from paee_device import VERSION
from paee_device.records import identity
from paee_device.records.identity import Identity
from paee_device.records.params import PLACEMENTS, ParameterSet
from paee_device.records.recogniser import Recogniser

# An update over the air leaves these, to roll back with. They do not fit the new files.
_ROLLBACK_PATHS = ("/trial", "/previous/", "/incoming/")


def write_unit(
    unit: ConnectedUnit,
    job: FlashJob,
    serial: str | None,
    progress: Callable[[str], AbstractContextManager[ProgressCallback]],
    turn_unit: Callable[[], None],
) -> None:
    remote = unit.remote

    def write(wanted: Files, held: dict[str, str], stale: list[str]) -> dict[str, str]:
        changed = update.differing(wanted, held)
        if changed or stale:
            size_kb = sum(map(len, changed.values())) / 1000
            unit.tell(f"writing {len(changed)} of {len(wanted)} files, {size_kb:.1f} kB")
            with progress("Sending") as on_progress:
                update.apply(remote, changed | _old_set(unit, changed), stale, on_progress)
            held = update.verify(remote, wanted)
        unit.tell(f"{len(wanted)} files read back and verified")
        return held

    update.finish(remote)
    own = unit.read_identity(serial) or _new_identity(job, serial)
    held = update.survey(remote)
    wanted = {identity.PATH: own.encode()} | _calibration(unit, job) | key_files(job.trusted_key)
    stale = [path for path in held if path.startswith(_ROLLBACK_PATHS)]
    if job.writes_firmware:
        wanted |= unit.firmware
        held = _make_room(unit, wanted, held)
        stale += unit.stale_files(held)
    elif update.differing(unit.firmware, held):
        raise InputError(
            f"this unit's firmware is not this release, {VERSION}, and may not read its "
            "parameter sets. Leave `only` out, to update both."
        )
    held = write(wanted, held, stale)
    unit.row.serial = own.serial
    unit.log_firmware(held)
    params = unit.read(PARAMS_PATH, ParameterSet.decode)
    assert params
    unit.log_calibration(params, held)

    if job.calibrates_sensor:
        selftest.check_chips(remote)
        own = sensor.calibrate(lambda: selftest.read_second(remote), own, unit.tell, turn_unit)
        write({identity.PATH: own.encode()}, {}, [])
    unit.test_sensor(own)
    unit.test_kernels()


def _make_room(unit: ConnectedUnit, wanted: Files, held: dict[str, str]) -> dict[str, str]:
    """If a full log leaves no room for two releases, remove the old one and keep the log."""
    old = [path for path in held if path.startswith("/paee_device/")]
    kept = {path: held[path] for path in held.keys() - old}
    if update.has_room(unit.remote, update.differing(wanted, held)):
        return held
    if not update.has_room(unit.remote, update.differing(wanted, kept), old):
        return held  # the update is refused, with nothing removed
    unit.tell("the flash is nearly full, so the old firmware goes first. Keep the cable in")
    update.apply(unit.remote, {}, old)
    return kept


def _old_set(unit: ConnectedUnit, changed: Files) -> Files:
    """Keep a set that is replaced, for the unsynced segments. Firmware 0.1 kept no copy itself."""
    params = unit.read(PARAMS_PATH, ParameterSet.decode) if PARAMS_PATH in changed else None
    return {f"/data/sets/{params.id:08x}": unit.remote.call("read", PARAMS_PATH)} if params else {}


def _new_identity(job: FlashJob, serial: str | None) -> Identity:
    if not serial:
        raise InputError(
            "this unit has no serial number. Give it one with `serial`, and the firmware "
            "takes the place of any boot.py and main.py that it has."
        )
    return Identity(serial, job.board.name)


def _calibration(unit: ConnectedUnit, job: FlashJob) -> Files:
    """Return the files that were asked for, or else shipped ones for any that is damaged."""
    params = unit.read(PARAMS_PATH, ParameterSet.decode)
    recogniser = unit.read(RECOGNISER_PATH, Recogniser.decode)
    intact = params or recogniser
    if job.replaces_calibration or not intact:
        return job.calibration.files()
    if params:
        unit.tell(f'keeping the unit\'s parameter set, "{params.name}"')
    shipped = load_calibration(job.board, PLACEMENTS[intact.placement], None, None)
    return calibration_files(
        None if params else shipped.params, None if recogniser else shipped.recogniser
    )
