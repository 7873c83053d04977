"""The tables of the history, the checksum of a stored segment, and the upgrade from version 1."""

import sqlite3
from binascii import crc32
from typing import Any

from paee.core.output import HISTORY_ID
from paee_device.records.segment import FLAG_CLOCK_UNSET, V1_SIZE, Segment

VERSION = 2
APPLICATION_ID = int.from_bytes(HISTORY_ID)

# A new file is created as version 1 and upgraded, so that both ways give the same tables.
_VERSION_1 = (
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
    f"PRAGMA application_id = {APPLICATION_ID}",
)
_TO_VERSION_2 = (
    "ALTER TABLE logs ADD COLUMN totals_seq INTEGER NOT NULL DEFAULT 0",
    # This is also a second copy of the serial numbers, for a file that has lost the first.
    "CREATE INDEX logs_by_serial ON logs (serial, log_id)",
    "ALTER TABLE segments ADD COLUMN checksum INTEGER",
    "UPDATE segments "
    "SET checksum = first_checksum(log, seq, day, activity, placement, profile, record)",
    "CREATE TABLE parameter_sets (id INTEGER PRIMARY KEY, record BLOB)",
    "CREATE TABLE corrections (id TEXT NOT NULL UNIQUE, record TEXT NOT NULL, checksum INTEGER)",
    "PRAGMA user_version = 2",
)
_VIEWS_OF_VERSION_1 = {
    "logs": "SELECT *, 0 AS totals_seq FROM main.logs",
    "segments": "SELECT *, NULL AS checksum FROM main.segments",
    "parameter_sets": "SELECT 0 AS id, NULL AS record WHERE 0",
    "corrections": "SELECT '' AS id, '' AS record, 0 AS checksum WHERE 0",
}

# No segment reaches these: 350 kg at 20 MET is 111 kcal a minute, and the sensor ends at 8 g.
_MOST_CAL_PER_S = 2_500
_MOST_STEPS_PER_S = 10
_MOST_AC_MG = 48_000
_MOST_DURATION_S = 3_600


def create(connection: sqlite3.Connection) -> None:
    for statement in _VERSION_1:
        connection.execute(statement)
    upgrade(connection)


def upgrade(connection: sqlite3.Connection) -> None:
    """Turn version 1 into version 2. It only adds; call it inside a transaction."""
    connection.create_function("first_checksum", 7, first_checksum)
    for statement in _TO_VERSION_2:
        connection.execute(statement)


def show_as_version_2(connection: sqlite3.Connection) -> None:
    """Let this connection read a version 1 file with version 2's queries, and without checksums."""
    for name, query in _VIEWS_OF_VERSION_1.items():
        connection.execute(f"CREATE TEMP VIEW {name} AS {query}")


def drop_views(connection: sqlite3.Connection) -> None:
    for name in _VIEWS_OF_VERSION_1:
        connection.execute(f"DROP VIEW IF EXISTS temp.{name}")


def checksum(row: tuple[Any, ...]) -> int:
    """Return the CRC-32 of a row of `segments`: its first six columns as text, then its record."""
    text = f"{row[0]} {row[1]} {row[2]} {row[3]} {row[4]} {row[5]}"
    return crc32(row[6], crc32(text.encode())) if isinstance(row[6], bytes) else -1


def first_checksum(*row: Any) -> int | None:
    return checksum(row) if possible_segment(row) else None


def checked_segment(row: tuple[Any, ...]) -> Segment | None:
    """Return the segment in a row of version 2, or None if the row is damaged."""
    return _unpacked(row[6]) if row[7] == checksum(row) else None


def possible_segment(row: tuple[Any, ...]) -> Segment | None:
    """Version 1 has no checksums. Return the segment in its row if the values are possible."""
    if not isinstance(row[6], bytes) or len(row[6]) < V1_SIZE:
        return None
    segment = _unpacked(row[6])
    duration_s = segment.duration_ms // 1000 + 1
    is_possible = (
        row[1] == segment.seq
        and row[2] == day_column(segment)
        and duration_s <= _MOST_DURATION_S + 1
        and segment.paee_cal <= _MOST_CAL_PER_S * duration_s
        and segment.steps <= _MOST_STEPS_PER_S * duration_s
        and segment.ac_mgs <= _MOST_AC_MG * duration_s
    )
    return segment if is_possible else None


def _unpacked(record: bytes) -> Segment:
    return Segment.__new__(Segment).unpack_from(record)  # this sets every field, in half the time


def day_column(segment: Segment) -> int | None:
    return None if segment.flags & FLAG_CLOCK_UNSET else segment.day()
