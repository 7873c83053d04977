"""A unit's littlefs image. The same files always give the same bytes."""

from collections.abc import Iterable, Mapping
from enum import Enum
from functools import lru_cache
from pathlib import PurePosixPath
from typing import Any, Final

from littlefs import LittleFS, LittleFSError, UserContext

from paee.core.boards import BLOCK_BYTES, load_board
from paee.core.errors import InputError
from paee.image.compiler import Arch
from paee.image.contents import Files, calibration_files, firmware_files
from paee.parameters import shipped_parameters
from paee.parameters.recognisers import shipped_recogniser
from paee_device.records import identity
from paee_device.records.params import ParameterSet


class Shipped(Enum):
    SHIPPED = "the placement's own"


SHIPPED: Final = Shipped.SHIPPED

# As MicroPython's VfsLfs2 mounts it. Disk format 2.0 is the one that every release reads.
_GEOMETRY: dict[str, Any] = {
    "block_size": BLOCK_BYTES,
    "read_size": 32,
    "prog_size": 32,
    "cache_size": 128,
    "lookahead_size": 32,
}
_DISK_VERSION = 0x0002_0000


def build_image(
    board: str,
    placement: str | None = None,
    params: ParameterSet | Shipped | None = SHIPPED,
    *,
    recogniser: bytes | Shipped | None = SHIPPED,
    serial: str = "SIM-0001",
    arch: Arch = "simulator",
    extra_files: Mapping[str, bytes] | None = None,
    blocks: int | None = None,
    scripts: Iterable[str] = (),
) -> bytes:
    """Build an image for the simulator, unless `arch` says otherwise.

    `placement` defaults to the board's. None for `params` or `recogniser` leaves that file out.
    `extra_files` add to the unit's files or replace them; `blocks` overrides the size.
    `scripts` has no effect, and is accepted so that older callers keep working.
    """
    spec = load_board(board)
    placement = placement or spec.placement
    files = firmware_files(spec, arch)
    files |= calibration_files(
        shipped_parameters(placement) if params is SHIPPED else params,
        shipped_recogniser(placement) if recogniser is SHIPPED else recogniser,
    )
    files[identity.PATH] = identity.Identity(serial, spec.name).encode()
    files |= {
        "/" + path.lstrip("/"): bytes(content) for path, content in (extra_files or {}).items()
    }
    return _pack_cached(tuple(files.items()), blocks or spec.blocks)


@lru_cache(maxsize=4)  # a batch of simulations builds the same image again and again
def _pack_cached(files: tuple[tuple[str, bytes], ...], blocks: int) -> bytes:
    return pack(dict(files), blocks)


def pack(files: Files, blocks: int) -> bytes:
    flash = bytearray(b"\xff") * (blocks * BLOCK_BYTES)
    volume = _volume(flash, disk_version=_DISK_VERSION)
    try:
        volume.format()
        volume.mount()
        for folder in ("/cal", "/data"):
            volume.mkdir(folder)
        for path in sorted(files):
            folder = str(PurePosixPath(path).parent)
            if folder != "/":
                volume.makedirs(folder, exist_ok=True)
            with volume.open(path, "wb") as file:
                file.write(files[path])
        volume.unmount()
    except LittleFSError as error:
        raise InputError(
            f"the unit's files do not fit in {blocks} blocks ({error.name}). "
            "Check the file system's size in board.toml."
        ) from error
    return bytes(flash)


def with_file(image: bytes, path: str, content: bytes) -> bytes:
    """Return the image as it would be after a unit had written one more file."""
    flash = bytearray(image)
    volume = _volume(flash, disk_version=_DISK_VERSION)
    volume.mount()
    with volume.open(path, "wb") as file:
        file.write(content)
    volume.unmount()
    return bytes(flash)


def has_file(image: bytes, path: str) -> bool:
    volume = _volume(bytearray(image))
    volume.mount()
    try:
        volume.stat(path)
    except (LittleFSError, FileNotFoundError):
        return False
    return True


def unpack(image: bytes) -> Files:
    """Return every file in an image, as a unit that had just started would find it."""
    volume = _volume(bytearray(image))
    volume.mount()
    files = {}
    for folder, _, names in volume.walk("/"):
        for name in names:
            path = str(PurePosixPath(folder, name))
            with volume.open(path, "rb") as file:
                files[path] = file.read()
    return files


def _volume(flash: bytearray, **options: Any) -> LittleFS:
    blocks = len(flash) // BLOCK_BYTES
    context = UserContext(buffer=flash)
    return LittleFS(context, mount=False, block_count=blocks, **_GEOMETRY, **options)
