"""Adds segments up. Every sum is exact, in the unit's integers, and None where it is not known."""

from paee.portable.entry import share
from paee_device.records.activities import NAMES, NOT_WORN, is_idle
from paee_device.records.day import DayTotals
from paee_device.records.segment import FLAG_NO_ENERGY

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Sequence
    from typing import Any

    from paee.portable.entry import StoredSegment
    from paee_device.records.segment import Segment

# The WHO's 2020 guidelines. Rest is taken as 1 MET, which is 1 kcal/kg/h.
MODERATE_MET = 3
VIGOROUS_MET = 6

DAY_COLUMNS = (
    "unit",
    "day",
    "duration_s",
    "worn_s",
    "ac_gs",
    "paee_kcal",
    "steps",
    "hr_bpm",
    "moderate_s",
    "vigorous_s",
    "unpriced_s",
    "totals_only_s",
    "corrected_s",
)
_NOT_WORN = NAMES[NOT_WORN]
_IDLE = [name for activity, name in enumerate(NAMES) if is_idle(activity)]


class Amount:
    """The time and the energy of one activity."""

    def __init__(self) -> None:
        self.duration_ms = 0
        self.paee_cal = 0
        self.no_energy_ms = 0

    @property
    def has_energy(self) -> bool:
        return self.no_energy_ms < self.duration_ms or not self.no_energy_ms


class Sum:
    """The total of some segments: a minute, a day or a workout."""

    def __init__(self) -> None:
        self.activities: dict[str, Amount] = {}
        self.ac_mgs = self.steps = self.flags = 0
        self.moderate_ms = self.vigorous_ms = 0
        self.no_intensity_ms = 0  # worn, but without an energy, a weight or a segment
        self.totals_only_ms = 0  # known from the unit's daily totals alone
        self.relabelled_ms = self.moved_ms = self.corrected_ms = 0
        self._hr_ms = self._hr_bpm_ms = 0

    @property
    def duration_ms(self) -> int:
        return sum([amount.duration_ms for amount in self.activities.values()])

    @property
    def worn_ms(self) -> int:
        return self.duration_ms - self.activities.get(_NOT_WORN, Amount()).duration_ms

    @property
    def paee_cal(self) -> int:
        return sum([amount.paee_cal for amount in self.activities.values()])

    @property
    def no_energy_ms(self) -> int:
        return sum([amount.no_energy_ms for amount in self.activities.values()])

    @property
    def has_energy(self) -> bool:
        """Time that was not worn has an energy of zero, but says nothing about the rest."""
        return not self.no_energy_ms or any(
            amount.has_energy for name, amount in self.activities.items() if name != _NOT_WORN
        )

    @property
    def has_intensity(self) -> bool:
        return self.no_intensity_ms < self.worn_ms or not self.no_intensity_ms

    @property
    def hr_bpm(self) -> "int | None":
        return (self._hr_bpm_ms + self._hr_ms // 2) // self._hr_ms if self._hr_ms else None

    def add(self, entry: "StoredSegment", from_ms: int = 0, to_ms: "int | None" = None) -> None:
        """Add a segment, or its share between two times that count from its start."""
        segment = entry.segment
        duration_ms, counts = segment.duration_ms, (segment.paee_cal, segment.ac_mgs, segment.steps)
        paee_cal, ac_mgs, steps = counts
        if to_ms is not None:
            paee_cal, ac_mgs, steps = [share(each, from_ms, to_ms, duration_ms) for each in counts]
            duration_ms = to_ms - from_ms
        amount = self.activities.get(entry.activity) or self._new_amount(entry.activity)
        amount.duration_ms += duration_ms
        amount.paee_cal += paee_cal
        self.ac_mgs += ac_mgs
        self.steps += steps
        self.flags |= segment.flags
        if segment.hr_percent:
            self._hr_ms += duration_ms * segment.hr_percent // 100
            self._hr_bpm_ms += duration_ms * segment.hr_percent // 100 * segment.hr_bpm
        if entry.is_relabelled or entry.moved_s:
            self.corrected_ms += duration_ms
            self.relabelled_ms += duration_ms if entry.is_relabelled else 0
            self.moved_ms += duration_ms if entry.moved_s else 0
        if segment.flags & FLAG_NO_ENERGY:
            amount.no_energy_ms += duration_ms
        elif entry.profile:
            # MET - 1 is kcal/kg/h, which is cal * 360,000 / (weight_dag * duration_ms).
            energy = segment.paee_cal * 360_000
            rest = entry.profile.weight_dag * segment.duration_ms
            if energy >= (VIGOROUS_MET - 1) * rest:
                self.vigorous_ms += duration_ms
            elif energy >= (MODERATE_MET - 1) * rest:
                self.moderate_ms += duration_ms
            return
        if entry.activity != _NOT_WORN:
            self.no_intensity_ms += duration_ms

    def add_totals(self, steps: int, rows: "dict[str, tuple[int, int]]") -> None:
        """Add what `beyond_segments` returns."""
        self.steps += steps
        # Totals have no flags. Activity with no energy at all shows that the unit had no set.
        had_no_set = not any(cal for _, cal in rows.values()) and any(n not in _IDLE for n in rows)
        for name, (duration_ms, paee_cal) in rows.items():
            amount = self.activities.get(name) or self._new_amount(name)
            amount.duration_ms += duration_ms
            amount.paee_cal += paee_cal
            amount.no_energy_ms += duration_ms if had_no_set or name == "unknown" else 0
            self.totals_only_ms += duration_ms
            self.no_intensity_ms += 0 if name == _NOT_WORN else duration_ms

    def measures(self) -> "dict[str, Any]":
        """Return the columns that minutes and days share, in kcal and seconds."""
        has_segments = self.totals_only_ms < self.duration_ms or not self.totals_only_ms
        return {
            "duration_s": self.duration_ms / 1000,
            "ac_gs": self.ac_mgs / 1000 if has_segments else None,
            "paee_kcal": self.paee_cal / 1000 if self.has_energy else None,
            "steps": self.steps,
            "hr_bpm": self.hr_bpm,
            "corrected_s": self.corrected_ms / 1000,
        }

    def _new_amount(self, name: str) -> Amount:
        self.activities[name] = Amount()
        return self.activities[name]


def beyond_segments(
    totals: DayTotals, names: "Sequence[str]", segments: "Iterable[Segment]"
) -> "tuple[int, dict[str, tuple[int, int]]]":
    """Return the steps, and each activity's time and energy, that only the daily totals have.

    `names` are those of the totals' activities, in the order of their ids. `segments` are the
    uncorrected segments of the same log.
    """
    held = DayTotals(totals.day)
    for segment in segments:
        if totals.first_seq <= segment.seq <= totals.last_seq and segment.day() == totals.day:
            held.add(segment)
    rows = {}
    for index, activity in enumerate(sorted(totals.rows)):
        duration_ms, paee_cal = totals.rows[activity]
        held_ms, held_cal = held.rows.get(activity, (0, 0))
        if duration_ms > held_ms:
            rows[names[index]] = (duration_ms - held_ms, max(0, paee_cal - held_cal))
    return max(0, totals.steps - held.steps), rows


def day_columns(names: "Iterable[str]") -> "list[str]":
    pairs = [name + key for name in names for key in (".duration_s", ".paee_kcal")]
    return list(DAY_COLUMNS) + pairs


def day_row(unit: str, day: "str | None", total: Sum, names: "Iterable[str]") -> "dict[str, Any]":
    """Return a row of `paee export --by day`, with a pair of columns for each activity named."""
    row = total.measures()
    row["unit"], row["day"] = unit, day
    row["worn_s"] = total.worn_ms / 1000
    row["moderate_s"] = total.moderate_ms / 1000 if total.has_intensity else None
    row["vigorous_s"] = total.vigorous_ms / 1000 if total.has_intensity else None
    row["unpriced_s"] = total.no_energy_ms / 1000
    row["totals_only_s"] = total.totals_only_ms / 1000
    for name in names:
        amount = total.activities.get(name, Amount())
        has_energy = amount.has_energy and row["paee_kcal"] is not None
        row[name + ".duration_s"] = amount.duration_ms / 1000
        row[name + ".paee_kcal"] = amount.paee_cal / 1000 if has_energy else None
    return row


def chart_part(entry: "StoredSegment") -> "tuple[int, str, int, int, int]":
    """Return a segment as the day's chart takes it: see DayProfile in report/page/activities.js."""
    segment = entry.segment
    marks = (1 if segment.flags & FLAG_NO_ENERGY else 0) + (2 if entry.is_corrected else 0)
    return since_midnight_ms(segment), entry.activity, segment.duration_ms, segment.paee_cal, marks


def since_midnight_ms(segment: "Segment") -> int:
    """Return a segment's start since the midnight before its day began. It may pass 24 h."""
    day_start_s = segment.day_start_min * 60
    local_s = segment.start_s + segment.utc_offset_min * 60
    return ((local_s - day_start_s) % 86_400 + day_start_s) * 1000 + segment.start_ms
