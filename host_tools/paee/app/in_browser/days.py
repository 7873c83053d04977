"""Works out what the page shows of one day, with the history's own arithmetic.

`held` is what the phone has: the `unit`, the `day`, the `rows` of that day and of the days on
either side, and the `shipped` parameter sets.
"""

from binascii import a2b_base64

from paee.app.in_browser.entries import StoredUnit
from paee.app.in_browser.records import activity, base64
from paee.portable import corrections
from paee.portable.sums import Sum, beyond_segments, chart_part, day_row, since_midnight_ms
from paee.portable.workouts import find_workouts
from paee_device.records import calendar
from paee_device.records.params import ParameterSet

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from paee.portable.entry import StoredSegment
    from paee.portable.workouts import WorkoutDetail

    Json = dict[str, Any]

_DAY_S = 86_400
_MARGIN = 60  # segments of a neighbouring day that show whether a workout crosses into it
_JOINED_MS = 2_000  # a shorter gap does not end a stretch


class _Day:
    def __init__(self, held: "Json") -> None:
        self.number = held["day"]  # text, for what has no date
        self.unit = StoredUnit(held["unit"])
        self._shipped = held["shipped"]
        self._sets: dict[str, ParameterSet] = {}
        self._logs = {row["day"]: row["logs"] for row in held["rows"]}
        self.logged = {index: self._logged(self.number, index) for index in self._indexes()}
        self.corrected = {index: self._corrected(own) for index, own in self.logged.items()}
        self.entries = [entry for index in self._indexes() for entry in self.corrected[index]]

    def total(self) -> "tuple[Sum, dict[str, int]]":
        """Return the day's sum, and the id of each activity in it."""
        total, ids = Sum(), {}
        for entry in self.entries:
            total.add(entry)
            ids[entry.activity] = entry.segment.activity
        for index, own in self.logged.items():
            record = self._logs[self.number][index]["totals"]
            if record:
                totals, names = self.unit.totals(record)
                total.add_totals(*beyond_segments(totals, names, [each.segment for each in own]))
                ids.update({names[at]: id for at, id in enumerate(sorted(totals.rows))})
        return total, ids

    def workouts(self) -> "list[WorkoutDetail]":
        """Return the workouts that start on this day."""
        found = []
        for index in self._indexes():
            own = self._corrected(self._logged(self.number - 1, index, -_MARGIN))
            own += self.corrected[index]
            after = self._corrected(self._logged(self.number + 1, index, 0, _MARGIN))
            started = self._started(own + after)
            if started and started[-1].entries[-1].segment.day() != self.number:
                after = self._corrected(self._logged(self.number + 1, index))
                started = self._started(own + after)
            found += started
        return found

    def _started(self, entries: "list[StoredSegment]") -> "list[WorkoutDetail]":
        workouts = find_workouts(entries)
        return [each for each in workouts if each.entries[0].segment.day() == self.number]

    def _indexes(self) -> "list[str]":
        return sorted(self._logs.get(self.number, {}), key=int)

    def _logged(
        self, day: int, index: str, start: int = 0, stop: "int | None" = None
    ) -> "list[StoredSegment]":
        log = self._logs.get(day, {}).get(index)
        if not log:
            return []
        records = [log["segments"][seq] for seq in sorted(log["segments"], key=int)[start:stop]]
        return list(self.unit.entries(self.unit.logs[int(index)], records))

    def _corrected(self, entries: "list[StoredSegment]") -> "list[StoredSegment]":
        return list(corrections.apply(entries, self.unit.corrections, self._shipped_set))

    def _shipped_set(self, placement: str) -> ParameterSet:
        if placement not in self._sets:
            self._sets[placement] = ParameterSet.decode(a2b_base64(self._shipped[placement]))
        return self._sets[placement]


def summarise(held: "Json") -> "Json":
    """Return the page's `Summary` of the day."""
    day = _Day(held)
    total, ids = day.total()
    is_dated = isinstance(day.number, int)
    workouts = day.workouts() if is_dated else []
    for workout in workouts:  # its main activity may be one of the next day's
        ids.update({entry.activity: entry.segment.activity for entry in workout.entries})
    date = "{}-{:02}-{:02}".format(*calendar.date(day.number)) if is_dated else None
    return {
        "day": day.number,
        "cal": total.paee_cal if total.has_energy else None,
        "row": day_row(day.unit.serial, date, total, total.activities),
        "activities": {name: activity(id, name) for name, id in ids.items()},
        "amounts": [
            [name, amount.duration_ms / 1000, amount.paee_cal, amount.no_energy_ms / 1000]
            for name, amount in total.activities.items()
        ],
        "workouts": [_workout(workout, day.number) for workout in workouts],
        "corrections": _corrections(day),
        "chart": _chart(day.entries) if is_dated and day.entries else None,
    }


def relabel(held: "Json", from_ms: int, to_ms: int, name: str, id: str, now_s: int) -> "str | None":
    """Return the record of a new correction, or None if nothing was measured in that time."""
    day = _Day(held)
    made_s = corrections.next_made_s(day.unit.corrections, now_s)
    correction = corrections.relabel(day.entries, from_ms, to_ms, name, id, made_s)
    return correction.encode() if correction else None


def workout_file(held: "Json", id: str, suffix: str) -> str:
    from paee.portable.fit import encode_fit
    from paee.portable.tcx import encode_tcx

    workout = next(each for each in _Day(held).workouts() if _id(each) == id)
    return base64(encode_fit(workout) if suffix == "fit" else encode_tcx(workout))


def _id(workout: "WorkoutDetail") -> str:
    """Return an id that, unlike the history's, stays when the serial number becomes known."""
    return f"{workout.entries[0].log_id}-{workout.summary.first_seq}"


def _workout(workout: "WorkoutDetail", day: int) -> "Json":
    return {
        "id": _id(workout),
        "day": day,
        "activity": workout.activity,
        "fromS": since_midnight_ms(workout.entries[0].segment) / 1000,
        "seconds": workout.summary.duration_ms / 1000,
        "cal": workout.summary.paee_cal if workout.has_energy else None,
        "steps": workout.summary.steps,
        "hrBpm": workout.summary.hr_bpm,
        "metres": workout.summary.distance_cm / 100,
    }


def _corrections(day: _Day) -> "list[Json]":
    """Return the corrections in force that start on this day."""
    found = []
    for correction in corrections.in_force(day.unit.corrections):
        first, last = correction.spans[0], correction.spans[-1]
        for index, entries in day.logged.items():
            if day.unit.logs[int(index)]["logId"] != first.log_id:
                continue
            for entry in entries:
                if entry.segment.seq == first.first_seq and correction.activity:
                    midnight_ms = entry.start_ms - since_midnight_ms(entry.segment)
                    times = [(ms - midnight_ms) / 1000 for ms in (first.from_ms, last.to_ms)]
                    label = activity(0, correction.activity)["label"].lower()
                    found.append({"id": correction.id, "activity": label, "timesS": times})
    return found


def _chart(entries: "list[StoredSegment]") -> "Json":
    starts_s = [entry.segment.day_start_min * 60 for entry in entries]
    return {
        "fromS": min(starts_s),
        "toS": max(starts_s) + _DAY_S,
        "parts": [chart_part(entry) for entry in entries],
        "stretches": _stretches(entries),
    }


def _stretches(entries: "list[StoredSegment]") -> "list[Json]":
    """Join the segments into unbroken runs of one activity. A change of the clocks ends a run."""
    runs: list[Json] = []
    last_key = None
    for entry in entries:
        key, start_ms = (entry.activity, entry.segment.utc_offset_min), entry.start_ms
        if key != last_key or abs(start_ms - runs[-1]["toMs"]) > _JOINED_MS:
            from_s = since_midnight_ms(entry.segment) / 1000
            runs.append({"activity": key[0], "fromMs": start_ms, "fromS": from_s, "cal": None})
        run, last_key = runs[-1], key
        run["toMs"] = start_ms + entry.segment.duration_ms
        if entry.has_energy:
            run["cal"] = (run["cal"] or 0) + entry.segment.paee_cal
    return runs
