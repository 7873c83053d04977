"""Segments and histories, made without a unit."""

import sqlite3
from contextlib import closing
from datetime import datetime, timedelta

from paee.history import History, UnitInfo
from paee.history.entries import EPOCH
from paee_device.records.activities import CYCLING, NOT_WORN, SITTING, WALKING
from paee_device.records.params import ParameterSet
from paee_device.records.segment import SOURCE_MOTION, Segment
from tests.support.meter import WEARER, parameter_set, row


def segment(seq, start="2026-01-05T08:00+01:00", duration_s=60, activity=WALKING, **fields):
    """By default a minute's walk of 30 g*s, 110 steps and 3 kcal."""
    when = datetime.fromisoformat(start) if isinstance(start, str) else start
    made = Segment()
    made.seq = seq
    made.start_s, made.start_ms = divmod((when - EPOCH) // timedelta(milliseconds=1), 1000)
    made.utc_offset_min = when.utcoffset() // timedelta(minutes=1)
    made.duration_ms = round(duration_s * 1000)
    made.activity, made.source = activity, SOURCE_MOTION
    made.ac_mgs, made.steps, made.paee_cal, made.params_id = 30_000, 110, 3000, 0x12E45678
    vars(made).update(fields)
    return made


def run_of(first_seq, start, count, duration_s=60, **fields):
    """Segments that follow each other without a break."""
    when = datetime.fromisoformat(start)
    return [
        segment(first_seq + i, when + timedelta(seconds=i * duration_s), duration_s, **fields)
        for i in range(count)
    ]


def info(**changes):
    usual = {"serial": "U1", "log_id": 7, "next_seq": 10**6, "placement": "waist"}
    return UnitInfo(**usual | {"profile": WEARER} | changes)


def store(segments, days=(), path=None, **changes):
    with History(path) as history:
        log = history.log(info(**changes))
        log.add(segments, max((each.seq for each in segments), default=0) + 1)
        log.add_days(days)


def two_sets(*names_and_placements):
    """Sets that each give the id 32 to an activity of their own."""
    for name, placement in names_and_placements:
        rows = [row(NOT_WORN, flags=0), row(SITTING), row(WALKING), row(CYCLING, k=2), row(32, k=3)]
        rows[-1].name = name
        params = parameter_set(rows)
        params.placement = placement
        yield ParameterSet.decode(params.encode())  # the id follows from the bytes


def flip_bits(path, seq, at=30, bits=0x10):
    """Damage a stored segment. By default its energy grows by 268,435 kcal."""
    with closing(sqlite3.connect(path)) as database, database:
        (record,) = database.execute("SELECT record FROM segments WHERE seq = ?", [seq]).fetchone()
        damaged = record[:at] + bytes([record[at] ^ bits]) + record[at + 1 :]
        database.execute("UPDATE segments SET record = ? WHERE seq = ?", [damaged, seq])


def read_fit(path):
    """The fields of each message, by the message's name, as fitdecode reads them."""
    import fitdecode

    strict = {
        "check_crc": fitdecode.CrcCheck.RAISE,
        "error_handling": fitdecode.ErrorHandling.RAISE,
    }
    messages = {}
    with fitdecode.FitReader(path, **strict) as reader:
        for frame in reader:
            if frame.frame_type == fitdecode.FIT_FRAME_DATA:
                values = {field.name: field.value for field in frame.fields}
                messages.setdefault(frame.name, []).append(values)
    return messages
