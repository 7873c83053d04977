"""What the maker asks `paee flash` to do to each unit."""

from dataclasses import dataclass

from paee.core.boards import BoardSpec
from paee.flashing import bootloader
from paee.image.calibration import UnitCalibration
from paee.image.compiler import Arch
from paee.image.contents import key_files
from paee.image.filesystem import build_image


@dataclass(frozen=True)
class FlashJob:
    board: BoardSpec
    calibration: UnitCalibration
    stock: bytes | None = None  # MicroPython, given for a blank unit
    trusted_key: bytes | None = None
    may_erase_files: bool = False
    writes_firmware: bool = True
    replaces_calibration: bool = False  # otherwise a unit keeps what it has
    calibrates_sensor: bool = False
    only_verifies: bool = False

    def flash_parts(self, serial: str, arch: Arch = "xtensawin") -> bootloader.Parts:
        assert self.stock
        image = build_image(
            self.board.name,
            params=self.calibration.params,
            recogniser=self.calibration.recogniser,
            serial=serial,
            arch=arch,
            extra_files=key_files(self.trusted_key),
        )
        return bootloader.flash_parts(self.board, self.stock, image)
