"""The records that the history returns, and the conversions between day numbers and dates."""

from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta, timezone

from paee.portable.entry import StoredSegment
from paee_device.records.params import ParameterSet
from paee_device.records.profile import Profile
from paee_device.records.segment import EPOCH_UNIX_DAYS, Segment

EPOCH = datetime(1970, 1, 1, tzinfo=UTC) + timedelta(days=EPOCH_UNIX_DAYS)


def date_of(day: int) -> date:
    """Return the date on which a wearer's day began."""
    return EPOCH.date() + timedelta(days=day)


def day_of(when: date) -> int:
    return (when - EPOCH.date()).days


def ms_of(when: datetime) -> int:
    """Return the milliseconds from EPOCH to a time that has a zone."""
    return (when - EPOCH) // timedelta(milliseconds=1)


def local_time(since_epoch_ms: int, utc_offset_min: int) -> datetime:
    offset = timedelta(minutes=utc_offset_min)
    zone = timezone(offset) if abs(offset) < timedelta(days=1) else UTC
    return (EPOCH + timedelta(milliseconds=since_epoch_ms)).astimezone(zone)


@dataclass
class Entry(StoredSegment):
    """A segment, with all that is needed to show it or to recalculate its energy."""

    unit: str
    log_id: int
    segment: Segment
    activity: str
    placement: str | None
    profile: Profile | None
    params: ParameterSet | None = None  # None if the history does not have the unit's set
    is_relabelled: bool = False
    moved_s: int = 0

    def __repr__(self) -> str:
        start = self.local_time(self.start_ms).isoformat() if self.is_dated else "undated"
        energy = f"{self.segment.paee_cal / 1000} kcal" if self.has_energy else "no energy"
        return f"<Entry {start} {self.activity}: {self.segment.duration_ms / 1000} s, {energy}>"

    def __hash__(self) -> int:
        return hash(self.segment)

    @property
    def date(self) -> date | None:
        return date_of(self.segment.day()) if self.is_dated else None

    def local_time(self, since_epoch_ms: int) -> datetime:
        return local_time(since_epoch_ms, self.segment.utc_offset_min)


@dataclass(frozen=True, slots=True)
class KeptDay:
    """The part of a day whose segments the unit dropped unsynced, and kept only the totals of."""

    unit: str
    date: date
    steps: int
    rows: dict[str, tuple[int, int]]  # by activity: duration_ms, paee_cal
