"""The bytes of a file, unpacked as they are read."""

import bz2
import gzip
import lzma
import os
import re
import stat
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from functools import cached_property, partial
from pathlib import Path
from typing import Any, BinaryIO

from paee.core.errors import InputError
from paee.readers import limits
from paee.readers.cells import readable

HEAD_BYTES = 1 << 18
UNPACKING_ERRORS = (EOFError, OSError, zlib.error, lzma.LZMAError, zipfile.BadZipFile)

_CONTROL = re.compile(rb"[\x01-\x08\x0e-\x19\x1c-\x1f]")
_DECOMPRESSORS: dict[bytes, Any] = {b"\x1f\x8b": gzip, b"BZh9": bz2, b"\xfd7zXZ": lzma}


class NotThisKindError(InputError):
    """The file is not what this reader reads, and may be another's."""

    @classmethod
    def of(cls, source: "Source", message: str) -> "NotThisKindError":
        return cls(f"{source.name}: {readable(message)}")


class Source:
    """A file that can be read from its start any number of times."""

    is_sheet = False  # of a workbook, written out as tab-separated text

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self.path = Path(path)
        self.name = str(path)
        self.file_name = self.path.name
        self.warnings: list[str] = []
        self.share_read = 0.0
        self.is_cut_short = False

    def error(self, message: str, line: int | None = None) -> InputError:
        return InputError(f"{self.name}{f', line {line}' if line else ''}: {readable(message)}")

    def warn(self, message: str) -> None:
        if (message := readable(message)) not in self.warnings:
            self.warnings.append(message)

    def named_warnings(self) -> list[str]:
        return [f"{self.name}: {text}" for text in self.warnings]

    @cached_property
    def head(self) -> bytes:
        with closing(self.blocks(HEAD_BYTES)) as blocks:  # type: ignore[type-var]
            return next(blocks, b"")[:HEAD_BYTES]

    @property
    def is_text(self) -> bool:
        opening = self.head[:1024]
        if opening[:2] in (b"\xff\xfe", b"\xfe\xff"):  # UTF-16 has any byte
            return True
        return len(_CONTROL.findall(opening)) * 50 <= len(opening)

    def is_same_file(self, other: "Source") -> bool:
        return self.path.exists() and other.path.exists() and self.path.samefile(other.path)

    def blocks(self, size: int) -> Iterator[bytes]:
        """The content in pieces of about `size`. Damaged packing ends it early, with a warning."""
        total = 0
        for block in self._blocks(size):
            total += len(block)
            if total > limits.UNPACKED_BYTES:
                raise self.too_large(limits.UNPACKED_BYTES)
            yield block

    def refuse_larger(self, limit_bytes: int) -> None:
        """Check the unpacked size before any slow work is done."""
        total = 0
        for block in self.blocks(HEAD_BYTES):
            total += len(block)
            if total > limit_bytes:
                raise self.too_large(limit_bytes)

    def too_wide(self) -> InputError:
        return self.error(
            f"it has more than the limit of {limits.COLUMNS:,} columns. Delete those that are not "
            "needed, or put each sample on a row of its own."
        )

    def too_many_titles(self) -> InputError:
        return self.error(
            f"it has more than the limit of {limits.TITLE_ROWS} rows above the header. "
            "Delete those rows."
        )

    def too_large(self, limit_bytes: int) -> InputError:
        return self.error(
            f"it holds more than the limit of {limit_bytes >> 20:,} MB for such a file. "
            "Check that it is the right file, or split it."
        )

    def _blocks(self, size: int) -> Iterator[bytes]:
        with self._open_file() as file, _decompressed(file) as stream:
            size_bytes = max(1, os.fstat(file.fileno()).st_size)
            # read1, because read() throws away what it had unpacked when it meets damage.
            for block in self.collect(iter(partial(stream.read1, size), b""), size):
                self.share_read = min(1.0, file.tell() / size_bytes)
                yield block

    def collect(self, stream: Iterable[bytes], size: int) -> Iterator[bytes]:
        pieces: list[bytes] = []
        held, any_read = 0, False
        try:
            for piece in stream:
                pieces.append(piece)
                held, any_read = held + len(piece), True
                if held >= size:
                    yield b"".join(pieces)
                    pieces, held = [], 0
        except UNPACKING_ERRORS as error:
            if not any_read:
                raise self.error(f"it cannot be unpacked ({error}). Copy it again.") from error
            self.is_cut_short = True
            self.warn(f"the file is cut short or damaged ({error}); the intact part is used.")
        if pieces:
            yield b"".join(pieces)

    @contextmanager
    def opened(self) -> Iterator[Any]:
        """The content as a file in which one can seek, as an archive needs."""
        with self._open_file() as file, _decompressed(file) as stream:
            yield stream

    def _open_file(self) -> BinaryIO:
        try:
            mode = self.path.stat().st_mode
            if stat.S_ISDIR(mode):
                raise self.error("this is a folder. Name a file in it.")
            if not stat.S_ISREG(mode):
                raise self.error("this is a pipe or a device. Save its content to a file first.")
            return self.path.open("rb")
        except FileNotFoundError:
            raise self.error("no such file. Check the name and the folder.") from None
        except (OSError, ValueError) as error:
            reason = getattr(error, "strerror", None) or error
            raise self.error(
                f"cannot read it: {reason}. Check the name and the permissions."
            ) from error


def _decompressed(file: BinaryIO) -> Any:
    magic = file.read(8)
    file.seek(0)
    decompressor = next((p for mark, p in _DECOMPRESSORS.items() if magic.startswith(mark)), None)
    return decompressor.open(file) if decompressor else file
