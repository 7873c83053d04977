"""Converts between the unit's records and the page's values."""

import struct
from binascii import a2b_base64, b2a_base64

from paee_device.records import messages
from paee_device.records.activities import NAMES, NOT_WORN, is_idle
from paee_device.records.day import DayTotals, split_records
from paee_device.records.envelope import Cursor
from paee_device.records.palette import colour
from paee_device.records.params import PLACEMENTS, ParameterSet
from paee_device.records.profile import Profile
from paee_device.records.segment import FLAG_CLOCK_UNSET, FLAG_NO_ENERGY, UNDATED, Segment
from paee_device.records.settings import Settings
from paee_device.records.status import StatusReport

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_DAYS_KEPT = 512


def base64(data: bytes) -> str:
    return b2a_base64(data).decode().strip()


def segment_of(record: str) -> Segment:
    return Segment().unpack_from(a2b_base64(record))


def activity(id: int, name: str) -> "dict[str, Any]":
    """Describe an activity for the page."""
    label = name[:1].upper() + name[1:].replace("_", " ")
    return {
        "id": id,
        "name": name,
        "label": label,
        "colour": f"#{colour(id):06x}",
        "isIdle": is_idle(id),
    }


def describe(records: "dict[str, str]", shipped: "dict[str, str]") -> "dict[str, Any]":
    """Decode a unit's profile, settings and parameter set.

    `choices` are the activities that the unit offers, and `labels` those that a correction can
    give. The shipped set for its placement supplies any that the unit's own set lacks.
    """
    profile = Profile.decode(a2b_base64(records["profile"])) if records["profile"] else None
    own, extras, placement = [], [], None
    labels = {NAMES[NOT_WORN]: NOT_WORN}
    if records["params"]:
        params = ParameterSet.decode(a2b_base64(records["params"]))
        own, extras, placement = params.rows, params.extras, params.placement
        usual = ParameterSet.decode(a2b_base64(shipped[PLACEMENTS[placement]]))
        labels.update({row.name: row.activity for row in usual.rows + own})
    choices = {row.name: row.activity for row in own if row.activity != NOT_WORN}
    return {
        "profile": profile.__dict__ if profile else None,
        "settings": Settings.decode(a2b_base64(records["settings"])).__dict__,
        "extras": extras,
        "placement": placement,
        "choices": _listed(choices),
        "labels": _listed(labels),
    }


def _listed(ids: "dict[str, int]") -> "list[dict[str, Any]]":
    return [activity(id, name) for id, name in sorted((id, name) for name, id in ids.items())]


def index_segments(records: "list[str]") -> "list[list[int | None]]":
    """Return each segment's sequence number and day. The day is None if it has no date."""
    segment, places = Segment(), []
    for record in records:
        segment.unpack_from(a2b_base64(record))
        segment.wearer()  # which raises if the record is out of range
        day = None if segment.flags & FLAG_CLOCK_UNSET else segment.day()
        places.append([segment.seq, day])
    return places


def index_totals(answers: "list[str]") -> "list[list[int | str]]":
    """Return the last sequence number, the day and the record of each day that has totals."""
    places: list[list[int | str]] = []
    for answer in answers:
        for record in split_records(a2b_base64(answer)):
            totals = DayTotals.decode(record)
            if totals.rows and totals.day < UNDATED:
                places.append([totals.last_seq, totals.day, base64(record)])
    return places


def missing_sets(records: "list[str]", known_ids: "list[str]") -> "list[tuple[int, str]]":
    """Return each unknown parameter set of these segments: its id, and the body of PARAMS."""
    ids = {segment_of(record).params_id for record in records}
    return [(id, base64(struct.pack("<I", id))) for id in ids if id and str(id) not in known_ids]


def decode_identity(body: str) -> "tuple[int, str]":
    return messages.decode_identity(a2b_base64(body))


def decode_status(body: str) -> "dict[str, int]":
    return StatusReport.decode(a2b_base64(body)).__dict__


def decode_caught_up(body: str) -> int:
    return Cursor(a2b_base64(body)).fields("<I")[0]


def decode_running(record: str) -> "dict[str, Any]":
    segment = segment_of(record)
    has_rate = segment.duration_ms and not segment.flags & FLAG_NO_ENERGY
    return {
        "activity": segment.activity,
        "calPerMin": segment.paee_cal * 60_000 / segment.duration_ms if has_rate else None,
        "hrBpm": segment.hr_bpm,
        "speedCmS": segment.speed_cm_s if segment.speed_percent else None,
    }


def encode_time(utc_s: int, ms: int, offset_min: int, changes: "Any") -> str:
    return base64(messages.encode_time(utc_s, ms, offset_min, changes))


def encode_sync(first_seq: int, running_every_s: int) -> str:
    """The unit follows its log only if it is also asked for the open segment."""
    follows = int(running_every_s > 0)
    return base64(struct.pack(messages.SYNC_LAYOUT, first_seq, follows, running_every_s))


def day_requests(version: int) -> "tuple[int, list[str]]":
    """Return the command, and its bodies, that fetch all the daily totals of a unit."""
    if version > 1:
        return messages.DAYS, [base64(bytes([group])) for group in range(messages.DAY_GROUPS)]
    return messages.DAY, [base64(struct.pack("<H", days_ago)) for days_ago in range(_DAYS_KEPT)]


def encode_profile(values: "dict[str, Any]") -> str:
    return base64(Profile(**values).encode())


def change_settings(record: str, changes: "dict[str, int]") -> str:
    return base64(Settings.decode(a2b_base64(record)).changed(**changes).encode())
