"""Builds and reads signed update files."""

import hashlib
import logging
from collections.abc import Callable
from pathlib import Path

from paee.core.boards import BoardSpec
from paee.core.errors import InputError, PaeeError
from paee.image.contents import Files, firmware_files
from paee.image.micropython import build_byte, native_arch
from paee_device import VERSION
from paee_device.records.params import PLACEMENTS, ParameterSet
from paee_device.records.release import ANY_BUILD, Manifest, ReleaseFile

log = logging.getLogger(__name__)

Contents = dict[tuple[str, int], bytes]  # by path and build

# These start and roll back an update, so only the cable replaces them.
_NEVER_REPLACED = ("/boot.py", "/install.py")
_LARGEST_BYTES = 64 << 20


def firmware_contents(board: BoardSpec) -> Contents:
    """Return the firmware for the board. Machine code is there for the simulator as well."""
    builds = {build_byte("xtensawin"): firmware_files(board, "xtensawin")}
    try:
        builds[build_byte(native_arch())] = firmware_files(board, "simulator")
    except PaeeError as error:
        log.warning("the update cannot be rehearsed in the simulator: %s", error)
    contents = {}
    for build, files in builds.items():
        for path, content in files.items():
            is_common = all(other[path] == content for other in builds.values())
            is_machine_code = path.endswith(".mpy") and content[2] != ANY_BUILD
            if path not in _NEVER_REPLACED:
                contents[path, build if is_machine_code or not is_common else ANY_BUILD] = content
    return contents


def build_update(
    board: BoardSpec,
    placement: str,
    number: int,
    firmware: Contents,
    calibration: Files,
    sign: Callable[[bytes], bytes],
    version: str = VERSION,
) -> bytes:
    contents = firmware | {(path, ANY_BUILD): content for path, content in calibration.items()}
    files = [
        ReleaseFile(path, build, len(content), hashlib.sha256(content).digest())
        for (path, build), content in contents.items()
    ]
    manifest = Manifest(
        number, board.name, PLACEMENTS.index(placement), version if firmware else "", files
    ).encode()
    return manifest + sign(manifest) + b"".join(contents.values())


def check_activity_ids(previous: ParameterSet, new: ParameterSet) -> None:
    """Stored segments name an activity by its id alone, so an id must keep its meaning."""
    for row in new.rows:
        old = previous.row(row.activity)
        if old and old.name != row.name:
            raise InputError(
                f'id {row.activity} is "{old.name}" in the set "{previous.name}" and "{row.name}" '
                f"in the new one, so past {old.name} would be shown as {row.name}. Give "
                f'"{row.name}" an id that was never used; or, if the units have another set, '
                "name it with `previous`."
            )


def read_update(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(_LARGEST_BYTES)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}. Check the name.") from None
