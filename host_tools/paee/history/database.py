"""Opens the SQLite file, creates its tables, and turns its failures into messages."""

import os
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from platformdirs import user_data_path

from paee.core.errors import InputError, PaeeError

VERSION = 1
_APPLICATION_ID = int.from_bytes(b"PAEE")
_BUSY_S = 30

_TABLES = (
    """CREATE TABLE logs (
        id INTEGER PRIMARY KEY,
        serial TEXT NOT NULL,
        log_id INTEGER NOT NULL,
        resume_seq INTEGER NOT NULL DEFAULT 0,
        placement TEXT,
        profile BLOB,
        settings BLOB
    )""",
    "CREATE TABLE profiles (id INTEGER PRIMARY KEY, record BLOB NOT NULL UNIQUE)",
    """CREATE TABLE segments (
        log INTEGER NOT NULL REFERENCES logs,
        seq INTEGER NOT NULL,
        day INTEGER,
        activity TEXT NOT NULL,
        placement TEXT,
        profile INTEGER REFERENCES profiles,
        record BLOB NOT NULL,
        PRIMARY KEY (log, seq)
    ) WITHOUT ROWID""",
    "CREATE INDEX segments_by_day ON segments (day)",
    """CREATE TABLE days (
        log INTEGER NOT NULL REFERENCES logs,
        day INTEGER NOT NULL,
        names TEXT NOT NULL,
        record BLOB NOT NULL,
        PRIMARY KEY (log, day)
    ) WITHOUT ROWID""",
)


def default_path() -> Path:
    home = os.environ.get("PAEE_HOME")
    return Path(home or user_data_path("paee", appauthor=False)).expanduser() / "history.sqlite"


def connect(path: Path, *, create: bool) -> sqlite3.Connection:
    """Without `create`, a history that does not exist is empty and no file is made."""
    with explained(path):
        if create and not path.exists():
            path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            path.touch(mode=0o600)  # it holds a person's weight and habits
        is_stored = create or (path.exists() and path.stat().st_size > 0)
        database = sqlite3.connect(
            path if is_stored else ":memory:", timeout=_BUSY_S, isolation_level=None
        )
        try:
            _prepare(database, path)
        except BaseException:
            database.close()
            raise
        return database


@contextmanager
def transaction(database: sqlite3.Connection, path: Path) -> Iterator[None]:
    with explained(path), database:
        database.execute("BEGIN IMMEDIATE")
        yield


@contextmanager
def explained(path: Path) -> Iterator[None]:
    try:
        yield
    except (sqlite3.OperationalError, OSError) as error:
        if getattr(error, "sqlite_errorcode", None) == sqlite3.SQLITE_ERROR:  # a table is missing
            raise damaged(path, error) from error
        cause = getattr(error, "strerror", None) or error
        raise PaeeError(
            f"cannot use the history {path}: {cause}. Check that it is a file that you can write "
            "to, on a disk with room, and that no other program holds it. Nothing in it was lost."
        ) from error
    except sqlite3.DatabaseError as error:
        raise damaged(path, error) from error


def damaged(path: Path, cause: object) -> InputError:
    return InputError(
        f"{path} is damaged, or is no paee history ({cause}). Move it away, and `paee sync` will "
        "fetch what the unit still has."
    )


def _prepare(database: sqlite3.Connection, path: Path) -> None:
    if _is_blank(database):
        with transaction(database, path):
            if _is_blank(database):  # another process may have got there first
                for statement in _TABLES:
                    database.execute(statement)
                database.execute(f"PRAGMA application_id = {_APPLICATION_ID}")
                database.execute(f"PRAGMA user_version = {VERSION}")
    if database.execute("PRAGMA application_id").fetchone()[0] != _APPLICATION_ID:
        raise damaged(path, "another program's database")
    version = database.execute("PRAGMA user_version").fetchone()[0]
    if version > VERSION:
        raise InputError(
            f"{path} is a version {version} history, and this paee reads up to version {VERSION}. "
            "It was left as it is. Upgrade paee."
        )


def _is_blank(database: sqlite3.Connection) -> bool:
    return not database.execute("SELECT count(*) FROM sqlite_master").fetchone()[0]
