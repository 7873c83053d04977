"""Opens and checks the SQLite file, and turns its failures into messages."""

import logging
import os
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from operator import methodcaller
from pathlib import Path
from typing import Any, Self

from platformdirs import user_data_path

from paee.core.errors import InputError, PaeeError
from paee.core.output import SQLITE_MAGIC
from paee.history import schema

log = logging.getLogger(__name__)

_BUSY_S = 30


class DamagedHistoryError(InputError):
    def __init__(self, path: Path, cause: object) -> None:
        super().__init__(
            f"{path} is damaged, or is no paee history ({cause}). It was left as it is. "
            "`paee repair` saves all that can still be read."
        )


def is_database(path: Path) -> bool:
    """Return whether this is an SQLite file. Opening it as a history checks the rest."""
    if not path.is_file():
        return False
    with path.open("rb") as file:
        return file.read(len(SQLITE_MAGIC)) == SQLITE_MAGIC


def default_path(*, simulated: bool = False) -> Path:
    """Return the user's own history, or the separate one for simulated units."""
    home = os.environ.get("PAEE_HOME")
    name = "simulator-history.sqlite" if simulated else "history.sqlite"
    return Path(home or user_data_path("paee", appauthor=False)).expanduser() / name


class Database:
    """A connection to a history. A version 1 file is upgraded when it is first written to."""

    def __init__(self, path: str | os.PathLike[str] | None = None, *, create: bool = True) -> None:
        """Without `create`, a history that does not exist is empty and no file is made."""
        self.path = Path(path or default_path())
        self._is_closed = False
        with self._explained():
            if create and not self.path.exists():
                self.path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
                self.path.touch(mode=0o600)  # it holds a person's weight and habits
            is_stored = create or (self.path.exists() and self.path.stat().st_size > 0)
            self._file = _connect(self.path if is_stored else ":memory:")
            try:
                self._is_old = self._check() < schema.VERSION
                if self._is_old:
                    schema.show_as_version_2(self._file)
            except BaseException:
                self._file.close()
                raise

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._is_closed = True
        self._file.close()

    def query(self, sql: str, *values: object) -> list[Any]:
        with self._explained():
            return self._file.execute(sql, values).fetchall()

    def stream(self, sql: str, *values: object) -> Iterator[Any]:
        """As `query`, but the rows are read as they are needed."""
        with self._explained():
            cursor = self._file.execute(sql, values)
            while rows := cursor.fetchmany(1000):
                yield from rows

    def value(self, sql: str, *values: object) -> Any:
        rows = self.query(sql + " LIMIT 1", *values)
        return rows[0][0] if rows else None

    @contextmanager
    def writing(self) -> Iterator[None]:
        """Make the block one transaction."""
        if self._file.in_transaction:
            yield
            return
        with self._explained():
            if self._is_old:
                with _transaction(self._file):
                    schema.drop_views(self._file)
                    if _pragma(self._file, "user_version") < schema.VERSION:
                        log.info("upgrading %s to version %d", self.path, schema.VERSION)
                        schema.upgrade(self._file)
                self._is_old = False
            with _transaction(self._file):
                yield

    def _check(self) -> int:
        """Create the tables of a blank file, check every page, and return the version."""
        if _is_blank(self._file):
            with _transaction(self._file):
                if _is_blank(self._file):  # another process may have got there first
                    schema.create(self._file)
        if _pragma(self._file, "application_id") != schema.APPLICATION_ID:
            raise InputError(f"{self.path} is another program's database. Name a paee history.")
        version = _pragma(self._file, "user_version")
        if version > schema.VERSION:
            raise InputError(
                f"{self.path} is a version {version} history, and this paee reads up to version "
                f"{schema.VERSION}. It was left as it is. Upgrade paee."
            )
        if (fault := _pragma(self._file, "quick_check(1)")) != "ok":
            raise DamagedHistoryError(self.path, fault.splitlines()[-1])
        return int(version)

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except (sqlite3.OperationalError, OSError) as error:
            if getattr(error, "sqlite_errorcode", None) == sqlite3.SQLITE_ERROR:  # no such table
                raise DamagedHistoryError(self.path, error) from error
            cause = getattr(error, "strerror", None) or error
            raise PaeeError(
                f"cannot use the history {self.path}: {cause}. Check that it is a file that you "
                "can write to, on a disk with room, and that no other program holds it. Nothing in "
                "it was lost."
            ) from error
        except sqlite3.ProgrammingError:  # the caller's mistake, such as use after close()
            raise
        except (sqlite3.DatabaseError, UnicodeDecodeError) as error:
            raise DamagedHistoryError(self.path, error) from error


def _connect(path: Path | str) -> sqlite3.Connection:
    connection = sqlite3.connect(path, timeout=_BUSY_S, isolation_level=None)
    connection.text_factory = methodcaller("decode", "utf-8", "replace")  # for damaged text
    return connection


@contextmanager
def _transaction(connection: sqlite3.Connection) -> Iterator[None]:
    with connection:
        connection.execute("BEGIN IMMEDIATE")
        yield


def _pragma(connection: sqlite3.Connection, name: str) -> Any:
    with closing(connection.execute(f"PRAGMA {name}")) as cursor:
        return cursor.fetchone()[0]


def _is_blank(connection: sqlite3.Connection) -> bool:
    return not connection.execute("SELECT count(*) FROM sqlite_master").fetchone()[0]
