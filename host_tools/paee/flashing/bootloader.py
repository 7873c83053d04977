"""The chip's ROM bootloader, through esptool. That is GPL, so it runs as a separate program."""

import logging
import os
import re
import subprocess
import sys
import tempfile
from itertools import groupby
from pathlib import Path

from paee.core.boards import BLOCK_BYTES, BoardSpec
from paee.core.errors import InputError, PaeeError
from paee.flashing import ports

log = logging.getLogger(__name__)

Parts = dict[int, bytes]  # by their offsets in flash

ESPTOOL = (sys.executable, "-m", "esptool")
_NATIVE_USB = {"esp32s3"}
_BAUD = 460_800
_SUPERBLOCK = "superblock.bin"
_BLANK = b"\xff" * 16 * BLOCK_BYTES


def flash_parts(board: BoardSpec, stock: bytes, image: bytes) -> Parts:
    """The flash is erased first, so the file system's empty stretches, nearly all, are left out."""
    parts = {board.image_offset: stock}
    offset = board.fs_offset
    pieces = (image[at : at + len(_BLANK)] for at in range(0, len(image), len(_BLANK)))
    for is_blank, run in groupby(pieces, _BLANK.__eq__):
        content = b"".join(run)
        if not is_blank:
            parts[offset] = content
        offset += len(content)
    return parts


def file_name(offset: int) -> str:
    return f"part-{offset:06x}.bin"


def commands(board: BoardSpec, port: str, parts: Parts) -> dict[str, list[str]]:
    """Return esptool's arguments. The chip is not reset, since that can rename its port."""
    places = [word for offset in parts for word in (hex(offset), file_name(offset))]
    line = ["--chip", board.chip, "--port", port, "--baud", str(_BAUD)]
    stay = [*line, "--after", "no-reset"]
    if board.chip in _NATIVE_USB:  # a reset over USB would go back into the bootloader
        line += ["--after", "watchdog-reset"]
    return {
        "identify": [*stay, "flash-id"],
        "look": [*stay, "read-flash", hex(board.fs_offset), hex(2 * BLOCK_BYTES), _SUPERBLOCK],
        "write": [*stay, "write-flash", "--erase-all", *places],
        "verify": [*line, "verify-flash", *places],
        "release": [*line, "read-mac"],
    }


def install(board: BoardSpec, port: str, parts: Parts, may_erase_files: bool) -> str:
    """Erase the flash and write the parts. Return the port that the bootloader had."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        port, identity = _identify(board, port, folder)
        steps = commands(board, _absolute(port), parts)
        try:
            _check_flash_size(board, identity)
            if not may_erase_files:
                _run(steps["look"], folder)
                _check_blank((folder / _SUPERBLOCK).read_bytes())
        except InputError:
            _run(steps["release"], folder)  # so that it goes back to work
            raise
        for offset, content in parts.items():
            (folder / file_name(offset)).write_bytes(content)
        _run(steps["write"], folder)
        _run(steps["verify"], folder)
    return port


def _identify(board: BoardSpec, port: str, folder: Path) -> tuple[str, str]:
    """Start the bootloader, and return its port and what esptool says of the flash.

    On native USB a running MicroPython is one device and the bootloader is another. So the first
    try loses its port, and the new one may have another name.
    """
    before = ports.unit_ports()
    try:
        return port, _run(commands(board, _absolute(port), {})["identify"], folder)
    except PaeeError as error:
        if board.chip not in _NATIVE_USB or port not in before:
            raise
        log.info("Looking for the bootloader's port, after: %s", error)
    port = ports.after_reset(port, before)
    return port, _run(commands(board, _absolute(port), {})["identify"], folder)


def _absolute(port: str) -> str:
    return os.path.abspath(port) if os.path.exists(port) else port


def _check_blank(superblock: bytes) -> None:
    if b"littlefs" in superblock:
        raise InputError(
            "this unit is not blank. Leave `micropython` out to update it and keep its history, "
            "or add `erase` to lose all that is on it."
        )


def _check_flash_size(board: BoardSpec, printed: str) -> None:
    found = re.search(r"Detected flash size: (\w+)", printed)
    size, expected = found[1] if found else "an unknown size", f"{board.flash_bytes >> 20}MB"
    if size != expected:
        raise InputError(
            f"this unit's flash is {size}, and that of the {board.title} is {expected}. "
            "Check `board`."
        )


def _run(arguments: list[str], folder: Path) -> str:
    plain = os.environ | {"NO_COLOR": "1", "COLUMNS": "500", "PYTHONIOENCODING": "utf-8"}
    done = subprocess.run(
        [*ESPTOOL, *arguments],
        cwd=folder,
        env=plain,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        errors="replace",
    )
    if not done.returncode:
        return done.stdout
    if "Could not open" in done.stdout:
        raise InputError(ports.why_closed(arguments[arguments.index("--port") + 1]))
    if chips := re.search(r"This chip is ([\w-]+), not ([\w-]+)", done.stdout):
        raise InputError(f"this unit has an {chips[1]}, not an {chips[2]}. Check `board`.")
    complaint = re.search(r"error occurred: (.*)", done.stdout)
    cause = complaint[1] if complaint else done.stdout.strip().rpartition("\n")[2]
    raise PaeeError(
        f"esptool failed: {cause.rstrip('. ')}. Check the cable; a board that does not enter its "
        "bootloader by itself needs its BOOT button held as it is switched on. The T-Watch has "
        "that button inside the case, under the battery."
    )
