"""Takes one unit through the steps of `paee flash`."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import PurePosixPath
from typing import TypeVar

from paee.cli.terminal import note
from paee.core.boards import BoardSpec
from paee.core.errors import InputError, PaeeError
from paee.flashing import bootloader, ports, selftest, sensor, update
from paee.flashing.order import Sets, load_sets
from paee.flashing.production_log import PASSED, Entry, ProductionLog
from paee.flashing.remote import NoPromptError, Remote, connect
from paee.flashing.stock import check_running, where_to_get
from paee.image.compiler import Arch
from paee.image.contents import (
    PARAMS_PATH,
    RECOGNISER_PATH,
    Files,
    calibration_files,
    firmware_files,
)
from paee.image.filesystem import build_image
from paee_device import VERSION
from paee_device.records import identity
from paee_device.records.envelope import NewerVersionError, RecordError
from paee_device.records.identity import GAIN_ONE, Identity
from paee_device.records.params import PLACEMENTS, ParameterSet
from paee_device.records.recogniser import Recogniser

_T = TypeVar("_T")

BLANK_ARCH: Arch = "xtensawin"
_FIRMWARE_FOLDERS = ("/paee_device/", "/assets/")


@dataclass(frozen=True)
class Job:
    board: BoardSpec
    sets: Sets
    stock: bytes | None = None  # given for a blank unit
    may_erase_files: bool = False
    writes_firmware: bool = True
    replaces_sets: bool = False  # otherwise a unit keeps those that it has
    calibrates_sensor: bool = False

    def flash_parts(self, serial: str) -> bootloader.Parts:
        assert self.stock
        sets = self.sets
        image = build_image(
            self.board.name,
            params=sets.params,
            recogniser=sets.recogniser,
            serial=serial,
            arch=BLANK_ARCH,
        )
        return bootloader.flash_parts(self.board, self.stock, image)


def flash_unit(job: Job, port: str, serial: str | None, log: ProductionLog) -> Entry:
    """The attempt goes into the log, however it ends."""
    entry = Entry(board=job.board.name, action="update")
    try:
        if job.stock:
            assert serial
            port = _install(job, port, serial, entry)
        with connect(port) as remote:
            _Visit(job, remote, entry).run(serial)
        entry.result = PASSED
    except NoPromptError as error:
        entry.fault = str(error)
        if job.stock:
            raise PaeeError(
                f"the flash is written, but {error} Then run the "
                "command again without --micropython."
            ) from None
        raise InputError(
            f"{error} A blank unit needs MicroPython first. {where_to_get(job.board)}"
        ) from None
    except BaseException as error:
        entry.fault = str(error) or "interrupted"
        raise
    finally:
        log.append(entry)
    return entry


def _install(job: Job, port: str, serial: str, entry: Entry) -> str:
    """Returns the port at which MicroPython then answers."""
    assert job.stock
    entry.action, entry.micropython_sha256 = "install", update.digest(job.stock)
    note(f"{port}: checking the chip, then erasing, writing and verifying the flash")
    before = ports.unit_ports()
    bootloader.install(job.board, port, job.flash_parts(serial), job.may_erase_files)
    entry.serial = serial
    return ports.after_reset(port, before)


class _Visit:
    """The steps at the unit's prompt. It ends with the files verified and the self-test passed."""

    def __init__(self, job: Job, remote: Remote, entry: Entry) -> None:
        self._job, self._remote, self._entry = job, remote, entry

    def run(self, serial: str | None) -> None:
        job, remote = self._job, self._remote
        about = remote.call("describe")
        self._entry.micropython = ".".join(map(str, about["release"]))
        self._entry.chip_id = about["unique_id"]
        arch = check_running(about, job.board)
        update.finish(remote)
        unit = self._identify(serial)
        firmware = firmware_files(job.board, arch)
        held = update.survey(remote)
        wanted = {identity.PATH: unit.encode()} | self._sets()
        if job.writes_firmware:
            self._write(wanted | firmware, held, _stale(held, firmware))
        else:
            self._check_firmware_is_ours(firmware, held)
            self._write(wanted, held, [])
        self._entry.serial = unit.serial
        self._entry.firmware = remote.call("firmware_version")
        self._entry.firmware_sha256 = _digest_of_all(firmware)
        self._note_sets()
        self._test(unit)

    def _identify(self, serial: str | None) -> Identity:
        board = self._job.board
        unit = self._record(identity.PATH, Identity.decode)
        if not unit:
            if not serial:
                raise InputError(
                    "this unit has no serial number. Give it one with --serial, and the firmware "
                    "takes the place of any boot.py and main.py that it has."
                )
            return Identity(serial, board.name)
        self._entry.serial = unit.serial
        if unit.board != board.name:
            raise InputError(f"{unit.serial} is a {unit.board}, not a {board.name}. Check --board.")
        if serial not in (None, unit.serial):
            raise InputError(
                f"this unit is {unit.serial}, not {serial}, and its history is filed under that "
                "number. Leave --serial out, or plug in the other unit."
            )
        return unit

    def _sets(self) -> Files:
        """Those asked for; or else the unit's own, with shipped ones for any that is damaged."""
        job = self._job
        params = self._record(PARAMS_PATH, ParameterSet.decode)
        recogniser = self._record(RECOGNISER_PATH, Recogniser.decode)
        sound = params or recogniser
        if job.replaces_sets or not sound:
            return job.sets.files()
        if params:
            note(f'keeping the unit\'s parameter set, "{params.name}"')
        shipped = load_sets(job.board, PLACEMENTS[sound.placement], None, None)
        return calibration_files(
            None if params else shipped.params, None if recogniser else shipped.recogniser
        )

    def _check_firmware_is_ours(self, firmware: Files, held: dict[str, str]) -> None:
        if update.differing(firmware, held):
            raise InputError(
                f"this unit's firmware is not this release, {VERSION}, and may not read its "
                "parameter sets. Leave --only out, to update both."
            )

    def _write(self, wanted: Files, held: dict[str, str], stale: list[str]) -> None:
        changed = update.differing(wanted, held)
        if changed or stale:
            size_kb = sum(map(len, changed.values())) / 1000
            note(f"writing {len(changed)} of {len(wanted)} files, {size_kb:.1f} kB")
            update.apply(self._remote, changed, stale)
            update.verify(self._remote, wanted)
        note(f"{len(wanted)} files read back and verified")

    def _note_sets(self) -> None:
        entry, params = self._entry, self._record(PARAMS_PATH, ParameterSet.decode)
        assert params
        entry.placement, entry.params = PLACEMENTS[params.placement], params.name
        digests = self._remote.digests([PARAMS_PATH, RECOGNISER_PATH])
        entry.params_sha256 = digests[PARAMS_PATH]
        entry.recogniser_sha256 = digests[RECOGNISER_PATH]

    def _test(self, unit: Identity) -> None:
        remote, entry = self._remote, self._entry
        selftest.check_chips(remote)
        if self._job.calibrates_sensor:
            unit = sensor.calibrate(lambda: selftest.read_second(remote), unit)
            self._write({identity.PATH: unit.encode()}, {}, [])
            selftest.check_chips(remote)
        entry.offsets_mg = " ".join(
            f"{axis}={mg}" for axis, mg in zip("xyz", unit.offsets_mg, strict=True)
        )
        entry.gains = " ".join(
            f"{axis}={gain / GAIN_ONE:.4f}" for axis, gain in zip("xyz", unit.gains, strict=True)
        )
        gravity_mg = selftest.check_gravity(remote, unit)
        entry.gravity_mg = f"{gravity_mg:.0f}"
        kernels = selftest.check_kernels(remote)
        note(
            f"self-test: the chips answer, gravity is {gravity_mg / 1000:.2f} g, "
            f"and {kernels} kernels give the known answers"
        )

    def _record(self, path: str, decode: Callable[[bytes], _T]) -> _T | None:
        try:
            return decode(self._remote.call("read", path) or b"")
        except NewerVersionError:
            raise InputError(
                f"a later release than {VERSION} wrote this unit's {path}. Upgrade paee."
            ) from None
        except RecordError:
            return None


def _stale(held: dict[str, str], firmware: Files) -> list[str]:
    """What an earlier release left, and any source file that would be imported in place of ours."""
    return [
        path
        for path in held
        if path not in firmware
        and (
            path.startswith(_FIRMWARE_FOLDERS)
            or str(PurePosixPath(path).with_suffix(".mpy")) in firmware
        )
    ]


def _digest_of_all(files: Files) -> str:
    """That of the listing that `sha256sum` would print for them."""
    listing = "".join(f"{update.digest(files[path])}  {path}\n" for path in sorted(files))
    return update.digest(listing.encode())
