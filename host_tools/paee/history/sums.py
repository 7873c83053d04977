"""Groups the history's segments by day and by minute."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from datetime import date, datetime

from paee.history.entries import Entry, KeptDay, date_of
from paee.portable.sums import Sum

MINUTE_MS = 60_000


def by_day(
    entries: Iterable[Entry], kept_days: Iterable[KeptDay] = ()
) -> dict[tuple[str, date | None], Sum]:
    """Add up by unit and day, in order. What has no date yet comes last, under None."""
    numbered: dict[tuple[str, int | None], Sum] = defaultdict(Sum)
    for entry in entries:
        numbered[entry.unit, entry.segment.day() if entry.is_dated else None].add(entry)
    days: dict[tuple[str, date | None], Sum] = defaultdict(Sum)
    for (unit, day), total in numbered.items():
        days[unit, None if day is None else date_of(day)] = total
    for kept in kept_days:
        days[kept.unit, kept.date].add_totals(kept.steps, kept.rows)
    return dict(sorted(days.items(), key=lambda item: (item[0][0], item[0][1] or date.max)))


@dataclass(slots=True)
class Minute:
    unit: str
    date: date | None
    start: datetime | None
    sum: Sum = field(default_factory=Sum)


def by_minute(entries: Iterable[Entry]) -> Iterator[Minute]:
    """Add up in the order logged. A minute that the clock went through twice comes twice."""
    minute, key = None, None
    for entry in entries:
        start_ms, duration_ms, day = entry.start_ms, entry.segment.duration_ms, entry.date
        last_index = (start_ms + max(1, duration_ms) - 1) // MINUTE_MS
        for index in range(start_ms // MINUTE_MS, last_index + 1):
            if minute is None or key != (entry.unit, day, index):
                if minute:
                    yield minute
                key = (entry.unit, day, index)
                start = entry.local_time(index * MINUTE_MS) if day else None
                minute = Minute(entry.unit, day, start)
            from_ms = index * MINUTE_MS - start_ms
            minute.sum.add(entry, max(0, from_ms), min(duration_ms, from_ms + MINUTE_MS))
    if minute:
        yield minute
