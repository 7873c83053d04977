"""The figures of a report, day by day. The page's script adds them up by week and month."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cache
from typing import Any

from paee.history.entries import Entry, KeptDay
from paee.history.sums import Sum, by_day, stretches
from paee.methods.single_slope import priced, single_slope_parameters
from paee_device.meter.energy import EnergyModel
from paee_device.records.activities import FIRST_CUSTOM, NAMES
from paee_device.records.palette import colour
from paee_device.records.segment import FLAG_NO_ENERGY
from paee_device.records.settings import Settings

_DAY_S = 86_400
_BINS_S = (5, 10, 15, 30, 60, 300)
_MOST_BINS = 288


@dataclass
class Subject:
    """What a report is about: one unit's history, or one recording."""

    entries: Sequence[Entry]
    kept_days: Sequence[KeptDay] = ()
    title: str = "Activity report"
    notes: list[str] = field(default_factory=list)
    settings: Settings | None = None
    is_recording: bool = False
    has_calendar: bool = True  # without one, days are numbered and times count from the start


class Content:
    def __init__(self, subject: Subject) -> None:
        self.subject = subject
        sums = {key[1]: total for key, total in by_day(subject.entries, subject.kept_days).items()}
        self.undated = sums.get(None)
        self.days = {day: total for day, total in sums.items() if day}
        ids = {name: _usual_id(name) for total in sums.values() for name in total.activities}
        ids |= {entry.activity: entry.segment.activity for entry in subject.entries}
        self._ids = dict(sorted(ids.items(), key=lambda item: item[1]))
        self._index = {name: index for index, name in enumerate(self._ids)}
        self._single_slope = cache(
            lambda placement, profile: EnergyModel(single_slope_parameters(placement), profile)
        )

    def as_json(self) -> dict[str, Any]:
        subject = self.subject
        entries: dict[date | None, list[Entry]] = defaultdict(list)
        for entry in subject.entries:
            entries[entry.date].append(entry)
        return {
            "hasCalendar": subject.has_calendar,
            "kilojoules": bool(subject.settings and subject.settings.kilojoules),
            "goalCal": subject.settings and subject.settings.goal_kcal * 1000,
            "activities": [
                {"name": label(name), "colour": f"#{colour(activity):06x}"}
                for name, activity in self._ids.items()
            ],
            "days": [self._day(day, total, entries[day]) for day, total in self.days.items()],
        }

    def _day(self, day: date, total: Sum, entries: Sequence[Entry]) -> dict[str, Any]:
        compared = self._compared(entries)
        return {
            "date": day.isoformat(),
            "cal": total.paee_cal,
            "steps": total.steps,
            "measuredS": total.duration_ms / 1000,
            "wornS": total.worn_ms / 1000,
            "moderateS": total.moderate_ms / 1000,
            "vigorousS": total.vigorous_ms / 1000,
            "unpricedS": total.no_energy_ms / 1000,
            # activity, seconds, cal; then the cal that can be compared, and the single slope's
            "rows": sorted(
                [self._index[name], amount.duration_ms / 1000, amount.paee_cal, *compared[name]]
                for name, amount in total.activities.items()
            ),
            "profile": self._profile(entries) if entries else None,
        }

    def _compared(self, entries: Sequence[Entry]) -> dict[str, list[int]]:
        compared: dict[str, list[int]] = defaultdict(lambda: [0, 0])
        for entry in entries:
            has_energy = entry.can_be_priced and not entry.segment.flags & FLAG_NO_ENERGY
            if entry.placement and entry.profile and has_energy:
                energy_model = self._single_slope(entry.placement, entry.profile)
                compared[entry.activity][0] += entry.segment.paee_cal
                compared[entry.activity][1] += priced(entry.segment, energy_model).paee_cal
        return compared

    def _profile(self, entries: Sequence[Entry]) -> dict[str, Any]:
        """Bins of local time. An hour that the clock went through twice shares its bins."""
        spans = [(_since_midnight_ms(entry), entry.segment.duration_ms) for entry in entries]
        from_s = min(entry.segment.day_start_min for entry in entries) * 60
        to_s = max(entry.segment.day_start_min for entry in entries) * 60 + _DAY_S
        if self.subject.is_recording and len(self.days) == 1:  # it may be minutes long
            from_s = min(start_ms for start_ms, _ in spans) // 1000
            to_s = -(-max(map(sum, spans)) // 1000)
        bin_s = next((s for s in _BINS_S if to_s - from_s <= s * _MOST_BINS), _BINS_S[-1])
        from_s -= from_s % bin_s
        count = max(1, -(-(to_s - from_s) // bin_s))
        bins: dict[int, Sum] = defaultdict(Sum)
        for entry, (start_ms, duration_ms) in zip(entries, spans, strict=True):
            for index, *part in stretches(start_ms - from_s * 1000, duration_ms, bin_s * 1000):
                bins[min(index, count - 1)].add(entry, *part)
        return {
            "fromS": from_s,
            "binS": bin_s,
            "count": count,
            "parts": [  # bin, activity, seconds, cal
                [index, self._index[name], _seconds(amount.duration_ms), amount.paee_cal]
                for index, total in sorted(bins.items())
                for name, amount in total.activities.items()
            ],
        }


def label(name: str) -> str:
    return name[:1].upper() + name[1:].replace("_", " ")


def _usual_id(name: str) -> int:
    return NAMES.index(name) if name in NAMES else FIRST_CUSTOM


def _since_midnight_ms(entry: Entry) -> int:
    """Since the midnight before the wearer's day began, so it may pass 24 h."""
    segment = entry.segment
    return entry.start_ms + (segment.utc_offset_min * 60 - segment.day() * _DAY_S) * 1000


def _seconds(duration_ms: int) -> float:
    return duration_ms / 1000 if duration_ms % 1000 else duration_ms // 1000
