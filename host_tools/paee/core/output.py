"""Writes files so that no input is overwritten, and a failure leaves none half-written."""

import os
import secrets
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from paee.core.errors import InputError

SQLITE_MAGIC = b"SQLite format 3"
HISTORY_ID = b"PAEE"  # SQLite's application id, which is bytes 68 to 71 of the file


def check_outputs(outputs: Iterable[Path], inputs: Iterable[Path | None] = ()) -> None:
    """Refuse an output that is an input, another output or a history. Call it before long work."""
    read = [path for path in inputs if path]
    written: list[Path] = []
    for path in outputs:
        if any(_is_same_file(path, other) for other in read):
            raise InputError(f"{path} is one of the inputs, and would be lost. Name another file.")
        if any(_is_same_file(path, other) for other in written):
            raise InputError(f"{path} is named for two outputs. They must be different files.")
        if _is_history(path):
            raise InputError(f"{path} is a history, and would be lost. Name another file.")
        written.append(path)


def _is_same_file(first: Path, second: Path) -> bool:
    if not os.path.exists(first):
        return os.path.realpath(first) == os.path.realpath(second)
    return os.path.isfile(first) and os.path.exists(second) and first.samefile(second)


def _is_history(path: Path) -> bool:
    if not (os.path.isfile(path) and os.access(path, os.R_OK)):
        return False
    with path.open("rb") as file:
        head = file.read(72)
    return head.startswith(SQLITE_MAGIC) and head.endswith(HISTORY_ID)


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a scratch path. If the block ends well it replaces `path`, and takes its mode."""
    if os.path.isdir(path):
        raise InputError(f"{path} is a folder. Name a file to write.")
    check_outputs([path])
    target = Path(os.path.realpath(path))
    scratch = target.with_name(f".{secrets.token_hex(4)}.{target.name[-64:]}")
    try:
        if path.exists() and not path.is_file():  # a pipe or a device must not be renamed over
            yield path
            return
        target.parent.mkdir(parents=True, exist_ok=True)
        if target.exists():
            scratch.touch(mode=0o600)  # the old file may be private
        yield scratch
        if target.exists():
            shutil.copymode(target, scratch)
        os.replace(scratch, target)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(
            f"cannot write {path}: {error.strerror or error}. Name a place that can be written to."
        ) from error
    finally:
        if os.path.exists(scratch):
            scratch.unlink()


def write_file(path: Path, content: str | bytes) -> None:
    with replacing(path) as scratch:
        scratch.write_bytes(content.encode() if isinstance(content, str) else content)


def make_folder(path: Path) -> None:
    """Make the folder. Call it before long work, so that a wrong name is refused at once."""
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            f"cannot make the folder {path}: {error.strerror or error}. Name another."
        ) from error
