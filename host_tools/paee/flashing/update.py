"""Replaces files on a unit all at once: it boots with the old or the new, whenever it is cut off.

The files are staged, and read back. One rename then makes them the update, which boot.py installs.
"""

import hashlib
from collections.abc import Iterable, Sequence

from paee.core.boards import BLOCK_BYTES
from paee.core.errors import PaeeError
from paee.core.progress import ProgressCallback
from paee.core.resources import FIRMWARE
from paee.flashing.remote import Remote
from paee.image.contents import Files

STAGING, UPDATE = "/staging", "/update"
_INLINE_BYTES = 128  # littlefs gives a smaller file no block of its own
_SPARE_BLOCKS = 8  # for the folders, and littlefs's own copies


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def survey(remote: Remote) -> dict[str, str]:
    """Return each file's digest, except the wearer's data and what an interrupted run staged."""
    files, folders = remote.call("names_in", "/")
    paths = [f"/{name}" for name in files]
    for folder in sorted({f"/{name}" for name in folders} - {"/data", STAGING}):
        paths += remote.files_under(folder)
    return remote.digests(paths)


def differing(files: Files, held: dict[str, str]) -> Files:
    return {path: content for path, content in files.items() if held.get(path) != digest(content)}


def staged_files(changed: Files, removed: Iterable[str]) -> Files:
    """Return the files of an update, by their names in its folder. install.py reads the plan."""
    paths = sorted(changed)
    plan = [f"- {path}\n" for path in sorted(removed)]
    plan += [f"{number} {path}\n" for number, path in enumerate(paths)]
    return {f"new/{number}": changed[path] for number, path in enumerate(paths)} | {
        "plan": "".join(plan).encode(),
        "install.py": (FIRMWARE / "install.py").read_bytes(),
    }


def apply(
    remote: Remote,
    changed: Files,
    removed: Iterable[str] = (),
    on_progress: ProgressCallback | None = None,
) -> None:
    staged = {f"{STAGING}/{name}": data for name, data in staged_files(changed, removed).items()}
    if _is_there(remote, STAGING):  # from an interrupted update
        remote.call("remove_folder", STAGING)
    _check_room(remote, staged)
    for folder in (STAGING, f"{STAGING}/new"):
        remote.call("os.mkdir", folder)
    _send(remote, staged, on_progress)
    if damaged := differing(staged, remote.digests(list(staged))):
        raise PaeeError(
            f"{len(damaged)} of the files read back wrong, so the unit keeps what it had. "
            "Try another cable; if it happens again, the unit's flash is worn out."
        )
    remote.call("os.rename", STAGING, UPDATE)
    remote.start_afresh()
    finish(remote)


def finish(remote: Remote) -> None:
    """Install the update that a unit holds, if its boot.py is damaged or is not ours."""
    if _is_there(remote, UPDATE):
        remote.call("execfile", f"{UPDATE}/install.py", {})
        remote.start_afresh()


def verify(remote: Remote, files: Files) -> dict[str, str]:
    """Check that the unit has these files, and return the digests of all that it has."""
    held = survey(remote)
    if wrong := sorted(differing(files, held)):
        raise PaeeError(
            f"{wrong[0]} on the unit is not what was written ({len(wrong)} such files in all). "
            "Run the command again; if it happens again, the unit's flash is worn out."
        )
    return held


def _is_there(remote: Remote, top_folder: str) -> bool:
    return top_folder[1:] in remote.call("names_in", "/")[1]


def has_room(remote: Remote, changed: Files, freed: Sequence[str] = ()) -> bool:
    """Return whether these files could be staged, once those in `freed` were removed."""
    sizes = remote.call("sizes", list(freed))
    freed_blocks = sum(-(-size // BLOCK_BYTES) for size in sizes if size > _INLINE_BYTES)
    free = remote.call("describe")["free_blocks"] + freed_blocks
    return _blocks_needed(staged_files(changed, ())) <= free


def _blocks_needed(staged: Files) -> int:
    return _SPARE_BLOCKS + sum(len(content) // BLOCK_BYTES + 1 for content in staged.values())


def _check_room(remote: Remote, staged: Files) -> None:
    needed = _blocks_needed(staged)
    free = remote.call("describe")["free_blocks"]
    if free < needed:
        raise PaeeError(
            f"the update needs {needed * 4} kB of the unit's flash, and {free * 4} kB is free. "
            "Fetch its history with `paee sync`, then install with `micropython` and `erase`."
        )


def _send(remote: Remote, staged: Files, on_progress: ProgressCallback | None) -> None:
    total, sent = sum(map(len, staged.values())), 0

    def on_sent(size: int) -> None:
        nonlocal sent
        sent += size
        if on_progress:
            on_progress(sent / total)

    for path, content in staged.items():
        remote.write(path, content, on_sent)
