"""Segments added up by the minute and by the day. Every sum is exact, in the unit's integers."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from datetime import date, datetime

from paee.history.entries import Entry, KeptDay
from paee_device.records.activities import NAMES, NOT_WORN
from paee_device.records.segment import FLAG_NO_ENERGY

MINUTE_MS = 60_000
# WHO 2020, with rest as 1 MET = 1 kcal/kg/h.
MODERATE_MET = 3.0
VIGOROUS_MET = 6.0


@dataclass(slots=True)
class Amount:
    duration_ms: int = 0
    paee_cal: int = 0


@dataclass(slots=True)
class Sum:
    activities: defaultdict[str, Amount] = field(default_factory=lambda: defaultdict(Amount))
    ac_mgs: int = 0
    steps: int = 0
    flags: int = 0
    moderate_ms: int = 0
    vigorous_ms: int = 0
    no_energy_ms: int = 0
    totals_only_ms: int = 0  # known from the unit's daily totals alone
    hr_ms: int = 0
    hr_bpm_ms: int = 0

    @property
    def duration_ms(self) -> int:
        return sum(amount.duration_ms for amount in self.activities.values())

    @property
    def worn_ms(self) -> int:
        return self.duration_ms - self.activities.get(NAMES[NOT_WORN], Amount()).duration_ms

    @property
    def paee_cal(self) -> int:
        return sum(amount.paee_cal for amount in self.activities.values())

    @property
    def hr_bpm(self) -> int | None:
        return round(self.hr_bpm_ms / self.hr_ms) if self.hr_ms else None

    def add(self, entry: Entry, from_ms: int = 0, to_ms: int | None = None) -> None:
        """Add a segment, or its share for a stretch of time within it."""
        segment = entry.segment
        until_ms = segment.duration_ms if to_ms is None else to_ms
        duration_ms = until_ms - from_ms

        def share(whole: int) -> int:
            if duration_ms == segment.duration_ms:
                return whole
            return whole * until_ms // segment.duration_ms - whole * from_ms // segment.duration_ms

        amount = self.activities[entry.activity]
        amount.duration_ms += duration_ms
        amount.paee_cal += share(segment.paee_cal)
        self.ac_mgs += share(segment.ac_mgs)
        self.steps += share(segment.steps)
        self.flags |= segment.flags
        self.hr_ms += duration_ms * segment.hr_percent // 100
        self.hr_bpm_ms += duration_ms * segment.hr_percent // 100 * segment.hr_bpm
        intensity = met(entry)
        if segment.flags & FLAG_NO_ENERGY:
            self.no_energy_ms += duration_ms
        elif intensity >= VIGOROUS_MET:
            self.vigorous_ms += duration_ms
        elif intensity >= MODERATE_MET:
            self.moderate_ms += duration_ms

    def add_kept(self, kept: KeptDay) -> None:
        self.steps += kept.steps
        for name, (duration_ms, paee_cal) in kept.rows.items():
            self.activities[name].duration_ms += duration_ms
            self.activities[name].paee_cal += paee_cal
            self.totals_only_ms += duration_ms


def met(entry: Entry) -> float:
    """With rest included. Without a wearer's weight, rest is all that can be said."""
    segment = entry.segment
    if not entry.profile or not segment.duration_ms:
        return 1.0
    kcal_h = segment.paee_cal * 3600 / segment.duration_ms
    return 1 + kcal_h / (entry.profile.weight_dag / 100)


def by_day(
    entries: Iterable[Entry], kept_days: Iterable[KeptDay] = ()
) -> dict[tuple[str, date | None], Sum]:
    """By unit and day, in order. What has no date yet comes last, under None."""
    days: dict[tuple[str, date | None], Sum] = defaultdict(Sum)
    for entry in entries:
        days[entry.unit, entry.date].add(entry)
    for kept in kept_days:
        days[kept.unit, kept.date].add_kept(kept)
    return dict(sorted(days.items(), key=lambda item: (item[0][0], item[0][1] or date.max)))


@dataclass(slots=True)
class Minute:
    unit: str
    date: date | None
    start: datetime | None
    sum: Sum = field(default_factory=Sum)


def by_minute(entries: Iterable[Entry]) -> Iterator[Minute]:
    """In the order logged, so a minute that a clock set backwards went through twice has two."""
    minute, key = None, None
    for entry in entries:
        for index, from_ms, to_ms in stretches(
            entry.start_ms, entry.segment.duration_ms, MINUTE_MS
        ):
            if minute is None or key != (entry.unit, entry.date, index):
                if minute:
                    yield minute
                key = (entry.unit, entry.date, index)
                start = entry.local_time(index * MINUTE_MS) if entry.is_dated else None
                minute = Minute(entry.unit, entry.date, start)
            minute.sum.add(entry, from_ms, to_ms)
    if minute:
        yield minute


def stretches(start_ms: int, duration_ms: int, bin_ms: int) -> Iterator[tuple[int, int, int]]:
    """Each bin that a span touches: its index, and the part of the span that lies in it."""
    for index in range(start_ms // bin_ms, (start_ms + max(1, duration_ms) - 1) // bin_ms + 1):
        from_ms = index * bin_ms - start_ms
        yield index, max(0, from_ms), min(duration_ms, from_ms + bin_ms)
