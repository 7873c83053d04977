"""The output folder. Every file in it is replaced in one step, by one run at a time.

    work/NAME/KEY.npz       one recording's sums for each minute
    work/NAME/person.json   the person's rows; it is written after their minutes

`work` only saves time. What in it is missing, damaged or from other settings is made again.
"""

import hashlib
import json
import logging
import os
import re
import unicodedata
import zipfile
import zlib
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any
from urllib.parse import quote

from paee.cohorts.measuring import Measured
from paee.core.errors import PaeeError
from paee.core.output import make_folder

log = logging.getLogger(__name__)

TABLES = ("people.csv", "days.csv", "dictionary.csv", "quality.html", "settings.json")

_MAX_STEM_BYTES = 120
_RESERVED = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.IGNORECASE)  # by Windows
_DAMAGE = (OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile, zlib.error)


def file_stem(subject: str) -> str:
    """Return a name that is safe on every system. Other characters are written as in a URL."""
    name = unicodedata.normalize("NFC", subject)
    stem = re.sub(r"[^\w .-]|^[ .-]|[ .]$", lambda found: _escaped(found[0]), name)
    if _RESERVED.match(stem):
        stem = _escaped(stem[0]) + stem[1:]
    if len(stem.encode()) > _MAX_STEM_BYTES:
        stem = f"{stem[:24]}~{digest(name)}"
    return stem


def _escaped(character: str) -> str:
    return f"%{ord(character):02X}" if character.isascii() else quote(character, errors="replace")


def digest(*values: object) -> str:
    return hashlib.sha256(repr(values).encode()).hexdigest()[:20]


class Folder:
    def __init__(self, path: Path) -> None:
        self.path = path
        self._work = path / "work"
        self._scratch = self._work / ".partial"

    @contextmanager
    def locked(self) -> Iterator[None]:
        """The operating system holds the lock, so it ends with the process, however that ends."""
        from filelock import FileLock, Timeout

        for folder in (self.path, self._work, self.path / "minutes"):
            make_folder(folder)
        lock = FileLock(self._work / ".lock", timeout=0)
        try:
            lock.acquire()
        except Timeout:
            raise PaeeError(
                f"another run is writing to {self.path}. Wait for it, or name another `out`."
            ) from None
        except OSError as error:
            raise _cannot_write(self.path, error) from error
        try:
            yield
        finally:
            lock.release()

    @contextmanager
    def writing(self, path: Path, mode: str = "w") -> Iterator[IO[Any]]:
        """The partial file lies in `work`, where no reader of the tables comes across it."""
        try:
            path.parent.mkdir(exist_ok=True)
            text: dict[str, Any] = {} if "b" in mode else {"encoding": "utf-8", "newline": ""}
            with self._scratch.open(mode, **text) as file:
                yield file
                file.flush()
                os.fsync(file.fileno())
            os.replace(self._scratch, path)
        except OSError as error:
            raise _cannot_write(path, error) from error
        finally:
            self._scratch.unlink(missing_ok=True)

    def minutes_path(self, subject: str) -> Path:
        return self.path / "minutes" / f"{file_stem(subject)}.parquet"

    def _own(self, subject: str, name: str) -> Path:
        return self._work / file_stem(subject) / name

    def load_measured(self, subject: str, key: str) -> Measured | None:
        try:
            return Measured.decode(self._own(subject, f"{key}.npz").read_bytes())
        except _DAMAGE as error:
            log.debug("subject %r has no stored sums: %s", subject, error)
            return None

    def save_measured(self, subject: str, key: str, measured: Measured) -> None:
        with self.writing(self._own(subject, f"{key}.npz"), "wb") as file:
            file.write(measured.encode())

    def load_person(self, subject: str) -> dict[str, Any] | None:
        """Return what `save_person` stored, if the file of minutes is still the one it wrote."""
        try:
            person = json.loads(self._own(subject, "person.json").read_bytes())
            return person if person["minutes"] == _stamp(self.minutes_path(subject)) else None
        except (*_DAMAGE, TypeError) as error:
            log.debug("subject %r has no stored rows: %s", subject, error)
            return None

    def save_person(
        self, subject: str, person: dict[str, Any], minutes: bytes, keys: Collection[str]
    ) -> None:
        path = self.minutes_path(subject)
        if not (path.is_file() and path.read_bytes() == minutes):
            with self.writing(path, "wb") as file:
                file.write(minutes)
        with self.writing(self._own(subject, "person.json")) as file:
            file.write(json.dumps(person | {"minutes": _stamp(path)}))
        for stored in self._own(subject, "").glob("*.npz"):
            if stored.stem not in keys:
                stored.unlink()

    def keep_minutes_of(self, subjects: Collection[str]) -> None:
        """Remove the minutes that an earlier run wrote for anyone else."""
        kept = {file_stem(subject).casefold() for subject in subjects}
        for stored in self._work.glob("*/person.json"):
            if stored.parent.name.casefold() not in kept:
                (self.path / "minutes" / f"{stored.parent.name}.parquet").unlink(missing_ok=True)


def _stamp(path: Path) -> list[int]:
    found = path.stat()
    return [found.st_size, found.st_mtime_ns]


def _cannot_write(path: Path, error: OSError) -> PaeeError:
    return PaeeError(
        f"cannot write {path}: {error.strerror or error}. "
        "Fix that and run the same command again: finished recordings are kept."
    )
