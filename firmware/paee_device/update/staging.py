"""Lays out an update on the flash, together with a second one that undoes it.

Each is a folder with the new files, a plan and a copy of install.py. Nothing in use is touched
until a folder is renamed to /update, which boot.py then installs. The generators here yield
after each file, so that the main loop goes on.
"""

import os
from hashlib import sha256

from paee_device.native import const
from paee_device.records import release
from paee_device.storage import files

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import BinaryIO

INCOMING = const("/incoming")
PREVIOUS = const("/previous")
TRIAL_PATH = const("/trial")  # boot.py counts the starts of a new release in it
ROLLED_BACK_PATH = const("/rolled-back")

_FIRMWARE_FOLDERS = const(("/paee_device", "/assets"))
_IS_FOLDER = const(0x4000)
_BLOCK_SIZE = const(4096)
_FILES_A_FOLDER = const(16)
_SPARE_BLOCKS = const(72)  # for the plans, the folders, and the log while the transfer lasts


def new_path(index: int, folder: str = INCOMING) -> str:
    return "%s/new/%s" % (folder, new_name(index))


def new_name(index: int) -> str:
    """littlefs searches a folder from its start, so many small folders are quicker than one."""
    return "%d/%d" % divmod(index, _FILES_A_FOLDER)


def create(path: str) -> "BinaryIO":
    files.make_folder(path[: path.rfind("/")])
    return open(path, "wb")


def digest(path: str) -> "bytes | None":
    if not files.exists(path):
        return None
    sha = sha256()
    for chunk in _chunks(path):
        sha.update(chunk)
    return sha.digest()


def firmware_paths() -> "list[str]":
    paths: list[str] = []
    folders = list(_FIRMWARE_FOLDERS)
    while folders:
        folder = folders.pop()
        for entry in os.ilistdir(folder) if files.exists(folder) else ():
            (folders if entry[1] == _IS_FOLDER else paths).append(folder + "/" + entry[0])
    return paths


def has_room(new_sizes: "list[int]", replaced: "list[str]") -> bool:
    """Return whether the flash can hold the new files and a copy of those that they replace."""
    sizes = new_sizes + [os.stat(path)[6] for path in replaced if files.exists(path)]
    needed = sum(size // _BLOCK_SIZE + 1 for size in sizes) + _SPARE_BLOCKS
    return needed <= files.count_blocks()[1]


def remove(folder: str) -> "Iterator[None]":
    while files.exists(folder):
        files.delete_one_within(folder)
        yield


def prepare_undo(paths: "list[str]", installed: bytes) -> "Iterator[None]":
    """Make the update that puts these paths back as they are now."""
    yield from remove(PREVIOUS)
    files.make_folder(PREVIOUS + "/new")
    steps = [("-", TRIAL_PATH)]
    for index, path in enumerate(paths):
        if files.exists(path):
            _copy(path, new_path(index, PREVIOUS))
            steps.append((new_name(index), path))
            yield
        else:
            steps.append(("-", path))
    _write_plan(PREVIOUS, steps, installed, ROLLED_BACK_PATH)


def commit(steps: "list[tuple[str, str]]", installed: bytes) -> None:
    """From the rename on, the next start installs the update."""
    _write_plan(INCOMING, steps, installed, TRIAL_PATH)
    os.rename(INCOMING, "/update")


def _write_plan(folder: str, steps: "list[tuple[str, str]]", installed: bytes, marker: str) -> None:
    # Removals go first, since a new module may take the name of an old package.
    steps = sorted(steps) + [("release", release.INSTALLED_PATH), ("marker", marker)]
    files.replace(folder + "/new/release", installed)
    files.replace(folder + "/new/marker", b"")
    files.replace(folder + "/plan", "".join(["%s %s\n" % step for step in steps]).encode())
    _copy("/install.py", folder + "/install.py")


def _copy(source: str, target: str) -> None:
    with create(target) as file:
        for chunk in _chunks(source):
            file.write(chunk)


def _chunks(path: str) -> "Iterator[memoryview]":
    buffer = memoryview(bytearray(512))
    with open(path, "rb") as file:
        while size := file.readinto(buffer):
            yield buffer[:size]
