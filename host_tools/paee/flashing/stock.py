"""The stock MicroPython that a blank unit needs first. The maker downloads it."""

import re
import struct
from pathlib import Path
from typing import Any

from paee.core.boards import BoardSpec
from paee.core.errors import InputError
from paee.image.compiler import Arch, arch_for

OLDEST_RELEASE = (1, 26)
TESTED_RELEASE = "v1.28.0"

_IMAGE_MAGIC = 0xE9
_CHIPS = {0: "esp32", 2: "esp32s2", 5: "esp32c3", 9: "esp32s3", 13: "esp32c6"}  # esp_chip_id_t
_TABLE_OFFSET, _TABLE_MAGIC = 0x8000, b"\xaa\x50"
_PARTITION = struct.Struct("<2sBBII20x")
_APPLICATION = 0
_HEADER_BYTES = 24


def where_to_get(board: BoardSpec) -> str:
    name = "-".join(filter(None, (board.stock_board, board.stock_variant)))
    return (
        f"Download {name}-<date>-{TESTED_RELEASE}.bin from "
        f"https://micropython.org/download/{board.stock_board}/ and name it with `micropython`."
    )


def read_stock(path: Path, board: BoardSpec) -> bytes:
    try:
        image = path.read_bytes()
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}. {where_to_get(board)}") from None
    if fault := _fault(image, board):
        raise InputError(f"{path} {fault}. {where_to_get(board)}")
    return image


def check_running(about: dict[str, Any], board: BoardSpec) -> Arch:
    """Return what to compile for, given `describe` of on_device/agent.py."""
    # The name ends "with ESP32S3" up to MicroPython 1.28, and "with ESP32-S3" after it.
    chip = about["machine"].rpartition(" ")[2].lower().replace("-", "")
    if chip not in ("", board.chip):
        raise InputError(f"this unit has an {chip}, not an {board.chip}. Check `board`.")
    arch = arch_for(about["mpy"])
    if not arch or about["release"] < OLDEST_RELEASE:
        raise InputError(f"this unit's MicroPython cannot run the firmware. {where_to_get(board)}")
    return arch


def _fault(image: bytes, board: BoardSpec) -> str | None:
    if len(image) < _HEADER_BYTES or image[0] != _IMAGE_MAGIC:
        return "is not a .bin image for an ESP32"
    chip = _CHIPS.get(int.from_bytes(image[12:14], "little"), "another chip")
    if chip != board.chip:
        return f"is for {chip}, and the {board.title} has an {board.chip}"
    partitions = _partitions(image[_TABLE_OFFSET - board.image_offset :])
    applications = [start for kind, start, _ in partitions if kind == _APPLICATION]
    if not applications:
        return "has no partition table, so it is not the whole image"
    # MicroPython gives its file system all the flash after the last partition.
    if max(start + size for _, start, size in partitions) != board.fs_offset:
        return f"does not put the file system at {board.fs_offset:#x}"
    if not _is_whole(image[min(applications) - board.image_offset :]):
        return "is cut short"
    if b"MicroPython" not in image:
        return "is not MicroPython"
    release = re.search(rb"MicroPython v(\d+)\.(\d+)", image)
    if release and tuple(map(int, release.groups())) < OLDEST_RELEASE:
        return f"is {release[0].decode()}, which is too old"
    return None


def _partitions(table: bytes) -> list[tuple[int, int, int]]:
    found = []
    while len(table) >= _PARTITION.size and table.startswith(_TABLE_MAGIC):
        _, kind, _, start, size = _PARTITION.unpack_from(table)
        found.append((kind, start, size))
        table = table[_PARTITION.size :]
    return found


def _is_whole(application: bytes) -> bool:
    """Whether each segment that the header promises is there: an address, a size and the bytes."""
    end = _HEADER_BYTES
    for _ in range(application[1] if len(application) > end else 0):
        end += 8 + int.from_bytes(application[end + 4 : end + 8], "little")
    return end < len(application)
