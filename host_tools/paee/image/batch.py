"""Images for a factory's programmer: a common one, and a small piece for each serial number."""

import hashlib
import json
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from paee.core.boards import BLOCK_BYTES, BoardSpec
from paee.core.errors import InputError
from paee.core.output import make_folder, write_file
from paee.image.contents import Files
from paee.image.filesystem import pack, with_file
from paee_device.records import identity

MANIFEST = "manifest.json"
_MANIFEST_VERSION = 1


def write_batch(
    folder: Path, board: BoardSpec, files: Files, serials: Sequence[str], about: dict[str, str]
) -> dict[str, object]:
    """Write the batch and return its manifest. `files` are those that every unit gets."""
    make_folder(folder)
    if any(folder.iterdir()):
        raise InputError(f"{folder} is not empty, and two batches must not mix. Name a new folder.")

    def write(name: str, offset: int, content: bytes) -> dict[str, object]:
        write_file(folder / name, content)
        return {
            "file": name,
            "offset": hex(board.fs_offset + offset),
            "bytes": len(content),
            "sha256": hashlib.sha256(content).hexdigest(),
        }

    common = pack(files, board.blocks)
    units = []
    for serial in serials:
        image = with_file(common, identity.PATH, identity.Identity(serial, board.name).encode())
        start, end = _changed_span(common, image)
        units.append({"serial": serial} | write(f"unit-{serial}.bin", start, image[start:end]))
    manifest: dict[str, object] = {"manifest_version": _MANIFEST_VERSION, **about}
    manifest |= {"common": write("common.img", 0, common), "units": units}
    write_file(folder / MANIFEST, json.dumps(manifest, indent=2) + "\n")
    return manifest


def _changed_span(before: bytes, after: bytes) -> tuple[int, int]:
    """Return the start and end of the erase blocks that differ."""
    differs = np.frombuffer(before, np.uint64) != np.frombuffer(after, np.uint64)
    blocks = np.flatnonzero(differs.reshape(-1, BLOCK_BYTES // 8).any(axis=1))
    return int(blocks[0]) * BLOCK_BYTES, int(blocks[-1] + 1) * BLOCK_BYTES
