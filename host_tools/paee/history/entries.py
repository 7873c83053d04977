"""The records that the history returns, and the conversions between day numbers and dates."""

from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta, timezone

from paee_device.records.profile import Profile
from paee_device.records.segment import EPOCH_UNIX_DAYS, FLAG_CLOCK_UNSET, Segment

EPOCH = datetime(1970, 1, 1, tzinfo=UTC) + timedelta(days=EPOCH_UNIX_DAYS)


def date_of(day: int) -> date:
    """Return the date on which a wearer's day began."""
    return EPOCH.date() + timedelta(days=day)


def day_of(when: date) -> int:
    return (when - EPOCH.date()).days


@dataclass(frozen=True, slots=True)
class Entry:
    """A segment, with all that is needed to show it or to recalculate its energy."""

    unit: str
    log_id: int
    segment: Segment
    activity: str
    placement: str | None
    profile: Profile | None

    @property
    def is_dated(self) -> bool:
        return not self.segment.flags & FLAG_CLOCK_UNSET

    @property
    def can_be_priced(self) -> bool:
        """The unit's arithmetic needs values under 2**30, which every real segment has."""
        return max(self.segment.ac_mgs, self.segment.duration_ms) < 1 << 30

    @property
    def date(self) -> date | None:
        return date_of(self.segment.day()) if self.is_dated else None

    @property
    def start_ms(self) -> int:
        """The start is counted from EPOCH."""
        return self.segment.start_s * 1000 + self.segment.start_ms

    def local_time(self, since_epoch_ms: int) -> datetime:
        offset = timedelta(minutes=self.segment.utc_offset_min)
        zone = timezone(offset) if abs(offset) < timedelta(days=1) else UTC
        return (EPOCH + timedelta(milliseconds=since_epoch_ms)).astimezone(zone)


@dataclass(frozen=True, slots=True)
class KeptDay:
    """The part of a day whose segments the unit dropped unsynced, and kept only the totals of."""

    unit: str
    date: date
    steps: int
    rows: dict[str, tuple[int, int]]  # by activity: duration_ms, paee_cal
