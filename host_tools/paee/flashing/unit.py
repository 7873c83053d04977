"""Reads and tests a unit at its prompt, and puts what it finds into the unit's log row."""

from collections.abc import Callable
from pathlib import PurePosixPath
from typing import TypeVar

from paee.core.boards import BoardSpec
from paee.core.errors import InputError
from paee.flashing import selftest, update
from paee.flashing.production_log import LogRow
from paee.flashing.remote import Remote
from paee.flashing.stock import check_running
from paee.image.contents import PARAMS_PATH, RECOGNISER_PATH, firmware_files
from paee_device import VERSION
from paee_device.records import identity
from paee_device.records.envelope import NewerVersionError, RecordError
from paee_device.records.identity import GAIN_ONE, Identity
from paee_device.records.params import PLACEMENTS, ParameterSet

_T = TypeVar("_T")

_FIRMWARE_FOLDERS = ("/paee_device/", "/assets/")


class ConnectedUnit:
    def __init__(
        self, remote: Remote, board: BoardSpec, row: LogRow, tell: Callable[[str], None]
    ) -> None:
        self.remote, self.board, self.row, self.tell = remote, board, row, tell
        about = remote.call("describe")
        row.micropython = ".".join(map(str, about["release"]))
        row.chip_id = about["unique_id"]
        self.firmware = firmware_files(board, check_running(about, board))  # of this release

    def read(self, path: str, decode: Callable[[bytes], _T]) -> _T | None:
        """Return the record in a file, or None if it is missing or damaged."""
        try:
            return decode(self.remote.call("read", path) or b"")
        except NewerVersionError:
            raise InputError(
                f"a later release than {VERSION} wrote this unit's {path}. Upgrade paee."
            ) from None
        except RecordError:
            return None

    def read_identity(self, serial: str | None) -> Identity | None:
        """Refuse a unit that is another board, or has another number than `serial`."""
        found = self.read(identity.PATH, Identity.decode)
        if not found:
            return None
        self.row.serial = found.serial
        if found.board != self.board.name:
            raise InputError(
                f"{found.serial} is a {found.board}, not a {self.board.name}. Check `board`."
            )
        if serial not in (None, found.serial):
            raise InputError(
                f"this unit is {found.serial}, not {serial}, and its history is filed under that "
                "number. Leave `serial` out, or plug in the other unit."
            )
        return found

    def stale_files(self, held: dict[str, str]) -> list[str]:
        """List what an earlier release left, and source that would be imported in place of ours."""
        return [
            path
            for path in held
            if path not in self.firmware
            and (
                path.startswith(_FIRMWARE_FOLDERS)
                or str(PurePosixPath(path).with_suffix(".mpy")) in self.firmware
            )
        ]

    def log_firmware(self, held: dict[str, str]) -> None:
        """The digest is that of the listing that `sha256sum` would print for the files."""
        paths = sorted({*self.stale_files(held), *self.firmware} & set(held))
        listing = "".join(f"{held[path]}  {path}\n" for path in paths)
        self.row.firmware_sha256 = update.digest(listing.encode())
        self.row.firmware = self.remote.call("firmware_version")

    def log_calibration(self, params: ParameterSet, held: dict[str, str]) -> None:
        row = self.row
        row.placement, row.params = PLACEMENTS[params.placement], params.name
        row.params_sha256, row.recogniser_sha256 = held[PARAMS_PATH], held[RECOGNISER_PATH]

    def test_sensor(self, unit: Identity) -> None:
        row = self.row
        row.offsets_mg = " ".join(
            f"{axis}={mg}" for axis, mg in zip("xyz", unit.offsets_mg, strict=True)
        )
        row.gains = " ".join(
            f"{axis}={gain / GAIN_ONE:.4f}" for axis, gain in zip("xyz", unit.gains, strict=True)
        )
        selftest.check_chips(self.remote)
        gravity_mg = selftest.check_gravity(self.remote, unit)
        row.gravity_mg = f"{gravity_mg:.0f}"
        self.tell(f"self-test: the chips answer, and gravity is {gravity_mg / 1000:.2f} g")

    def test_kernels(self) -> None:
        count = selftest.check_kernels(self.remote)
        self.tell(f"self-test: {count} kernels give the known answers")
