"""Writes a workout as a Training Center XML (TCX) file, version 2."""

from paee_device.records.calendar import date

TYPE_CHECKING = False
if TYPE_CHECKING:
    from paee.portable.workouts import WorkoutDetail

_NAMESPACE = "http://www.garmin.com/xmlschemas/TrainingCenterDatabase/v2"
_SPORTS = {"running": "Running", "cycling": "Biking"}  # the format has only these and "Other"


def encode_tcx(workout: "WorkoutDetail") -> bytes:
    """Encode a dated workout: one lap, with a track for each stretch between pauses."""
    summary, start = workout.summary, _time(workout.start_ms)
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        '<TrainingCenterDatabase xmlns="%s">' % _NAMESPACE,
        '<Activities><Activity Sport="%s">' % _SPORTS.get(workout.activity, "Other"),
        "<Id>%s</Id>" % start,
        '<Lap StartTime="%s">' % start,
        "<TotalTimeSeconds>%d.%03d</TotalTimeSeconds>" % divmod(summary.duration_ms, 1000),
        # The format requires these two, so 0 has to stand for "not known".
        _distance(summary.distance_cm),
        "<Calories>%d</Calories>" % min(workout.paee_kcal, 0xFFFF),
        _heart_rate("AverageHeartRateBpm", summary.hr_bpm),
        _heart_rate("MaximumHeartRateBpm", workout.max_hr_bpm),
        "<Intensity>Active</Intensity><TriggerMethod>Manual</TriggerMethod>",
    ]
    for run in workout.runs():
        lines.append("<Track>")
        for time_ms, distance_cm, entry in run:
            distance = _distance(distance_cm) if workout.has_distance else ""
            values = (_time(time_ms), distance, _heart_rate("HeartRateBpm", entry.segment.hr_bpm))
            lines.append("<Trackpoint><Time>%s</Time>%s%s</Trackpoint>" % values)
        lines.append("</Track>")
    remark = "" if workout.has_energy else " (energy not known)"
    lines.append("</Lap><Notes>%s%s</Notes>" % (_escaped(workout.activity), remark))
    lines.append("</Activity></Activities></TrainingCenterDatabase>\n")
    return "\n".join([line for line in lines if line]).encode()


def _time(time_ms: int) -> str:
    days, seconds = divmod(time_ms // 1000, 86_400)
    time_of_day = (seconds // 3600, seconds // 60 % 60, seconds % 60)
    return "%04d-%02d-%02dT%02d:%02d:%02dZ" % (date(days) + time_of_day)


def _distance(distance_cm: int) -> str:
    return "<DistanceMeters>%d.%02d</DistanceMeters>" % divmod(distance_cm, 100)


def _heart_rate(element: str, hr_bpm: int) -> str:
    return "<%s><Value>%d</Value></%s>" % (element, hr_bpm, element) if hr_bpm else ""


def _escaped(text: str) -> str:
    allowed = "".join([each for each in text if " " <= each < "\ufffe"])
    return allowed.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
